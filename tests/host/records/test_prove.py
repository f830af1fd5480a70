import json
import lzma
import subprocess
import sys
import time
from functools import partial

import pytest

from caudal.storage.paths import PROVING
from caudal_host.device import proving
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.sim.virtual_rig import VirtualRig
from caudal_host.words.errors import InputError
from tests.host.records import provings
from tests.host.records.reading import FIXTURES, text_of
from tests.rigs import flowing, running, write_rig
from tests.terminals import terminal_for


@pytest.fixture
def attend(plug_in, monkeypatch):
    """Plug in a rig, and do `step` in place of each wait between polls."""
    follow = proving.follow

    def attend(rig, step):
        polls = iter(range(500))

        def wait(_):
            assert next(polls, None) is not None, "the proving never ended"
            step()

        plug_in(rig)
        monkeypatch.setattr(proving, "follow", partial(follow, wait=wait))

    return attend


@pytest.fixture
def typed(monkeypatch, tmp_path):
    with (tmp_path / "stdin").open("w+", encoding="utf-8") as file:

        def type_in(text):
            file.write(text)
            file.seek(0)
            monkeypatch.setattr(sys, "stdin", file)

        yield type_in


def flow(rig, **changes):
    rig.bench.hold(flowing(1, **changes))
    return lambda: rig.run(1)


def deliver_when_told(rig, on_reading=lambda: time.sleep(0.005)):
    def step():
        state = rig.link.call("progress")["state"]
        if state == "start_flow":
            provings.deliver(rig)
        elif state == "reading":
            on_reading()
        else:
            rig.run(1)

    return step


def test_a_proving_on_a_sealed_rig_with_its_certificate(caudal, attend, tmp_path):
    with running() as rig:
        rig.bench.closed_switches.add("seal")
        attend(rig, flow(rig, meter_hz=369.5))
        arguments = ("--runs", 3, "--volume-l", "100,5", "--product", "GNA", "--json")
        outcome = caudal("prove", *arguments, "--report", tmp_path / "out.html")
        assert (outcome.status, outcome.json) == (
            0,
            rig.link.call("progress") | {"withdrawn": False},
        )
    assert outcome.json["product"] == "GNA"
    assert "Run 2 of 3. Measuring" in outcome.err
    assert "GNA" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_failed_verdict_exits_1_with_its_reason(caudal, attend):
    with running() as rig:
        attend(rig, flow(rig, meter_hz=369.5))
        outcome = caudal("prove", "--runs", 3, "--volume-l", 100, "--language", "es")
    assert outcome.status == 1
    assert outcome.out.endswith("NO CONFORME. El error supera su límite.\n")


def test_readings_take_a_comma_and_a_refused_one_is_asked_again(caudal, attend, typed):
    typed("1.000,5\n1000,5\r\n2220,7\n1220,7\n1440.9\n1661,1")
    with running(**provings.REGISTER) as rig:
        attend(rig, deliver_when_told(rig))
        outcome = caudal("prove", "--runs", 3, "--volume-l", 200, "--json")
    assert (outcome.json["verdict"], outcome.json["repeatability_pct"] < 1e-4) == ("pass", True)
    assert "'1.000,5' is not a number" in outcome.err
    assert "2220.7 is far from" in outcome.err
    assert outcome.err.count("The register after the run") == 4


def test_readings_may_come_from_the_panel(caudal, attend, typed):
    typed("")
    readings = iter([None] * 20 + ["220.41", "25.1", "0"])

    def on_the_panel():
        time.sleep(0.005)
        if reading := next(readings):
            rig.link.call("enter", reading)

    with running() as rig:
        attend(rig, deliver_when_told(rig, on_the_panel))
        outcome = caudal("prove", "--runs", 1, "--volume-l", 200, "--method", "tank")
    assert outcome.status == 0
    for phrase in ("The tank's volume", "on the panel", "no longer asks", "gauge pressure"):
        assert phrase in outcome.err


@pytest.mark.parametrize(("mishap", "status"), [(KeyboardInterrupt, 130), (InputError, 2)])
def test_the_proving_outlives_the_laptop_and_is_rejoined(caudal, attend, mishap, status):
    def leave():
        rig.play([flowing(4)])
        raise mishap

    with running() as rig:
        attend(rig, leave)
        left = caudal("prove", "--runs", 3, "--volume-l", 100)
        assert (left.status, "goes on in the rig" in left.err) == (status, True)
        attend(rig, flow(rig))
        other = caudal("prove", "--runs", 5, "--product", "GNA")
        assert other.status == 2
        assert "--runs 3, not 5; --product GOA, not GNA" in other.err
        again = caudal("prove", "--runs", 3, "--volume-l", "100.0", "--json")
        assert (again.status, again.json["number"]) == (0, 1)
        assert caudal("prove", "--last", "--json").json == again.json


def test_rejoining_with_another_volume_is_not_passed_off_as_done(caudal, attend):
    with running() as rig:
        rig.link.call("prove", 3, "100")
        attend(rig, flow(rig))
        outcome = caudal("prove", "--volume-l", 2000)
    assert (outcome.status, "--volume-l 100, not 2000" in outcome.err) == (2, True)


def test_abort(caudal, attend):
    with running() as rig:
        attend(rig, flow(rig))
        assert "no proving is under way" in caudal("prove", "--abort").err
        assert "no proving to show" in caudal("prove", "--last").err
        rig.link.call("prove")
        outcome = caudal("prove", "--abort", "--json")
    assert (outcome.status, outcome.json["failures"]) == (0, ["aborted"])
    assert (outcome.json["statement"], outcome.json["flows"]) == ("none", [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--volume-l", "2.000"), "Write 2000 or 2.0000"),
        (("--volume-l", "nan"), "not a volume"),
        (("--runs", 2, "--product", "GNA"), "Give 3 to 20"),
        (("--product", "GNA", "--meter", "ARM-99"), "ARM-99"),
        (("--abort", "--runs", 3), "start no proving"),
        (("--void", "air", "--abort"), "only one of"),
        (("--run", 2), "goes with --void"),
        (("--correct", "12"), "no proving is under way"),
        (("--last", "--witness", "A"), "caudal job"),
        (("--adjusted", "factor", "--product", "gna"), "Prove it as found first"),
        (("--remarks", "x" * 121, "--product", "GNA"), "--remarks: "),
    ],
)
def test_bad_settings_start_nothing_and_select_nothing(caudal, plug_in, arguments, message):
    with running() as rig:
        plug_in(rig)
        outcome = caudal("prove", *arguments)
        assert (rig.link.call("progress"), rig.status()["product"]) == (None, "GOA")
    assert (outcome.status, message in outcome.err) == (2, True)


def test_a_slip_is_corrected_and_a_run_voided_at_the_prompt(caudal, attend, typed, tmp_path):
    lines = "1000\n1222,0\ncorregir 1220,2\n1440.4\nvoid\nvoid 1 air in  the line\n1660.6\n1880.8\n"
    typed(lines)
    with running(**provings.REGISTER) as rig:
        attend(rig, deliver_when_told(rig))
        arguments = ("--runs", 3, "--volume-l", 200, "--technician", "Peña", "--json")
        outcome = caudal("prove", *arguments, "--report", tmp_path / "out.html")
    assert (outcome.status, outcome.json["void_runs"]) == (0, ["corrected", "voided"])
    assert "Give the reason too" in outcome.err
    assert "Run 1 is void" in outcome.err
    text = text_of(tmp_path / "out.html")
    for phrase in ("corrected from 1222.0 to 1220.2", "“air in the line”", "Technician Peña"):
        assert phrase in text


def test_a_questioned_reading_is_taken_the_second_time(caudal, attend, typed, tmp_path):
    typed("1000\n1240,2\n1240,2\n1480,4\n1480,4\n1720,6\n1720,6\n")
    with running(**provings.REGISTER) as rig:
        attend(rig, deliver_when_told(rig))
        arguments = ("--runs", 3, "--volume-l", 200, "--language", "es")
        outcome = caudal("prove", *arguments, "--report", tmp_path / "out.html")
    assert (outcome.status, outcome.err.count("dista mucho")) == (1, 3)
    assert "cuestionó 1240,2. El operador introdujo después 1240,2" in text_of(
        tmp_path / "out.html"
    )


def test_the_flags_amend_the_proving_under_way_and_return(caudal, plug_in):
    with running(**provings.REGISTER) as rig:
        plug_in(rig)
        rig.link.call("prove", 3, "200")
        rig.run(5)
        rig.link.call("enter", "1000")
        provings.deliver(rig)
        rig.link.call("enter", "1222")
        corrected = caudal("prove", "--correct", "1220,2", "--json").json
        outcome = caudal("prove", "--void", "foam", "--json")
    voided = outcome.json
    assert "Run 1 is void" in outcome.err
    assert corrected["runs"][0]["factor"] == pytest.approx(1.0011, abs=1e-4)
    assert (voided["runs"], voided["void_runs"]) == ([], ["corrected", "voided"])
    assert (voided["verdict"], voided["statement"], voided["follows"]) == (None, "none", None)


def test_as_left_names_each_flow_that_is_due(caudal, attend, tmp_path):
    table = {"GOA": [[1200, 1.0032], [2400, 1.0006]]}
    with terminal_for(sealed=True, meter__factors=table) as terminal:
        meter = terminal.line.meters["ARM-07"]
        meter.set_error(0.5)
        attend(terminal.rig, lambda: (terminal.look(), terminal.rig.run(1)))
        settings = ("--runs", 3, "--volume-l", 200, "--meter", "arm-07", "--product", "goa")
        found = caudal("prove", *settings, "--flows", 2)
        meter.key_in("GOA", caudal("prove", "--last", "--json").json["proposal"])
        out = tmp_path / "out.html"
        left = caudal("prove", *settings, "--adjusted", "FACTOR", "--json", "--report", out)
        terminal.rig.link.call("withdraw", 2, "wrong arm")
        withdrawn = caudal("prove", "--last")
    assert (found.status, "Flow rate 2 of 2, at 2400 L/min" in found.err) == (1, True)
    assert "--adjusted factor|mechanical" in found.out  # the two lie too far apart for a mean
    assert (left.status, left.json["follows"], left.json["statement"]) == (0, 1, "pass")
    assert [flow["error_pct"] for flow in left.json["flows"]] == pytest.approx([0, 0], abs=0.02)
    assert "As found, proving 1 Fail" in text_of(out)
    assert (withdrawn.status, "\nWITHDRAWN. " in withdrawn.out) == (1, True)


def test_a_last_record_of_format_1_has_the_same_keys(caudal, plug_in, tmp_path):
    with VirtualRig("cpython") as rig:
        for memory in (rig.memories.flash, rig.memories.fram):
            image = FIXTURES / "format_1" / f"{memory.name}.bin.xz"
            memory.content[:] = lzma.decompress(image.read_bytes())
        mount(Blocks(rig.memories.flash)).remove(PROVING)  # or it would be filed in format 2
        rig.run(1)
        plug_in(rig)
        result = caudal("prove", "--last", "--json", "--report", tmp_path / "out.html").json
        assert "Meter factor 0.9925" in caudal("prove", "--last").out
    (flow,) = result["flows"]
    assert (result["number"], result["statement"], result["follows"]) == (3, "fail", None)
    assert (flow["factor_in_use"], flow["verdict"]) == (None, "fail")
    assert flow["new_factor"] == flow["factor"] == 0.992469583472  # as in its provings.csv


def test_from_end_to_end_over_a_port(tmp_path, caudal):
    signals = tmp_path / "signals.csv"
    signals.write_text(
        "seconds,master_hz,master_ohm,master_ma,meter_hz,meter_ohm,meter_ma\n"
        "100000,3666.7,109.73,8,366.9,109.8,8.2\n",
        encoding="utf-8",
    )
    command = [sys.executable, "-m", "caudal_host", "sim", write_rig(tmp_path / "rig.toml")]
    command += ["--signals", signals, "--speed", "20", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as simulator:
        try:
            port = json.loads(simulator.stdout.readline())["port"]
            proved = caudal("prove", "--runs", 3, "--volume-l", 200, "--port", port, "--json")
            saved = caudal("records", "--out", tmp_path / "out", "--port", port, "--json")
        finally:
            simulator.terminate()
    assert (proved.status, saved.status, caudal("verify", tmp_path / "out").status) == (0, 0, 0)
    record = json.loads((tmp_path / "out" / "proving-0001.json").read_bytes())
    assert record["result"]["factor"] == proved.json["factor"]


def test_at_a_keyboard_a_run_is_voided_with_no_question_asked(caudal, attend, monkeypatch):
    lines = ["", "12", "void the hose moved"]

    class Keyboard:
        is_typed = True

        def line(self):
            return lines.pop(0) if lines and rig.link.call("progress")["runs"] else None

    monkeypatch.setattr("caudal_host.cli.proving_terminal.Keyboard", Keyboard)
    with running() as rig:
        attend(rig, flow(rig))
        outcome = caudal("prove", "--runs", 3, "--volume-l", 100, "--json")
    assert (outcome.json["void_runs"], len(outcome.json["runs"])) == (["voided"], 3)
    assert "not asking for a reading" in outcome.err

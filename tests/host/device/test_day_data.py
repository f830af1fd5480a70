"""The day's data from the laptop's side, on a virtual terminal."""

import json
import re
import tomllib
from contextlib import nullcontext
from datetime import datetime, timedelta

import pytest

from caudal_host.device.configuring import pull
from caudal_host.files.rig_file import read_rig
from caudal_host.sim.targets.virtual_link import borrowed_link
from tests.firmware.provings import last_record
from tests.rigs import events, write_rig
from tests.terminals import METERS, prove, terminal_for


@pytest.fixture
def terminal(monkeypatch):
    with terminal_for(sealed=True) as terminal:
        link = "caudal_host.device.link.connect"
        monkeypatch.setattr(link, lambda _: nullcontext(terminal.rig.link))
        yield terminal


@pytest.fixture
def push(terminal, caudal, tmp_path):
    def run(*flags, **changes):
        terminal.rig.bench.closed_switches.discard("seal")
        path = write_rig(tmp_path / "rig.toml", **{"meters": METERS, **changes})
        return caudal("push", path, *flags)

    return run


@pytest.fixture
def worked(terminal, caudal):
    """A density of 845, and a meter added, selected, and left with a factor of 1.0050."""
    caudal("density", 845, "--temperature-c", 15)
    caudal("meters", "add", "Nº 9", "--k-factor", "12,5")
    terminal.rig.link.call("select_meter", "Nº 9")
    terminal.couple()
    terminal.line.meter.set_error(100 / 1.005 - 100)
    prove(terminal, 3, 100)
    terminal.key_in_proposed()
    prove(terminal, 3, 100, 1, None, "factor")
    return terminal


def in_force(caudal):
    found = caudal("status", "--json").json["in_force"]
    factors = found["meter"]["factors"]
    return found["density_kg_m3"], found["meter"]["serial"], factors and factors[0][1]


def test_the_calculator_corrects_for_glass(caudal):
    """By table 54B of 1980, 830 at 35 °C is 844.22 at 15 °C, and 843.84 if read on glass."""
    line = ["calc", "vcf", "--density", 830, "--temperature-c", 35, "--table", 1980, "--json"]
    for flags, density in ((["--observed"], 844.22), (["--observed", "--hydrometer"], 843.84)):
        assert caudal(*line, *flags).json["base_density_kg_m3"] == pytest.approx(density, abs=0.005)
    assert "goes with --observed" in caudal(*line, "--hydrometer").err


def test_density_is_what_the_calculator_gives(terminal, caudal):
    sample = ("--temperature-c", "-3.5", "--hydrometer", "--json")
    entered = caudal("density", "760,5", "--product", "gna", *sample).json
    worked_out = caudal("calc", "vcf", "--observed", "--density", 760.5, *sample).json
    density = entered["base_density_kg_m3"]
    assert density == pytest.approx(worked_out["base_density_kg_m3"], abs=0.005)
    assert f"Density: {density:.2f} kg/m³, entered" in caudal("status").out
    assert "Check it, and the product" in caudal("density", 840, *sample).err


def test_texts_pass_the_seal_whole_or_are_refused(terminal, caudal):
    remark = ("""'Peña', "ñ") """ * 9)[:119] + "'"
    assert caudal("job", "--technician", "Jose\u0301", "--remarks", remark).status == 0
    for text in ("a\\b", "a\nb", "a\u200bb", "🙂", "x" * 121):
        outcome = caudal("job", "--technician", "Eva", "--remarks", text)
        assert (outcome.status, outcome.err[:19]) == (2, "caudal: --remarks: ")
    assert "Write 12546, or 12,5460" in caudal("job", "--net-volume-l", "12,546").err
    prove(terminal, 3, 50)
    job = last_record(terminal.rig)["job"]
    assert (job["technician"], job["remarks"]) == ("José", remark)
    outside = caudal("job", "--record", 1, "--thermometer-c", 60, "--seals-on", "007")
    assert (outside.status, "OUTSIDE ±0.3 °C" in outside.out) == (1, True)
    assert events(terminal.rig, "addition")[1][1]["new"] == "007"
    assert caudal("withdraw", 1, "--reason", remark).status == 0
    assert events(terminal.rig, "withdrawn")[0][1]["new"]["reason"] == remark


def test_a_push_keeps_the_days_data_and_says_so(worked, caudal, push):
    outcome = push(rig__name="Rig 2")
    assert (outcome.status, outcome.out.count("Stays in force")) == (0, 3)
    assert "Warning: the push" not in outcome.out
    assert in_force(caudal) == (845, "Nº 9", 1.005)


@pytest.mark.parametrize(
    ("changes", "named", "after"),
    [
        ({"products__GOA__density_kg_m3": 838}, "density of GOA", (838, "Nº 9", 1.005)),
        ({"meters": {"Nº 9": {"k_factor": 12.5, "factor": 1}}}, "keyed", (845, "Nº 9", 1)),
        ({"meters": {"nº 9": {"k_factor": 13}}}, "added at the rack", (845, "nº 9", None)),
    ],
)
def test_a_push_replaces_an_entry_only_when_told_to(worked, caudal, push, changes, named, after):
    refused = push(**changes)
    assert (refused.status, named in refused.err) == (2, True)
    assert push("--dry-run", "--json", **changes).json["replaced"]
    assert in_force(caudal) == (845, "Nº 9", 1.005)
    assert push("--replace-entries", **changes).status == 0
    assert in_force(caudal) == after
    assert named not in " ".join(push("--json").json["kept"])  # the old file does not revive it


def test_a_push_says_when_a_last_result_no_longer_counts(terminal, push):
    prove(terminal, 3, 50)
    assert "not compared" not in push(meter__k_factor=10).out
    assert "not compared with the last of ARM-07 with GOA" in push(meter__k_factor=11).out


def test_pull_and_records_bring_it_home(worked, caudal, tmp_path):
    caudal("job", "--witness", "Inés")
    pulled = tmp_path / "pulled.toml"
    caudal("pull", "--out", pulled)
    text = pulled.read_text("utf-8")
    meter = tomllib.loads(text)["meters"]["Nº 9"]
    assert (meter["k_factor"], meter["factors"]["GOA"][0][1]) == (12.5, 1.005)
    assert all(each in text for each in ("GOA, 845.00 kg/m³", "proving 2, pass", "witness: Inés"))
    assert "Nº 9 (added at the rack)" in caudal("meters", "list", "nº").out
    assert caudal("records", "--out", tmp_path / "r").status == 0
    assert caudal("verify", tmp_path / "r").status == 0
    saved = json.loads((tmp_path / "r" / "day-data.json").read_text("utf-8"))
    assert saved["densities"][0]["base_density_kg_m3"] == 845
    assert saved["last_results"] == caudal("pull", "--json").json["day_data"]["last_results"]
    worked.rig.bench.closed_switches.discard("seal")
    result = caudal("push", pulled, "--json").json
    assert (result["replaced"], len(result["kept"])) == ([], 1)
    assert in_force(caudal) == (845, "Nº 9", 1.005)
    assert not caudal("status", "--json").json["in_force"]["meter"]["added_at_rack"]


def test_five_hundred_meters_go_there_and_back(terminal, caudal, push, tmp_path):
    serials = [f"Cañón-{number:03d}" for number in range(500)]
    rows = [f"{each},25,GOA,{flow},1.001\n" for each in serials for flow in (600, 1200, 2400)]
    sheet, path, copy = (tmp_path / name for name in ("meters.csv", "rig.toml", "copy.toml"))
    sheet.write_text("serial,k_factor,product,flow_l_min,factor\n" + "".join(rows), "utf-8")
    push()
    assert caudal("meters", "import", sheet, "--into", path).status == 0
    outcome = caudal("push", path)
    assert (outcome.status, outcome.out.count("\n") < 20) == (0, True)
    caudal("pull", "--out", copy)
    assert read_rig(copy).checksum == read_rig(path).checksum
    for serial in (*serials[::83], serials[-1]):
        terminal.rig.link.call("select_meter", serial.swapcase())
        assert terminal.rig.status()["meter_serial"] == serial


def test_the_simulator_reads_back_more_than_its_ports_buffer_holds(terminal):
    rig = terminal.rig
    rig.link.call("identity")
    rig.bench.console_room = 300
    with borrowed_link(rig.target, is_raw=True) as link:
        assert list(pull(link)["meters"]) == list(METERS)
    assert rig.bench.console_room == 300


def test_a_refused_density_leaves_the_product_that_was_selected(terminal, caudal):
    assert caudal("density", 830, "--temperature-c", 25, "--product", "gna").status == 2
    assert terminal.rig.status()["product"] == "GOA"


def test_an_entry_says_what_it_is_for_and_what_it_left_out(terminal, caudal):
    assert "ARM-07" not in caudal("job", "--technician", "Eva").out
    assert "for ARM-07 alone" in caudal("job", "--seals-off", "0071").out
    add = ("meters", "add", "N1", "--k-factor")
    assert "K 10 pulses/L and factor 1.0431" in caudal(*add, 10, "--factor", "1,0431").out
    assert "K 25 pulses/L and no factor" in caudal(*add, 25).out


def certificate(caudal, folder, number):
    caudal("records", "--out", folder / "r")
    record, out = folder / "r" / f"proving-{number:04}.json", folder / "c.html"
    assert caudal("report", record, "--out", out).status == 0
    return out.read_text("utf-8")


def test_a_certificate_says_if_its_baseline_failed_or_was_withdrawn(terminal, caudal, tmp_path):
    terminal.line.meter.set_error(0.6)
    prove(terminal, 3, 50)
    terminal.rig.bench.clock.set(datetime.now() + timedelta(days=1))
    terminal.rig.run(2)
    prove(terminal, 3, 50)
    assert re.search(r"against proving 1 \(.+\), which failed", certificate(caudal, tmp_path, 2))
    caudal("withdraw", 1, "--reason", "air")
    assert "against proving 1, which no longer stands" in certificate(caudal, tmp_path, 2)


def test_a_factor_given_for_an_added_meter_replaces_those_keyed_in(worked, caudal, tmp_path):
    add = ("meters", "add", "nº 9", "--k-factor", 12.5)
    for flags, factor in (((), 1.005), (("--factor", 1.001), 1.001), ((), None)):
        caudal(*add, *flags)
        assert in_force(caudal)[2] == factor
    prove(worked, 3, 100)
    assert re.search(r"1\.0050[^<]*→ –", certificate(caudal, tmp_path, 3))

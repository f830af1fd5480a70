"""Provings through the pages, on a virtual rig."""

from contextlib import closing
from threading import Event
from types import SimpleNamespace

import pytest

from caudal_host.app.parts import Listing
from caudal_host.app.screens.setup import sending
from caudal_host.app.sight import Sight, look
from caudal_host.app.virtual_rack import VirtualRack
from caudal_host.device.configuring import Change
from caudal_host.device.day_data import read_day
from caudal_host.files.rig_file import read_rig
from caudal_host.records import verify
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.provings import through
from tests.host.app.benches import Visitor, wait_until, workbench
from tests.rigs import FLOWING, rig_file

RIG = """format = 2
[rig]
units = "us"
base_temperature_f = 60
[master]
serial = "MM-01"
k_factor_per_l = 100
[meter]
serial = "ARM-07"
k_factor_per_l = 10
factors_l_min = { GOA = [[1200, 1.0100], [2400, 1.0060]] }
[meters.DIAL]
pulses = false
division_l = 0.1
[products.GOA]
commodity = "refined"
density_kg_m3 = 840
factor = { a = 0.9975, b = 1.06e-6, c = 8.22e-5, flow_l_min = [1000, 3000] }
[proving]
runs = 3
volume_l = 200
"""


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proving")
    (folder / "rig.toml").write_text(RIG, "utf-8")
    rack = VirtualRack(read_rig(folder / "rig.toml"), speed=8)
    with closing(rack), workbench(folder, rack) as bench:
        wait_until(lambda: bench.sight.settings)
        yield bench


def new_proving(bench):
    return f"/prove?after={bench.sight.rig['records']}"


def test_a_refused_start_names_its_field_and_starts_nothing(bench, visitor):
    for values, name, refusal in (
        ({"meter": "ARM-99"}, "meter", "ARM-99"),
        ({"density": "35"}, "sample", "Fill this in"),
        ({"density": "70", "sample": "80", "instrument": "digital"}, "density", "Check it"),
        ({"runs": "50"}, "runs", "50 is not possible"),
        ({"volume_l": "2.000"}, "volume_l", "two ways"),
        ({"witness": "a\\b"}, "witness", "backslash"),
    ):
        assert refusal in visitor.open(new_proving(bench)).send("start", values).refusals[name]
    assert not bench.sight.is_proving


def test_a_form_sent_twice_or_from_a_second_tab_starts_one_proving(bench, visitor):
    before = bench.sight.rig["records"]
    form = visitor.open(new_proving(bench)).form("start")
    second_tab = Visitor(bench.url).open(new_proving(bench))
    values = {"meter": "ARM-07", "volume_l": "60", "technician": "Technician A"}
    assert visitor.send(form, values).send(form, values).refusals == {}
    wait_until(lambda: bench.sight.progress["runs"][1:])
    live_pct = visitor.open("/prove").page.xpath("//tbody/tr/td[4]/text()")[0]
    wait_until(lambda: not bench.sight.is_proving and bench.sight.rig["records"] > before)
    assert "moved on" in second_tab.send("start").text
    visitor.send(form, values)
    assert (bench.sight.is_proving, bench.sight.rig["records"]) == (False, before + 1)

    record = bench.sight.last.records[-1]
    assert float(record["rules"]["volume_l"]) == pytest.approx(60 * 3.785411784)
    assert record["job"]["technician"] == "Technician A"
    # The page works out a run's error before the record exists.
    assert float(live_pct.replace("−", "-")) == pytest.approx(
        float(record["result"]["error_pct"]), abs=0.02
    )
    wait_until(lambda: not bench.keeper.is_saving)
    assert (bench.folder.root / f"records/proving-{before + 1:04d}.json").exists()
    assert not verify(bench.folder.root / "records").faults

    # The preset's other point is kept, and must not pass for one that was just measured.
    marks = visitor.open("/prove").page.xpath("//dl[@class='figures']//dd/small")
    assert sorted(each.text_content() for each in marks) == ["", "not proved"]

    assert "Withdrawn" in visitor.open("/prove").send("withdraw", {"reason": "air"}).text
    assert "air" in (bench.folder.root / "records/audit-trail.txt").read_text("utf-8")


def test_a_reading_answers_only_the_question_that_it_was_typed_for(bench, visitor):
    visitor.open(new_proving(bench) + "&meter=DIAL").send("start")
    wait_until(lambda: bench.sight.progress.get("asks") == "start_l")
    assert "The register before the run, gal" in visitor.open("/prove").text
    second_tab = Visitor(bench.url).open("/prove")
    assert "not a number" in visitor.send("enter", {"reading": "ten"}).refusals["reading"]
    visitor.send("enter", {"reading": "1000,5"})
    wait_until(lambda: bench.sight.progress["asks"] == "end_l")
    assert "moved on" in second_tab.send("enter", {"reading": "1000,5"}).refusals[""]
    assert not second_tab.value("reading")
    assert "far from" in second_tab.send("enter", {"reading": "9999"}).refusals["reading"]
    second_tab.send("abort")
    wait_until(lambda: not bench.sight.is_proving)
    assert "No verdict" in visitor.open("/prove").text


def test_with_the_cable_out_nothing_is_kept_for_later(bench, visitor):
    visitor.open(new_proving(bench))
    bench.cable.is_plugged = False
    wait_until(lambda: bench.sight.standing == "lost")
    assert "not connected" in visitor.send("start", {"meter": "ARM-07"}).refusals[""]
    bench.cable.is_plugged = True
    wait_until(lambda: bench.sight.standing == "connected")
    assert not bench.sight.is_proving


def test_a_push_sends_only_what_was_shown(bench, visitor):
    visitor.open("/setup?part=proving").send("save", {"proving.runs": "4"})
    visitor.open("/setup?part=send")
    assert "Proving rules › Runs at each flow rate 3 4" in visitor.text
    Visitor(bench.url).open("/setup?part=proving").send("save", {"proving.runs": "5"})
    assert "changed meanwhile" in visitor.send("send").refusals[""]
    assert bench.sight.settings["proving"]["runs"] == 3
    assert "The rig has the settings" in visitor.send("send").text
    assert bench.sight.settings["proving"]["runs"] == 5


@pytest.mark.parametrize(
    ("key", "old", "new", "is_listed"),
    [
        ("products.GOA.factor.flow_l_min", ["1000", "3000"], ["1000.0", "3000.0"], False),
        ("products.GOA.factor.flow_l_min", ["1000", "3000"], ["1000.0", "3000.1"], True),
        ("meters.A.factors.GOA", [["600", "1.001"]], [["600.0", "1.0010"]], False),
        ("master.k_factor", "100", "100.0", False),
        ("meter.factor", None, "1", True),
        ("meter.serial", "007", "7", True),
        ("day.remarks", ["007"], ["7"], True),
    ],
)
def test_a_number_that_is_only_written_another_way_is_no_change(bench, key, old, new, is_listed):
    shown = sending._changes([Change(key, old, new)], bench)[0]
    assert isinstance(shown, Listing) == is_listed


def test_a_meter_is_added_at_the_rack_in_the_rigs_units(bench, visitor):
    wait_until(lambda: "DIAL" in visitor.open("/meters").text)
    values = {"serial": "NEW-1", "k_factor": "37.85411784", "factor": "1.5"}
    assert "not possible" in visitor.send("add", values).refusals["factor"]
    assert "Prove it" in visitor.send("add", {"factor": ""}).text
    added = bench.keeper.ask(read_day).get("meter_added", "NEW-1")
    assert float(added["k_factor"]) == 10  # a gallon is 3.785411784 L


def test_installing_has_the_port_to_itself_and_goes_on_without_its_tab(bench, visitor, monkeypatch):
    may_end, ports = Event(), []

    def flash(port, _firmware, _rig, progress):
        with closing(port):
            ports.append(port.open().call("identity")["id"])  # the rig takes one client at a time
        progress("Sending files", 1, 4)
        may_end.wait(150)
        return SimpleNamespace(restarted=True, notes=[])

    monkeypatch.setattr("caudal_host.device.flashing.flash", flash)
    monkeypatch.setattr("caudal_host.device.flashing_checks.build_firmware", lambda _board: None)
    visitor.open("/setup?part=firmware")
    assert "board" in visitor.send("install", {"board": "../board.py"}).refusals
    visitor.send("install", {"board": "pico"}, waits=False)
    other_tab = Visitor(bench.url)
    wait_until(lambda: "Sending files" in other_tab.open("/setup").text)
    assert other_tab.page.xpath("//progress/@value") == ["25.0"]
    may_end.set()
    wait_until(lambda: "The firmware is installed" in other_tab.open("/setup").text)
    assert ports == [bench.sight.rig["id"]]
    assert bench.sight.standing == "connected"


def test_a_proving_filed_between_two_questions_is_seen_whole():
    """Else its result was shown with the count of records from before, and then shown again."""
    with VirtualRig() as rig:
        rig.set_up(rig_file(), FLOWING)
        rig.link.call("prove", 3, "20")
        ask = rig.link.call

        def ask_slowly(command, *arguments):
            if command == "progress" and not ask("status")["rig"]["records"]:
                rig.play([through(3)])
                rig.run(5)
            return ask(command, *arguments)

        rig.link.call = ask_slowly
        sight = look(rig.link, Sight(), lambda: None)
    assert (sight.is_proving, sight.last.numbers[-1], sight.rig["records"]) == (False, 1, 1)

"""What was stored by an earlier version opens whole; what a later one stored is left alone.

The expected values are those that the rig showed when it wrote the fixture. Never change them.
"""

import json
import lzma
import struct
from datetime import datetime
from pathlib import Path
from zlib import crc32

import pytest

from caudal_host.device.configuring import differences, pull
from caudal_host.device.day_data import read_day
from caudal_host.files.rig_file import read_rig
from caudal_host.records.defaults import DEFAULTS, is_default
from caudal_host.records.entries import record_of
from caudal_host.records.from_rig import read_chains
from caudal_host.records.recomputing import recompute
from caudal_host.sim.bench import at_rest
from caudal_host.sim.targets.micropython_target import find_micropython
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.stored import (
    NOTES_SLOTS,
    TOTALS_SLOTS,
    alarms,
    deliver,
    line,
    prove,
    pulses,
    read,
    restart,
    switched_off,
    write,
)
from tests.rigs import FLOWING, events, flowing, running

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format_1"
FORMAT_2 = FORMAT_1.with_name("format_2")
LIQUID = ("pulses", "indicated_l", "gross_l", "standard_l", "mass_kg")


def stored_rig(target, folder):
    """Not yet switched on."""
    rig = VirtualRig(target)
    for memory in (rig.memories.flash, rig.memories.fram):
        memory.content[:] = lzma.decompress((folder / f"{memory.name}.bin.xz").read_bytes())
    rig.bench.clock.set(datetime(2026, 3, 1, 14, 7))  # a minute after it was written
    rig.bench.hold(at_rest(FLOWING))
    return rig


def opened(target, has_fram=True, folder=FORMAT_1):
    rig = stored_rig(target, folder)
    rig.bench.fram.connected = has_fram
    rig.run(1)
    return rig


def liquid(totals):
    return [totals[key] for key in LIQUID]


@pytest.mark.parametrize(
    ("target", "has_fram"), [("cpython", True), ("cpython", False), ("micropython", True)]
)
def test_format_1_totals_and_choices(target, has_fram):
    if target == "micropython" and not find_micropython():
        pytest.skip("there is no desktop MicroPython")
    with opened(target, has_fram) as rig:
        status = rig.status()
    master, orifice = status["master"], status["orifice"]
    assert status["alarms"] == ([] if has_fram else ["no_fram"])
    assert (status["product"], status["meter_serial"]) == ("GNA", "ARM-08")
    assert status["rig"]["configuration"] == "ba56759adb548293fe1b77602b499f1e"
    assert (status["rig"]["changes"], status["rig"]["records"]) == (1, 3)
    assert liquid(master) == [26520, 265.2, 266.013841497173, 263.689269332232, 217.293246206347]
    assert liquid(master["batch"]) == [4440, 44.4, 44.795488130184, 44.270947712628, 32.9818560459]
    under_alarm = [1467, 14.67, 14.697670404213, 14.578076921406, 12.24558461398]
    assert liquid(master["under_alarm"]) == under_alarm
    assert (master["dual_pulse"]["reverse_pulses"], master["dual_pulse"]["reverse_l"]) == (600, 6)
    assert liquid(status["meter"]) == [2428, 242.8, 242.8, 240.79342531315, 202.266477263012]
    assert (orifice["mass_kg"], orifice["batch"]["mass_kg"]) == (27.025242819487, 5.06723302674)


@pytest.mark.parametrize(
    ("path", "value", "alarm"),
    [
        ("/totals", {"format": 1, "totals": 7}, "totals_damaged"),
        ("/totals", True, "totals_damaged"),
        ("/day/density.2", [True, {}], "day_damaged"),
        ("/day/density.2", 0.5, "day_damaged"),
        ("/proving", {"format": 2}, "records_damaged"),
        ("/proving.last", [None, None], None),
        ("/events/1", ["1", None, "sealed", {}], "events_damaged"),
    ],
)
def test_a_line_of_the_wrong_shape_is_damage_though_its_checksum_is_right(path, value, alarm):
    with stored_rig("cpython", FORMAT_2) as rig:
        with switched_off(rig) as files:
            if path == "/events/1":
                content = read(files, path)
                content += line(value, content.splitlines()[-1][:32].decode())
            write(files, path, content if path == "/events/1" else line(value))
        assert rig.status()["alarms"] == ([alarm] if alarm else [])


def test_format_1_configuration_and_logs():
    with opened("cpython") as rig:
        document, chains = pull(rig.link), read_chains(rig.link)
    sent = read_rig(FORMAT_1 / "rig.toml").document
    for each in (document, sent):
        del each["orifice"]["properties"]  # their last digits depend on the laptop's CoolProp
    assert document == sent
    assert not any(chain.lost or chain.damaged_segments for chain in chains.values())
    assert chains["events"].entries[28].checksum == "210aedfecba165ba8d9126b3a19961ac"
    assert chains["records"].checksum == "d8634c0deb408eb434059d7603f14b1e"
    records = [record_of(entry) for entry in chains["records"].entries.values()]
    assert [
        (each["method"], len(each["runs"]), each["result"]["factor"], each["result"]["verdict"])
        for each in records
    ] == [
        ("fly", 3, "1.001377576436", "pass"),
        ("standing", 3, "1.002036121246", "pass"),
        ("tank", 1, "0.992469583472", "fail"),
    ]


def test_format_1_proving_in_progress_is_finished():
    with opened("cpython") as rig:
        progress = rig.link.call("progress")
        assert [run["factor"] for run in progress["runs"]] == [1.013660655279] * 2
        assert (progress["method"], progress["void_runs"]) == ("register", ["power_cut"])
        rig.run(2.6)
        rig.link.call("enter", "1044.2")
        rig.play([flowing(0.6, master_hz=3700)])
        rig.run(2.6)
        rig.link.call("enter", "1066.3")
        rig.run(1)
        progress = rig.link.call("progress")
        record = record_of(read_chains(rig.link)["records"].entries[4])
    assert (progress["state"], progress["number"]) == ("done", 4)
    assert all(is_default(record, key) for key in DEFAULTS)  # its rig file gives none
    assert progress["factor"] == pytest.approx(1.013660655279, abs=1e-9)


def test_format_1_meters_are_at_hand_its_records_verify_and_its_file_is_no_change():
    with opened("cpython") as rig:
        rig.link.call("abort")
        rig.run(3)
        rig.link.call("select_meter", "arm-07")
        rig.link.call("select_meter", "arm-08")
        assert rig.status()["meter_serial"] == "ARM-08"
        changes = differences(rig.link, read_rig(FORMAT_1 / "rig.toml"))
        records = map(record_of, read_chains(rig.link)["records"].entries.values())
        assert [(each["format"], recompute(each)) for each in records] == [(1, [])] * 3 + [(2, [])]
    assert {change.key for change in changes} <= {"orifice.properties"}


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_format_2_opens_whole(target):
    with opened(target, folder=FORMAT_2) as rig:
        status, progress = rig.status(), rig.link.call("progress")
        document, chains, day = pull(rig.link), read_chains(rig.link), read_day(rig.link)
        raised = [details for _, details in events(rig, "alarm")]
    assert raised.count({"name": "display_fault"}) == 1  # it was waiting in FRAM
    assert (status["alarms"], status["product"], status["meter_serial"]) == ([], "GNA", "ARM-08")
    totals = [59993, 599.93, 601.119399886037, 596.067495082634, 496.441294147364]
    assert liquid(status["master"]) == totals
    assert document == read_rig(FORMAT_2 / "rig.toml").document
    assert [run["factor"] for run in progress["runs"]] == [1.013660655279] * 2
    assert progress["void_runs"] == ["corrected", "power_cut"]
    assert chains["events"].entries[34].checksum == "0ea05b51096ac0e9e75e2f49f451fef8"
    assert chains["records"].checksum == "0e2d24a11eeac6571b06bb938a3f89de"
    records = [record_of(entry) for entry in chains["records"].entries.values()]
    assert [(each["follows"], each["result"]["verdict"], recompute(each)) for each in records] == [
        (None, "fail", []),
        (1, "pass", []),
        (None, "fail", []),
    ]
    assert {kind: list(entries) for kind, entries in day.entries.items()} == {
        "density": [("GOA",)],
        "detail": [("technician",)],
        "factors_keyed": [("ARM-07", "GOA")],
        "meter_added": [("NEW-1",)],
        "result": [("ARM-07", "GOA")],
        "withdrawn": [("3",)],
    }


@pytest.fixture
def rig():
    with running() as rig:
        deliver(rig)
        yield rig


def is_told(rig, alarm, place):
    return alarm in alarms(rig) and ("later_format", {"in": place}) in events(rig)


def with_first_line(content, **changes):
    first, _, rest = content.partition(b"\n")
    return line(json.loads(first[33:]) | changes) + rest


@pytest.mark.parametrize(
    ("slot", "version", "more"),
    [(TOTALS_SLOTS[1], 2, b""), (NOTES_SLOTS[0], 2, b""), (TOTALS_SLOTS[0], 1, b"\x07" * 12)],
)
def test_a_later_fram_is_not_read_or_written(rig, slot, version, more):
    rig.power_off()
    fram = rig.memories.fram
    written, length, sequence = struct.unpack("<BHQ", fram.read(slot, 11))
    assert written == 1
    content = fram.read(slot + 15, length) + more
    fields = struct.pack("<BHQ", version, len(content), sequence + 1)
    fram.write(slot, fields + struct.pack("<I", crc32(fields + content)) + content)
    before = bytes(fram.content)
    deliver(rig)
    rig.run(6)
    restart(rig)
    assert is_told(rig, "totals_damaged", "fram")
    assert (pulses(rig), fram.content) == (11000, before)


@pytest.mark.parametrize("changes", [{"format": 3}, {"totals": "01" * 400}])
def test_a_later_flash_copy_is_set_aside(rig, changes):
    with switched_off(rig) as files:
        later = with_first_line(read(files, "/totals"), sequence=10**6, **changes)
        write(files, "/totals", later)
    assert is_told(rig, "totals_damaged", "/totals")
    assert (pulses(rig), read(rig.target.os, "/totals.later")) == (5500, later)


def test_a_later_proving_in_progress_is_set_aside(rig):
    rig.link.call("prove")
    with switched_off(rig) as files:
        later = with_first_line(read(files, "/proving"), format=3)
        write(files, "/proving", later)
    assert is_told(rig, "records_damaged", "/proving")
    assert (rig.link.call("progress"), read(rig.target.os, "/proving.later")) == (None, later)


def test_a_later_segment_is_not_continued(rig):
    with switched_off(rig) as files:
        later = with_first_line(read(files, "/events/1"), format=3)
        write(files, "/events/1", later)
    assert is_told(rig, "events_damaged", "/events")
    assert read(rig.target.os, "/events/1") == later


def test_a_later_record_is_not_shown(rig):
    with switched_off(rig) as files:
        start = "0" * 32
        later = line({"format": 1, "previous": start}) + line([1, 3, "a new layout"], start)
        write(files, "/records/1", later)
    assert is_told(rig, "records_damaged", "/records")
    assert rig.link.call("progress") is None
    prove(rig)
    assert (rig.link.call("progress")["number"], read(rig.target.os, "/records/1")) == (2, later)


def test_a_later_configuration_is_refused_and_kept(rig):
    with switched_off(rig) as files:
        later = with_first_line(read(files, "/configuration"), format=3)
        write(files, "/configuration", later)
    assert alarms(rig) == ["configuration_damaged"]
    assert "3 is newer than" in events(rig, "configuration_refused")[0][1]["reason"]
    assert read(rig.target.os, "/configuration") == later

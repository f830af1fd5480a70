"""The audit trail and the records: damage, room, and what gives way to what."""

import pytest

from caudal_host.device.configuring import push
from caudal_host.device.link import Refusal
from caudal_host.files.rig_file import read_rig
from caudal_host.sim.chips.memories import BLOCK_BYTES, FLASH_BLOCKS
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.stored import (
    Storage,
    alarms,
    computer,
    entries,
    fill,
    install_firmware,
    line,
    prove,
    pulses,
    read,
    restart,
    switched_off,
    write,
)
from tests.rigs import FLOWING, events, flowing, rig_file, running

DAMAGE = {
    "cut short": lambda content: content[:-30],
    "last line removed": lambda content: content[: content.rindex(b"\n", 0, -1) + 1],
    "garbage added": lambda content: content + b"\xff\xfe\n\x80",
    "last line edited": lambda content: content[:-4] + b"7" + content[-3:],
    "header edited": lambda content: content.replace(b"format", b"formal"),
    "all garbage": lambda content: b"\x9c" * len(content),
    "deleted": lambda content: None,
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["events", "records"])
@pytest.mark.parametrize("has_fram", [True, False])
def test_a_damaged_log_is_reported_once_and_its_numbers_go_on(name, damage, has_fram):
    with VirtualRig() as rig:
        rig.bench.fram.connected = has_fram
        rig.set_up(rig_file(), FLOWING)
        prove(rig)
        prove(rig)
        rig.run(3)
        restart(rig)
        before = rig.link.call("logs")[name]["count"]
        with switched_off(rig) as files:
            damaged = DAMAGE[damage](read(files, f"/{name}/1"))
            write(files, f"/{name}/1", damaged) if damaged else files.remove(f"/{name}/1")
        restart(rig)
        standing = [] if has_fram else ["no_fram"]
        assert alarms(rig) == sorted([f"{name}_damaged", *standing])
        rig.link.call("acknowledge")
        restart(rig)
        assert alarms(rig) == standing
        prove(rig)
        assert rig.link.call("logs")[name]["segments"][-1][0] == before + 1
        assert not damaged or read(rig.target.os, f"/{name}/1") == damaged


def test_a_damaged_proving_in_progress_is_reported():
    with running() as rig:
        rig.link.call("prove")
        with switched_off(rig) as files:
            write(files, "/proving", read(files, "/proving")[:-20])
        assert (alarms(rig), rig.link.call("progress")) == (["records_damaged"], None)


def test_a_full_flash_does_not_stop_a_rig_that_was_proving():
    with running() as rig:
        rig.link.call("prove")
        with switched_off(rig) as files:
            fill(files)
        rig.play([flowing(1.5)])
        assert pulses(rig) == 5500


@pytest.mark.parametrize("path", ["/configuration", "/configuration.accepted"])
def test_a_full_flash_does_not_stop_a_rig_with_a_change_to_log(path):
    with running() as rig:
        with switched_off(rig) as files:
            write(files, path, rig_file(master__k_factor=99.5).line)
            fill(files)
        rig.play([flowing(1.5)])
        assert pulses(rig) == 5500
        is_in_use = rig.status()["rig"]["configuration"] == rig_file(master__k_factor=99.5).checksum
        assert is_in_use == (path == "/configuration")  # a change that cannot be logged is not made


def write_events(archive, count):
    for _ in range(count):
        archive.log(("filler", {"text": "x" * 900}))


def test_events_are_overwritten_only_after_an_alarm_and_never_silently():
    storage = Storage().start()
    archive = storage.archive
    write_events(archive, 80)
    assert archive.alarms == ("events_full",)
    assert entries(storage.os, "/events")[0][0] == 1
    write_events(archive, 200)
    kept = entries(storage.os, "/events")
    admitted = [details["through"] for _, _, kind, details in kept if kind == "events_overwritten"]
    assert admitted[-1] == kept[0][0] - 1 > 0
    assert archive.chains["events"].size < 96_000 + 16_340


def test_downloaded_events_give_way_without_fuss():
    storage = Storage().start()
    for _ in range(5):
        write_events(storage.archive, 50)
        assert storage.archive.alarms == ()
        storage.archive.mark_downloaded(0, 10**6)
    kept = entries(storage.os, "/events")
    assert kept[0][0] > 1
    assert {kind for _, _, kind, _ in kept} == {"filler"}


def test_a_flood_of_events_is_counted():
    storage = Storage().start()
    for _ in range(100):
        storage.archive.note("alarm", {"name": "dp_low"})
    storage.archive.log()
    *kept, last = entries(storage.os, "/events")
    assert last[2:] == ["events_dropped", {"count": 100 - len(kept)}]


def add_record(archive, entry):
    archive.chains["records"].append([entry])
    archive.note_ends()
    archive.free_room()
    return archive.chains["records"].count


def fill_records(archive, entry):
    """With the trail at its largest. Gives how many there is room for."""
    write_events(archive, 130)
    while "records_full" not in archive.alarms:
        number = add_record(archive, entry)
    return number


@pytest.fixture
def fitted(caudal, tmp_path):
    """The sample rig with its fitted factor, and a Pico's firmware taking up its flash."""
    assert caudal("examples", tmp_path).status == 0
    path = tmp_path / "rig.toml"
    assert caudal("fit", tmp_path / "history.csv", "--into", path).status == 0
    with VirtualRig("single") as rig:
        with switched_off(rig) as files:
            install_firmware(files)
        rig.set_up(read_rig(path), FLOWING)
        yield rig


def room_for(rig, runs):
    prove(rig, runs, 2000)
    record = entries(rig.target.os, "/records")[0]
    room = fill_records(computer(rig).archive, record[1:])
    print(f"{runs} runs: {len(line(record))} bytes a record, room for {room}")
    return room


@pytest.mark.parametrize(("runs", "least"), [(5, 470), (10, 320)])
def test_records_fill_the_flash_and_give_way_only_once_downloaded(fitted, runs, least):
    rig = fitted
    room = room_for(rig, runs)
    assert room >= least
    restart(rig)
    with pytest.raises(Refusal, match="the records are full"):
        rig.link.call("prove")
    push(rig.link, rig_file())  # everything else still has room
    assert [each[0] for each in entries(rig.target.os, "/records")] == list(range(1, room + 1))

    rig.link.call("mark_downloaded", 50, 0)
    assert 1 < entries(rig.target.os, "/records")[0][0] <= 51
    prove(rig)
    assert rig.link.call("progress")["number"] == room + 1
    assert not events(rig, "software_fault")

    rig.link.call("mark_downloaded", room + 1, 0)
    with switched_off(rig) as files:
        install_firmware(files, "/fw_b")  # an upgrade fits
        assert files.used_block_count < FLASH_BLOCKS
    assert "records_damaged" not in alarms(rig)


def test_the_last_records_stay_however_full_the_flash():
    storage = Storage().start()
    add_record(storage.archive, [1, "x" * BLOCK_BYTES])
    storage.archive.mark_downloaded(1, 0)
    fill(storage.files)
    storage.start()
    storage.start()
    assert (len(entries(storage.os, "/records")), storage.memory.notes["damage"]) == (1, [])

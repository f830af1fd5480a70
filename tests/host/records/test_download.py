import json
from contextlib import contextmanager
from decimal import Decimal

import pytest

from caudal_host.records import download, verify
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.words.errors import InputError
from tests.host.records import provings
from tests.host.records.reading import rows
from tests.rigs import RTD_STEP_OHM, running


def faults(folder):
    return [str(fault) for fault in verify(folder).faults]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextmanager
def flash_of(rig):
    rig.power_off()
    yield mount(Blocks(rig.memories.flash))
    rig.run(1)


def change_stored(rig, path, change):
    with flash_of(rig) as filesystem:
        with filesystem.open(path, "rb") as file:
            content = file.read()
        with filesystem.open(path, "wb") as file:
            file.write(change(content))


def short_provings(rig, count):
    for _ in range(count):
        rig.link.call("prove", 3, "100")
        rig.link.call("abort")
        provings.until_filed(rig)


class Watched:
    """A link that shows each command to `spy` first."""

    def __init__(self, link, spy):
        self.call = lambda *command: spy(*command) or link.call(*command)


def test_the_files_say_what_the_rig_said(tmp_path, caudal, plug_in):
    with running(meter__serial="007", **provings.REGISTER) as rig:
        provings.by_register(rig, first="1445186.920000000001")
        shown = rig.link.call("progress")
        plug_in(rig)
        outcome = caudal("records", "--out", tmp_path, "--decimal", "point", "--json")
    assert (outcome.status, outcome.json["new_records"]) == (0, [1])
    text = (tmp_path / "proving-0001.json").read_text(encoding="utf-8")
    record = json.loads(text)
    assert (record["format"], record["simulated"], record["meter"]["serial"]) == (2, True, "007")
    assert [run["factor"] for run in record["runs"]] == [run["factor"] for run in shown["runs"]]
    exact = json.loads(text, parse_float=Decimal)
    assert exact["runs"][0]["start_l"] == Decimal("1445186.920000000001")
    (row,) = rows(tmp_path / "provings.csv")
    for key in ("factor", "error_pct", "uncertainty_pct"):
        assert float(row[key]) == record["result"][key] == shown[key]
    assert row["meter"] == "'007"
    trail = (tmp_path / "audit-trail.txt").read_text(encoding="utf-8")
    assert "proving started   method: register" in trail


@pytest.mark.parametrize(
    ("typed", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("a;=1+1", "a;'=1+1"),
        ("-2+A1", "'-2+A1"),
        ("MAR-07", "'MAR-07"),
        ('Peña, "Sur"', 'Peña, "Sur"'),
    ],
)
def test_users_text_stays_text(tmp_path, typed, cell):
    with running(meter__owner=typed) as rig:
        short_provings(rig, 1)
        download(rig.link, tmp_path, ".")
    assert rows(tmp_path / "provings.csv")[0]["meter_owner"] == cell
    assert faults(tmp_path) == []


@pytest.mark.parametrize("mark", ".,")
def test_tank_provings_give_a_history_that_fit_reads(tmp_path, caudal, mark):
    def true_factor(flow_l_min, temperature_c):
        return 0.9975 + 1.06e-6 * flow_l_min + 8.22e-5 * temperature_c

    with running(products__GOA__factor=None, master__pressure={"fixed_kpa": 0}) as rig:
        for share, wanted_c in ((0.5, 10), (1.25, 10), (1, 20), (0.5, 30), (1.25, 30)):
            ohm = 100 * (1 + 3.9083e-3 * wanted_c - 5.775e-7 * wanted_c**2)  # IEC 60751
            ohm = round(ohm / RTD_STEP_OHM) * RTD_STEP_OHM
            rig.play([provings.at(0, 3, master_ohm=ohm)])
            celsius = rig.status()["master"]["temperature_c"]
            litres = f"{220 * true_factor(2200 * share, celsius):.5f}"
            provings.against_a_tank(rig, litres, share, f"{celsius:.4f}", runs=1, master_ohm=ohm)
        provings.aborted(rig, 0.1, "tank")
        download(rig.link, tmp_path, mark)
    assert faults(tmp_path) == []
    (fit,) = caudal("fit", tmp_path / "master-history.csv", "--json").json["fits"]
    assert (fit["meter"], fit["product"], fit["n"]) == ("MM-01", "GOA", 5)
    assert [fit[key] for key in "abc"] == pytest.approx([0.9975, 1.06e-6, 8.22e-5], rel=2e-3)
    assert fit["a"] == pytest.approx(0.9975, abs=5e-6)


def test_a_second_download_adds_and_keeps_the_decimal_mark(tmp_path):
    with running() as rig:
        provings.on_the_fly(rig)
        download(rig.link, tmp_path, ",")
        provings.on_the_fly(rig)
        result = download(rig.link, tmp_path)
    assert (result.new_records, result.notes, len(result.records)) == ([2], [], 2)
    assert [row["ticket_factor"] for row in rows(tmp_path / "provings.csv", ";")] == ["1,0014"] * 2
    assert faults(tmp_path) == []


@pytest.mark.parametrize(
    "name",
    [
        "proving-0001.json",
        "provings.csv",
        "audit-trail.jsonl",
        "audit-trail.txt",
        "chain-ends.toml",
    ],
)
def test_a_changed_file_is_kept_and_named(tmp_path, name):
    with running() as rig:
        short_provings(rig, 1)
        download(rig.link, tmp_path)
        changed = (tmp_path / name).read_bytes().replace(b"Rig 1", b"Rig 2")
        (tmp_path / name).write_bytes(changed)
        (note,) = download(rig.link, tmp_path).notes
    assert name in note
    assert list(contents(tmp_path / "kept").values()) == [changed]
    assert faults(tmp_path) == []


def test_another_rig_or_chain_is_refused_with_nothing_changed(folder):
    before = contents(folder)
    with running() as rig:
        identity = {**rig.link.call("identity"), "id": "e6614c311b7e6f35", "name": "Rig 2"}
        other = Watched(rig.link, lambda command, *_: command == "identity" and identity)
        with pytest.raises(InputError, match=r"records of 'Rig 1'.*this is 'Rig 2'"):
            download(other, folder)
        with pytest.raises(InputError, match="its records end at 0, and the folder's at 4"):
            download(rig.link, folder)
        short_provings(rig, 5)
        with pytest.raises(InputError, match="its record 4 is not the folder's"):
            download(rig.link, folder)
    assert contents(folder) == before


def test_the_rig_is_told_only_once_all_is_on_disk(tmp_path):
    marked = []

    def spy(command, *numbers):
        if command == "mark_downloaded":
            marked.append((numbers[0], faults(tmp_path)))

    with running() as rig:
        short_provings(rig, 2)
        (tmp_path / "audit-trail.txt").mkdir()
        with pytest.raises(InputError, match=r"audit-trail\.txt"):
            download(Watched(rig.link, spy), tmp_path)
        assert marked == []
        (tmp_path / "audit-trail.txt").rmdir()
        download(Watched(rig.link, spy), tmp_path)
    assert marked == [(2, [])]


def test_what_the_rig_has_dropped_stays_in_the_folder_and_is_no_fault(tmp_path):
    early, late = tmp_path / "early", tmp_path / "late"
    with running() as rig:
        while len(rig.link.call("logs")["records"]["segments"]) < 2:
            short_provings(rig, 1)
        second = len(download(rig.link, early).records)
        with flash_of(rig) as filesystem:
            filesystem.remove("/records/1")
        short_provings(rig, 1)
        assert len(download(rig.link, early).records) == second + 1
        result = download(rig.link, late)
    assert result.notes == [f"The rig no longer holds records 1 to {second - 1}."]
    assert faults(early) == faults(late) == []
    result.records[0].unlink()
    assert f"record {second}: removed" in faults(late)


def spoil(line, column):
    def change(content):
        start = sum(len(each) + 1 for each in content.split(b"\n")[:line])
        place = start + column if column >= 0 else content.index(b"\n", start)
        return content[:place] + b"\xff" + content[place + 1 :]

    return change


@pytest.mark.parametrize(
    ("line", "column", "lost"),
    [(2, 100, [2]), (2, 5, [2]), (2, -1, [2, 3]), (0, 5, []), (0, 70, []), (4, 100, [4])],
    ids=["body", "checksum", "newline", "header checksum", "header body", "last"],
)
def test_damage_on_the_rig_costs_only_its_own_line(tmp_path, caudal, plug_in, line, column, lost):
    with running() as rig:
        short_provings(rig, 4)
        change_stored(rig, "/records/1", spoil(line, column))
        short_provings(rig, 1)
        plug_in(rig)
        outcome = caudal("records", "--out", tmp_path, "--json")
    assert outcome.status == bool(lost)
    assert outcome.json["new_records"] == [n for n in range(1, 6) if n not in lost]
    assert b"\xff" in next((tmp_path / "kept").iterdir()).read_bytes()
    named = {1: "record {0}", 2: "records {0} to {1}"}.get(len(lost), "").format(*lost)
    expected = [f"{named}: damaged or missing on the rig when it was read"] if lost else []
    assert faults(tmp_path) == expected


def test_only_what_is_new_is_read_unless_the_folder_has_lost_something(tmp_path):
    def segments_read(folder, only_new):
        calls = []
        download(Watched(rig.link, lambda *command: calls.append(command)), folder, ".", only_new)
        return {each[3] for each in calls if each[:2] == ("read", "events")}

    quick, whole = tmp_path / "quick", tmp_path / "whole"
    with running() as rig:
        for count in range(70):  # more than one segment of the trail
            rig.link.call("set_detail", "remarks", f"{count:x>120}")
        assert 1 in segments_read(quick, only_new=True)
        short_provings(rig, 1)
        assert 1 not in segments_read(quick, only_new=True)
        segments_read(whole, only_new=False)
        for name in ("proving-0001.json", "audit-trail.jsonl"):
            assert (quick / name).read_bytes() == (whole / name).read_bytes()
        (quick / "audit-trail.jsonl").unlink()
        assert 1 in segments_read(quick, only_new=True)
    assert faults(quick) == []

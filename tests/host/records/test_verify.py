import json
from contextlib import suppress

import pytest

from caudal.metrology.products import liquid_of
from caudal.metrology.verdict import judge
from caudal.storage import checked, records
from caudal_host.history import gather
from caudal_host.records import download, verify
from caudal_host.records.documents import read_saved, record_document, record_text, trail_text
from caudal_host.records.entries import Entry, record_of
from caudal_host.records.folder import read_folder
from caudal_host.records.recomputing import recompute
from tests.host.records import provings
from tests.host.records.reading import FIXTURES
from tests.rigs import RTD_STEP_OHM, flowing, running


def faults(path):
    return [str(fault) for fault in verify(path).faults]


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path


def put(document, path, change):
    for key in path[:-1]:
        document = document[key]
    document[path[-1]] = change(document[path[-1]])


def forge(file, path, value):
    """Change a record and renew its own checksum, as someone who knows the format would."""
    entry = read_saved(file.read_text(encoding="utf-8"), record_document).entry
    record = record_of(entry)
    put(record, path, value if callable(value) else lambda _: value)
    body = checked.compact([entry.number, *records.pack(record)]).encode()
    line = checked.to_line(body, entry.previous).decode().rstrip()
    file.write_text(record_text(Entry(entry.number, entry.previous, line)), encoding="utf-8")


def edit_lines(path, change):
    lines = path.read_text(encoding="utf-8").splitlines()
    change(lines)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def swap(lines, first, second):
    lines[first], lines[second] = lines[second], lines[first]


def test_an_untouched_folder_passes_and_says_what_that_proves(folder, caudal):
    outcome = caudal("verify", folder)
    assert outcome.status == 0
    assert "PASS. Records worked out again: 4." in outcome.out
    assert "no key" in outcome.out


def test_a_folder_saved_in_format_1_still_verifies():
    result = verify(FIXTURES / "download_format_1")
    assert (result.faults, len(result.records)) == ([], 3)


@pytest.mark.parametrize("kind", provings.KINDS)
def test_every_kind_of_proving_in_32_bit_floats_is_worked_out_again(kinds, kind):
    result = verify(kinds[kind])
    assert (result.faults, result.notes, list(result.records)) == ([], [], [1])


def test_conditions_that_wander_within_a_run_are_no_fault(tmp_path):
    with running("single", rig__product="GNA", proving__temperature_band_c=10) as rig:
        rig.link.call("prove", 1, "800", 1, "tank")
        cold, hot = (8362 - 280) * RTD_STEP_OHM, (8362 + 280) * RTD_STEP_OHM
        rest = provings.at(0, 6)
        rig.play([rest, flowing(1), provings.at(0.5, 20, master_ohm=cold)])
        rig.play([provings.at(1.3, 9, master_ohm=hot), rest])
        for reading in ("838", "25", "0"):
            rig.link.call("enter", reading)
        provings.until_filed(rig)
        download(rig.link, tmp_path)
    result = verify(tmp_path)
    assert (result.faults, result.records[1]["runs"][0]["void"]) == ([], None)


def test_an_edit_to_any_field_is_named(folder, tmp_path):
    def changed(value):
        if isinstance(value, bool):
            return not value
        return value + 1e-9 if isinstance(value, int | float) else f"{value}x"

    text, alone = (folder / "proving-0002.json").read_text(encoding="utf-8"), tmp_path / "a.json"
    alone.write_text(json.dumps(json.loads(text)), encoding="utf-16")
    assert faults(alone) == []  # another layout or encoding is no edit
    paths = list(leaves(json.loads(text)))
    assert len(paths) > 130
    for path in paths:
        document = json.loads(text)
        put(document, path, changed)
        alone.write_text(json.dumps(document), encoding="utf-8")
        (fault,) = faults(alone)
        assert fault.startswith("record 2: edited"), path


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"verdict": "fail"', '"verdict": "pass"', 'verdict is "pass", but the rig stored'),
        ('"verdict"', '"verdict": "pass", "verdict"', "a key is given twice"),
        ('"base"', '"approved": true, "base"', "approved is true, but the rig stored absent"),
        ('"base": "15C",', "", "base is absent"),
        ("}\n", "", "not valid JSON"),
    ],
)
def test_the_edit_is_described(folder, caudal, old, new, expected):
    path = folder / "proving-0002.json"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    outcome = caudal("verify", folder, "--json")
    assert (outcome.status, outcome.json["faults"][0]["subject"]) == (1, "record 2")
    assert expected in outcome.json["faults"][0]["text"]


@pytest.mark.parametrize("number", [1, 2, 4])
def test_a_removed_record_is_named(folder, number):
    (folder / f"proving-000{number}.json").unlink()
    assert f"record {number}: removed" in faults(folder)
    (folder / "chain-ends.toml").unlink()
    assert any(each.startswith(f"record {number}: removed") for each in faults(folder))


@pytest.mark.parametrize(
    "name",
    [
        "provings.csv",
        "flows.csv",
        "master-history.csv",
        "audit-trail.jsonl",
        "audit-trail.txt",
        "chain-ends.toml",
    ],
)
def test_a_removed_file_is_named(folder, name):
    (folder / name).unlink()
    assert f"{name}: removed" in faults(folder)


def test_swapped_records_are_named(folder):
    first, second = folder / "proving-0001.json", folder / "proving-0002.json"
    texts = first.read_bytes(), second.read_bytes()
    second.write_bytes(texts[0]), first.write_bytes(texts[1])
    assert [each.split(" or ")[0] for each in faults(folder)] == [
        "record 1: reordered",
        "record 2: reordered",
    ]


def replacing(index, old, new):
    return lambda lines: lines.__setitem__(index, lines[index].replace(old, new, 1))


@pytest.mark.parametrize(
    ("name", "change", "expected"),
    [
        ("audit-trail.jsonl", lambda lines: lines.pop(1), "event 1: removed"),
        ("audit-trail.jsonl", lambda lines: lines.pop(5), "event 5: removed"),
        ("audit-trail.jsonl", lambda lines: lines.pop(), ": removed"),
        ("audit-trail.jsonl", lambda lines: swap(lines, 5, 6), "event 5: reordered"),
        ("audit-trail.jsonl", lambda lines: lines.insert(5, lines[5]), "event 5: repeated"),
        ("audit-trail.jsonl", replacing(5, "100.0", "101.0"), "event 5: edited: details.new.k_"),
        ("audit-trail.jsonl", replacing(5, '\\"100.0', '\\"101.0'), "event 5: edited: its stored"),
        ("audit-trail.jsonl", replacing(0, "1", "2"), "its first line is not the heading"),
        ("audit-trail.txt", replacing(5, "100.0", "101.0"), "row of event 5 is edited"),
        ("provings.csv", replacing(2, "fail", "pass"), 'record 2 is edited: verdict is "pass"'),
        ("provings.csv", lambda lines: lines.pop(), "row of record 4 is removed"),
        ("provings.csv", lambda lines: swap(lines, 1, 2), "is reordered"),
        ("provings.csv", lambda lines: lines.append(lines[1]), "row 6 is repeated"),
        ("provings.csv", lambda lines: lines.append("5,x"), "row 6 comes from no intact record"),
        ("master-history.csv", replacing(1, "1.00", "1.01"), "record 3 is edited: factor"),
        ("chain-ends.toml", replacing(9, "4", "3"), "chain-ends.toml: edited"),
    ],
)
def test_a_change_to_the_trail_or_a_table_is_named(folder, name, change, expected):
    edit_lines(folder / name, change)
    assert expected in faults(folder)[0]


@pytest.mark.parametrize(("number", "witness"), [(2, "record 3 does not"), (4, "chain ended")])
def test_a_renewed_checksum_is_caught_by_the_chain_and_the_trail(folder, number, witness):
    path = folder / f"proving-000{number}.json"
    forge(path, ("meter", "serial"), "ARM-08")
    by_chain, by_trail = faults(path)
    assert witness in by_chain
    assert "gives it another checksum" in by_trail


@pytest.mark.parametrize(("instead", "is_fault"), [("power_up", False), ("sealed", True)])
def test_a_record_with_no_event_is_excused_only_by_a_power_cut(folder, instead, is_fault):
    *events, last = read_folder(folder).entries("events").values()
    assert last.values[1] == "proving"
    body = checked.compact([last.number, None, instead, {}]).encode()
    line = checked.to_line(body, last.previous).decode().rstrip()
    trail = trail_text([*events, Entry(last.number, last.previous, line)])
    (folder / "audit-trail.jsonl").write_text(trail, encoding="utf-8")
    result = verify(folder)
    subjects = [[each.subject for each in found] for found in (result.faults, result.notes)]
    assert ["record 4" in each for each in subjects] == [is_fault, not is_fault]


def raised(by):
    return lambda text: f"{float(text) + by:.12f}"


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        (("runs", 1, "master_pulses"), lambda count: count + 1, "runs[1].factor"),
        (("runs", 0, "gate_us"), lambda time: time + 3, "runs[0].factor"),
        (("runs", 0, "meter_c"), raised(0.002), "runs[0].factor"),
        (("runs", 0, "master_c"), raised(0.02), "runs[0].master_correction"),
        (("product", "factor", "a"), "0.99752", "runs[0].master_correction"),
        (("runs", 2, "ticket_factor"), raised(3e-5), "runs[2].ticket_factor"),
        (("flows", 0, "budget", "fit"), raised(-0.001), "flows[0].budget.fit"),
        (("result", "uncertainty_pct"), raised(-0.001), "result.uncertainty_pct"),
        (("result", "factor"), raised(1e-11), "result.factor"),
        (("result", "verdict"), "pass", "result.verdict"),
        (("runs", 0, "master_us"), 0, "cannot be worked out"),
    ],
)
def test_a_figure_that_does_not_follow_from_the_raw_data_is_named(folder, path, value, named):
    alone = (folder / "proving-0002.json").rename(folder.parent / "alone.json")
    forge(alone, path, value)
    assert faults(alone)[0].startswith(f"record 2: {named}")


def rejudged(record):
    """As a forger would leave it: with a result that follows from the runs that are left."""
    with suppress(Exception):
        for _ in judge(record, liquid_of(record["product"], record["base"])):
            pass
    return record


def each_run(key, change):
    return lambda record: [put(run, (key,), change) for run in record["runs"]]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda record: record["runs"].clear(), "has 0 good runs of 3"),
        (lambda record: record["runs"].pop(), "has 2 good runs of 3"),
        (lambda record: record["rules"].update(flows=2), "flow rate 2 has 0 good runs"),
        (lambda record: record["rules"].update(flows=0), "no rig proves with"),
        (lambda record: record["rules"].update(runs=1), "no rig proves with"),
        (lambda record: record["runs"].append({**record["runs"][0], "flow": 1}), "never judged"),
        (lambda record: record.update(ending="fine"), "its ending"),
        (lambda record: record.update(method="tank"), "does not go with its meter"),
        (lambda record: record.update(method="register"), "readings that do not go with"),
        (lambda record: record["rules"].update(volume_l="2000"), "but a run is 2000 L"),
        (lambda record: record.update(finished="2001-01-01T00:00:00"), "after it started"),
        (each_run("flow_l_min", lambda _: "2000.000"), "its pulses and times give 2200"),
        (each_run("held_flow_l_min", lambda _: "3500.000"), "held_flow_l_min is 3500"),
        (each_run("master_us", lambda us: 2 * us), "not timed over the same interval"),
    ],
)
def test_a_record_that_no_rig_could_have_made_is_refused(downloaded, version, change, named):
    record = verify(downloaded if version == 2 else FIXTURES / "download_format_1").records[1]
    change(record)
    assert any(named in fault for fault in recompute(rejudged(record)))


def test_a_flow_below_its_own_mean_is_refused_from_standstill_too(kinds):
    record = verify(kinds["standing"]).records[1]
    record["runs"][0]["flow_l_min"] = "300.000"
    assert any("its pulses and times" in fault for fault in recompute(rejudged(record)))


def test_a_ticket_may_fall_on_the_other_side_of_a_tie(downloaded):
    record = verify(downloaded).records[1]
    put(record, ("runs", 0, "ticket_factor"), raised(1e-5))
    assert recompute(record) == []


def test_what_is_no_record_is_bad_input(tmp_path, caudal):
    (tmp_path / "notes.json").write_text("{}", encoding="utf-8")
    for path in (tmp_path, tmp_path / "notes.json", tmp_path / "absent"):
        outcome = caudal("verify", path)
        assert (outcome.status, str(path) in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("path", "value"), [(("rig", "name"), 7), (("flows",), None), (("result", "failures"), 1)]
)
def test_a_record_of_the_wrong_shape_is_a_fault(folder, path, value):
    forge(folder / "proving-0004.json", path, value)
    assert "record 4: it holds figures that no rig gives" in faults(folder)


@pytest.mark.parametrize(
    ("path", "value"),
    [(("result", "verdict"), "x"), (("adjusted",), "x"), (("flows", 0, "error_pct"), "nan")],
)
def test_a_history_leaves_out_a_record_of_the_wrong_shape(folder, path, value):
    forge(folder / "proving-0004.json", path, value)
    assert "it holds figures that no rig gives" in [
        each.finding.text for each in gather([folder]).faults
    ]


@pytest.mark.parametrize(
    ("path", "value"),
    [(("runs", 0, "master_pulses"), "1"), (("product",), 1), (("follows",), [[]])],
)
def test_what_has_no_records_outline_is_not_taken_for_one(folder, path, value):
    with pytest.raises(ValueError, match=r"not a (whole number|proving record)"):
        forge(folder / "proving-0004.json", path, value)


def add_event(folder, *values):
    line = checked.line_of(values, "0" * 32).decode().rstrip()
    event = dict(zip(("number", "time", "event", "details"), values, strict=True))
    event |= {"previous_checksum": "0" * 32, "stored_line": line}
    edit_lines(folder / "audit-trail.jsonl", lambda lines: lines.append(json.dumps(event)))


@pytest.mark.parametrize("kind", ["withdrawn", "addition", "detail"])
def test_an_event_of_the_wrong_shape_is_a_fault(folder, kind):
    add_event(folder, 999, None, kind, {"of": None, "old": None, "new": None})
    assert any(each.startswith("event 999") and "layout" in each for each in faults(folder))


def test_a_vast_gap_is_named_without_counting_it(folder):
    (folder / "chain-ends.toml").unlink()
    add_event(folder, 10**15, None, "sealed", {})
    assert any(each.endswith(f" to {10**15 - 1}: removed") for each in faults(folder))

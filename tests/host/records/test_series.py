"""One day with one meter: two adjustments, a withdrawal, and all that a certificate must show."""

import shutil

import pytest

from caudal_host.certificates.provings import Order, certify_series
from caudal_host.records import download, verify
from caudal_host.records.recomputing import recompute
from caudal_host.records.series import read_last
from tests.host.records import provings
from tests.host.records.reading import rows, text_of
from tests.rigs import flowing, running
from tests.terminals import prove, terminal_for

IN_USE = [[1200, 1.0032], [1800, 1.0014], [2400, 1.0006]]


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """1 is withdrawn; 2 is as found; 3 is still out; 4 is as left; 5 is of another meter."""
    folder = tmp_path_factory.mktemp("day")
    with terminal_for(sealed=True, meter__factors={"GOA": IN_USE}) as terminal:
        call, meter = terminal.rig.link.call, terminal.line.meters["ARM-07"]
        terminal.loader.flows_l_min = [2400, 1200]
        meter.set_error(0.7)
        prove(terminal, 3, 100, 1)
        call("withdraw", 1, "valve half open")
        call("set_density", "831.5", "27", "hydrometer")
        call("set_detail", "technician", "Peña")
        call("set_detail", "thermometer", "31.5")
        call("set_detail", "thermometer", "27.5")
        call("prove", 3, 100, 2)
        terminal.run_until(lambda progress: progress["runs"])
        call("void_run", "air in the line", 1)
        terminal.attend()
        meter.adjust(-0.2)
        meter.key_in("GOA", prove(terminal, 3, 100, None, None, "mechanical")["proposal"])
        call("set_detail", "seals_on", "S-4471")
        prove(terminal, 3, 100, None, None, "factor")
        call("set_detail", "remarks", "Strainer cleaned", 2)
        certify_series(
            read_last(terminal.rig.link, 4, with_linked=True), folder / "from-the-rig.html", Order()
        )
        download(terminal.rig.link, folder / "then", ".")
        call("select_meter", "ARM-08")
        prove(terminal, 3, 100, 1)
        download(terminal.rig.link, folder / "records", ".")
        call("withdraw", 4, "wrong product")
        shutil.copytree(folder / "records", folder / "withdrawn")
        assert download(terminal.rig.link, folder / "withdrawn").notes == []
    return folder


@pytest.fixture
def report(caudal, tmp_path):
    def report(file):
        outcome = caudal("report", file, "--out", tmp_path / "out.html")
        assert outcome.status == 0, outcome.err
        return text_of(tmp_path / "out.html")

    return report


@pytest.mark.parametrize("number", [2, 3, 4])
def test_each_linked_record_and_the_rig_give_the_same_certificate(day, report, number):
    assert report(day / "then" / f"proving-000{number}.json") == text_of(day / "from-the-rig.html")


@pytest.mark.parametrize(
    "phrase",
    [
        "As found, proving 2 Fail Error +0.70",
        "As left, proving 3 Fail Error +0.49",
        "As left, proving 4 Pass",
        "the meter itself was adjusted after proving 2",
        "the new factors of proving 3 were keyed in",
        "1800 – – – not proved 1.0014 1.0014",
        "too far apart for one mean factor",
        "Proving 2 replaces the withdrawn proving 1: Fail. Error +0.70",
        "“valve half open”",
        "The operator voided it. The reason given (",
        "“air in the line”",
        "831.5 kg/m³ at 27 °C, by glass hydrometer",
        "Technician Peña",
        "Seals fitted S-4471 (No. 4)",
        "Added later: Remarks Strainer cleaned (No. 2,",
        "The rack's thermometer 2 27.5 °C",
        "31.5 °C (outside) → 27.5 °C (within)",
    ],
)
def test_the_certificate_shows(day, phrase):
    assert phrase in text_of(day / "from-the-rig.html")


def test_a_folder_gives_a_certificate_for_each_series(day, caudal, tmp_path):
    made = caudal("report", day / "records", "--out", tmp_path / "all", "--html", "--json").json
    assert [(each["numbers"], each["withdrawn"]) for each in made["certificates"]] == [
        ([1], True),
        ([2, 3, 4], False),
        ([5], False),
    ]
    assert "WITHDRAWN" not in text_of(tmp_path / "all" / "certificate-0002.html")
    assert (
        "makes 3 certificates"
        in caudal("report", day / "records", "--out", tmp_path / "a.html").err
    )


def test_a_record_alone_says_what_it_cannot_show(day, report, tmp_path):
    text = report(shutil.copy(day / "records" / "proving-0004.json", tmp_path))
    assert "proving 3, is not at hand" in text
    assert "The audit trail is not at hand" in text
    assert "not at hand" not in text_of(day / "from-the-rig.html")


def test_an_as_left_record_that_was_removed_is_missed(day, report, tmp_path):
    folder = shutil.copytree(day / "records", tmp_path / "records")
    (folder / "proving-0004.json").unlink()
    assert "does not show the meter as left" in report(folder / "proving-0002.json")


def test_a_linked_record_that_was_edited_stops_the_certificate(day, caudal, tmp_path):
    folder = shutil.copytree(day / "records", tmp_path / "records")
    file = folder / "proving-0002.json"
    file.write_bytes(file.read_bytes().replace(b'"verdict": "fail"', b'"verdict": "pass"'))
    assert caudal("report", folder / "proving-0004.json", "--out", tmp_path / "a.html").status == 1
    outcome = caudal("report", folder, "--out", tmp_path / "all", "--html", "--json")
    assert (outcome.status, [each["number"] for each in outcome.json["certificates"]]) == (
        1,
        [1, 5],
    )


def test_a_withdrawal_is_unmistakable(day, report):
    text = report(day / "withdrawn" / "proving-0002.json")
    for phrase in ("Provings 2, 3, 4 (WITHDRAWN)", "proving 4 Withdrawn", "must not be used"):
        assert phrase in text
    assert "proving 4 Pass" not in text
    row = rows(day / "withdrawn" / "provings.csv")[3]
    assert (row["verdict"], row["withdrawn_reason"]) == ("withdrawn", "wrong product")
    flows = [row for row in rows(day / "withdrawn" / "flows.csv") if row["number"] == "4"]
    assert [(row["verdict"], row["new_factor"]) for row in flows] == [("withdrawn", "")] * 2
    assert verify(day / "withdrawn").faults == []


def test_a_withdrawal_cut_from_the_trail_leaves_a_notice(day, report, tmp_path):
    folder = shutil.copytree(day / "withdrawn", tmp_path / "records")
    lines = (folder / "audit-trail.jsonl").read_bytes().splitlines(keepends=True)
    (folder / "audit-trail.jsonl").write_bytes(b"".join(lines[:-1]))
    assert "or is not whole" in report(folder / "proving-0004.json")


def test_the_csv_files_give_the_worst_flow_and_each_new_factor(day):
    found = rows(day / "records" / "provings.csv")[1]
    flows = [row for row in rows(day / "records" / "flows.csv") if row["number"] == "2"]
    worst = max(flows, key=lambda row: float(row["error_pct"]))
    assert (found["worst_flow_l_min"], found["error_pct"]) == (
        worst["flow_l_min"],
        worst["error_pct"],
    )
    assert (found["replaces"], found["added_later"]) == ("1", "remarks: Strainer cleaned")
    # The step is from the neighbour in the preset, which is the point at 1800 L/min.
    assert float(flows[1]["step"]) == pytest.approx(float(flows[1]["new_factor"]) - 1.0014)
    # The meter reads 0.7 % high, and its K is 10.
    for row, in_use in zip(flows, (1.0032, 1.0006), strict=True):
        assert float(row["factor_in_use"]) == pytest.approx(in_use, abs=5e-5)
        assert float(row["new_factor"]) == pytest.approx(in_use / 1.007, abs=1.5e-4)
        assert float(row["new_k_factor"]) == pytest.approx(10 * 1.007 / in_use, abs=1.5e-3)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda record: record["amendments"].clear(), "disagree on whether it was voided"),
        (lambda record: record["runs"][0].update(factor="1.000000000000"), "runs[0].factor"),
        (lambda record: record["product"]["observed"].update(temperature_c="20"), "its sample"),
        (lambda record: record["job"]["thermometer"].update(rack="31.5"), "job.thermometer"),
        (lambda record: record.update(follows=3), "not an earlier one"),
        (lambda record: record["flows"][0].update(key_factor="1.0000"), "flows[0].key_factor"),
    ],
)
def test_the_days_data_must_agree_with_itself(day, change, named):
    record = verify(day / "records" / "proving-0002.json").records[2]
    change(record)
    assert any(named in fault for fault in recompute(record))


def test_a_ratio_is_never_taken_for_the_factor_in_use(tmp_path):
    """The preset holds 1.0431, which the rig was not told."""
    with terminal_for(meter__factor_applied=True) as terminal:
        meter = terminal.line.meters["ARM-07"]
        meter.key_in("GOA", 1.0431)
        meter.set_error(0.5)
        ((_, ratio),) = prove(terminal, 3, 100)["proposal"]
        meter.key_in("GOA", 1.0431 * ratio)
        assert prove(terminal, 3, 100, None, None, "factor")["verdict"] == "pass"
        certify_series(
            read_last(terminal.rig.link, 2, with_linked=True), tmp_path / "out.html", Order()
        )
    text = text_of(tmp_path / "out.html")
    assert (text.count("Multiply the preset's factor by"), "to key in" in text) == (2, False)


def test_a_fail_that_is_simply_proved_again_stays_on_the_certificate(tmp_path):
    with running(proving__range_pct=0.05, proving__shift_limit=0.02) as rig:
        provings.on_the_fly(rig, meter_hz=369.5)
        rig.link.call("prove", 3, "100")
        rig.play([flowing(3.5, meter_hz=367.5), flowing(14)])
        provings.until_filed(rig)
        certify_series(read_last(rig.link, 2, with_linked=True), tmp_path / "out.html", Order())
    text = text_of(tmp_path / "out.html")
    assert "As found, proving 2 Pass" in text
    assert "Proving 1, of this meter and product on the same day: Fail. Error +0.57" in text
    assert "came before the consecutive runs that count" in text

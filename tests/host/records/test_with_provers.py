"""A prover's records on the laptop: the history, the verification and the certificate."""

import copy
import math
from decimal import ROUND_HALF_EVEN, Context, Decimal

import pytest
from pytest import approx

from caudal_host.device.configuring import push
from caudal_host.files.rig_file import read_rig
from caudal_host.records import download, verify
from caudal_host.records.recomputing import recompute
from caudal_host.reports.proving import changes, results
from caudal_host.reports.proving.ticket import ticket_grid
from caudal_host.sim.plant.meters import MasterPlane
from caudal_host.words.wording import Wording
from tests.firmware.provers import BIDIRECTIONAL, SMALL_VOLUME, TANK
from tests.host.records.reading import rows, text_of
from tests.rigs import rig_file, write_rig
from tests.terminals import prove, terminal_for


def test_calibrate_fit_push_and_prove(caudal, tmp_path):
    """The master is truly 0.3 % out, and nothing but the prover tells the rig so."""
    changes = {"prover": SMALL_VOLUME, "products__GOA__factor": None}
    path, truth = write_rig(tmp_path / "rig.toml", **changes), MasterPlane(1.0012, 1.06e-6)
    with terminal_for(**changes) as terminal:
        link, line = terminal.rig.link, terminal.line
        line.master["GOA"] = truth
        assert prove(terminal, 3, None, 3, "prover")["verdict"] == "pass"
        history = download(link, tmp_path / "rig-1", ".").folder / "master-history.csv"
        assert len(rows(history)) == 9
        assert caudal("fit", history, "--into", path).status == 0
        push(link, read_rig(path))
        terminal.couple()
        line.master["GOA"] = truth  # the virtual rack would now believe the rig file
        by_master, directly = (prove(terminal, 3, *how) for how in [("200",), (None, 1, "direct")])
        for done in (by_master, directly):
            true = line.meter.true_factor("GOA", done["worst_flow_l_min"])
            assert (done["factor"], done["verdict"]) == (approx(true, abs=4e-5), "pass")
        download(link, tmp_path / "rig-1", ".")
    assert (len(rows(history)), verify(history.parent).faults) == (9, [])
    assert [row["prover"] for row in rows(history.with_name("provings.csv"))] == [
        "SVP-57",
        "",
        "SVP-57",
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """1 and 2: the master and a meter, against a pipe. 3: a meter against a tank. 4: on the fly."""
    pipe = BIDIRECTIONAL | {"certificate": "WD-2291", "calibrated": "2025-05-02"}
    with terminal_for("single", prover=pipe, meter__k_factor=100) as terminal:
        link = terminal.rig.link
        link.call("prove", 3, None, 1, "prover")
        terminal.line.prover.misses = 1
        terminal.attend()
        terminal.rig.run(4)
        prove(terminal, 3, None, 1, "direct")
        terminal.rig.run(4)
        tank = TANK | {"scale_in3": 1, "scale_mark": 0, "thermometers": 2}
        push(link, rig_file(prover=tank, meter__k_factor=100, rig__units="us"))
        link.call("prove", 3, None, 1, "direct")
        terminal.run_until()
        scale = terminal.reading()
        link.call("enter", "12")
        link.call("correct", scale)
        terminal.attend()
        terminal.rig.run(4)
        prove(terminal, 3, "50")
        return download(link, tmp_path_factory.mktemp("provers"), ".").folder


@pytest.mark.parametrize(
    ("number", "language", "present", "absent"),
    [
        (1, "en", ["under calibration", "120 L at 20 °C", "WD-2291", "gave no signal"], "Meter, "),
        (2, "es", ["bidireccional", "Pulsos interpolados", "Acero del probador"], "Patrón, "),
        (
            3,
            "en",
            ["52.83441 gal at 59 °F", "Thermometer 2, °F", "Corrected, gal", "Scale"],
            "Master",
        ),
    ],
)
def test_the_certificate_tells_of_the_prover(
    caudal, folder, tmp_path, number, language, present, absent
):
    out, record = tmp_path / "c.html", folder / f"proving-000{number}.json"
    assert caudal("report", record, "--out", out, "--language", language).status == 0
    text = text_of(out)
    assert [phrase for phrase in present if phrase not in text] == []
    assert absent not in text


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_an_auditor_gets_each_last_digit_from_the_printed_steps(folder, number):
    record = verify(folder).records[number]
    grid = ticket_grid(record, Wording("certificate", "en"))
    first = next(at for at, name in enumerate(grid.headings) if name.startswith("Volume"))
    six_digits, tickets = Context(prec=6, rounding=ROUND_HALF_EVEN).plus, []
    for sides in zip(grid.rows[::2], grid.rows[1::2], strict=True):
        volumes = []
        for row in sides:
            volume, *factors, product, corrected = (Decimal(c) for c in row[first:-1] if c != "–")
            assert round(math.prod(factors), 5) == product
            assert six_digits(volume * product) == corrected
            volumes.append(corrected)
        tickets.append(str(round(volumes[0] / volumes[1], 5)))
    assert tickets == [run["ticket_factor"] for run in record["runs"] if not run["void"]]


def test_a_ticket_in_us_units_gives_the_density_that_its_gravity_rounds(folder):
    record = copy.deepcopy(verify(folder).records[3])
    record["product"]["density_kg_m3"] = "841.02"
    assert "841.02 kg/m³" in " ".join(ticket_grid(record, Wording("certificate", "en")).notes)


def test_a_masters_factor_is_not_that_of_its_ticket(folder):
    """On LPG the two differ by up to 0.0002, and the error beside it comes from the first."""
    record = copy.deepcopy(verify(folder).records[1])
    record["flows"][0].update(factor="1.000016430819", ticket_factor="0.9999")
    (row,) = results.flow_grid(record, False, Wording("certificate", "en")).rows
    assert row[-1] == "1.0000"


@pytest.mark.parametrize(
    ("number", "places"),
    [(1, ["master", "prover"]), (2, ["prover", "meter"]), (4, ["master", "meter"])],
)
def test_an_alarm_of_the_absent_meters_sensors_is_the_provers(folder, number, places):
    record = copy.deepcopy(verify(folder).records[number])
    record["result"]["warnings"] = ["master_near_vapour", "meter_near_vapour"]
    said = results.warnings(record, Wording("certificate", "en"))[-2:]
    assert [each.split()[4] for each in said] == places
    record["runs"][0]["void"] = "master_rtd_open"
    voided = changes.left_out(record, Wording("certificate", "en")).rows[0]
    assert f"The {places[0]}'s thermometer was open-circuit." in voided


@pytest.mark.parametrize(
    ("number", "path", "value", "fault"),
    [
        (2, ("runs", 0, "at_prover", "cts"), "1.000100000000", "at_prover.cts"),
        (2, ("runs", 0, "at_prover", "passes", 0, 0), 6001, "at_prover.pulses"),
        (2, ("runs", 0, "at_prover", "passes", 0, 1), 1_000_000, "same interval"),
        (2, ("runs", 0, "flow_l_min"), "1800.000", "flow_l_min"),
        (2, ("prover", "volume_l"), "120.1", "at_prover.volume_l"),
        (2, ("prover", "passes"), 4, "readings that do not go"),
        (2, ("method",), "fly", "does not go with its prover"),
        (2, ("runs", 0, "at_prover"), None, "cannot be worked out"),
        (3, ("runs", 0, "at_prover", "scale"), "1", "at_prover.volume_l"),
        (3, ("runs", 0, "at_prover", "tank_2_c"), "20", "master_c"),
    ],
)
def test_a_figure_that_does_not_follow_is_named(folder, number, path, value, fault):
    record = table = copy.deepcopy(verify(folder).records[number])
    for key in path[:-1]:
        table = table[key]
    table[path[-1]] = value
    assert fault in " ".join(recompute(record))

"""A rack meter with factors of its own: as found, adjusted, and as left.

The truth is the virtual terminal's, which shares no equations with the firmware.
"""

import re
from pathlib import Path

import pytest
from pytest import approx

from caudal_host.device.configuring import push
from caudal_host.device.link import Refusal
from caudal_host.files.rig_file import read_rig
from caudal_host.sim.plant.meters import Curve
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.provings import factors, last_record, result, through
from tests.rigs import events, rig_file, running
from tests.terminals import prove, terminal_for

TABLE = [[600, 1.0032], [1200, 1.0014], [1800, 1.0006], [2400, 1.0003]]
QUICK = {"rig__display": "none", "meter__k_factor": 200.0}


def column(progress, key):
    return [flow[key] for flow in progress["flows"]]


@pytest.mark.parametrize(
    ("target", "output"),
    [
        ("cpython", {}),
        ("cpython", {"factor_applied": True}),
        ("cpython", {"compensated": "temperature"}),
        ("cpython", {"compensated": "both", "factor_applied": True}),
        ("cpython", {"pulses": False, "k_factor": None, "division_l": 0.001}),
        ("single", {"compensated": "temperature"}),
    ],
    ids=str,
)
def test_every_kind_of_output_gives_the_customers_error_and_the_true_factor(target, output):
    changes = QUICK | {"meter__" + key: value for key, value in output.items()}
    with terminal_for(target, meter__factor=1.04235, **changes) as terminal:
        terminal.line.meter.true_curves["GOA"] = Curve(1.03713)
        (flow,) = prove(terminal, 3, 100)["flows"]
    assert flow["error_pct"] == approx(100 * (1.04235 / 1.03713 - 1), abs=0.005)
    assert (flow["factor_in_use"], flow["new_factor"]) == (1.04235, approx(1.03713, abs=5e-5))


def test_a_perfect_compensated_gasoline_meter_at_17_c_gets_a_factor_of_1():
    with terminal_for(rig__product="GNA", meter__compensated="temperature", **QUICK) as terminal:
        terminal.line.temperature_c = 17
        terminal.line.meter.set_error(0)
        terminal.rig.run(1)
        assert prove(terminal, 3, 100)["factor"] == approx(1, abs=5e-5)


@pytest.mark.parametrize("applied", [False, True])
@pytest.mark.parametrize("compensated", ["no", "temperature", "both"])
def test_the_meters_totals_are_what_its_preset_shows(compensated, applied):
    """The meter is perfect with its table, so its standard volume is the true one too."""
    output = {"meter__compensated": compensated, "meter__factor_applied": applied}
    table = {"GOA": [[600, 1.05], [2400, 1.04]]}
    with terminal_for(meter__factors=table, **output, **QUICK) as terminal:
        meter = terminal.line.meter
        meter.set_error(0)
        start_l = meter.register_l
        terminal.line.valve.open(1500, 300)
        terminal.rig.run(17)
        totals = terminal.rig.status()["meter"]
    assert totals["gross_l"] == approx(meter.register_l - start_l, rel=1e-4)
    assert totals["standard_l"] == approx(terminal.line.delivered.standard_l, rel=1e-4)


@pytest.mark.parametrize(("product", "in_use"), [("GOA", 1.0010), ("GNA", 0.9978)])
def test_the_factor_in_use_goes_by_product_and_flow(product, in_use):
    with running(meter__factor=0.9978, meter__factors={"GOA": TABLE}) as rig:
        rig.link.call("select_product", product)
        rig.link.call("prove", 3, "50")
        rig.play([through(8, flow_l_min=1500)])
        assert column(result(rig), "factor_in_use") == [in_use]


@pytest.mark.parametrize(
    ("true_factors", "in_use"),
    [
        ((1.04300, 1.04255, 1.04289), 1.0431),
        ((0.99769, 0.99775, 0.99781), 0.9978),
        ((0.9698,) * 3, 0.9698),
    ],
)
def test_real_meters_pass_by_three_runs_within_their_range(true_factors, in_use):
    """The first two have the run factors of reports that a proving contractor published."""
    rules = {"method": "standing", "range_pct": 0.05}
    with running(proving=rules, meter__factor=in_use, meter__k_factor=500) as rig:
        rig.link.call("prove", 3, "200")
        for factor in true_factors:
            rig.run(3)
            rig.play([through(6, factor, meter_k=500)])
        rig.run(3)
        progress = result(rig)
    assert factors(progress) == approx(true_factors, abs=2e-5)
    assert (progress["statement"], progress["failures"]) == ("pass", [])


def worn(terminal, low_factor):
    terminal.line.meter.true_curves["GOA"] = Curve([(1200, low_factor), (2400, 1.0050)])
    terminal.loader.flows_l_min = [2400, 1200]
    return prove(terminal, 3, 80, 2)


def as_left(terminal, adjusted):
    return prove(terminal, 3, 80, None, None, adjusted)


@pytest.mark.parametrize("applied", [False, True])
def test_keyed_factors_become_those_in_use_with_the_seal_closed(applied):
    changes = {"meter__factors": {"GOA": TABLE}, "meter__factor_applied": applied}
    with terminal_for(sealed=True, **changes, **QUICK) as terminal:
        found = worn(terminal, 1.0075)
        assert found["failures"] == ["error", "shift"]
        assert found["worst_flow_l_min"] == approx(1200, rel=0.01)
        assert found["error_pct"] == approx(100 * (1.0014 / 1.0075 - 1), abs=0.005)
        assert [factor for _, factor in found["proposal"]] == [1.0032, 1.0075, 1.0006, 1.0050]
        with pytest.raises(Refusal, match="offered no mean"):
            as_left(terminal, "mean")

        terminal.line.meter.key_in("GOA", found["proposal"])
        left = as_left(terminal, "factor")
        assert (left["failures"], left["follows"], left["adjusted"]) == ([], 1, "factor")
        assert column(left, "flow_l_min") == approx([1200, 2400], rel=0.01)
        assert column(left, "error_pct") == approx([0, 0], abs=0.01)
        ((_, keyed),) = events(terminal.rig, "factors_keyed")
        assert (keyed["of"], keyed["old"][1][1]) == (["ARM-07", "GOA"], "1.0014")
        assert keyed["new"]["factors"] == last_record(terminal.rig)["meter"]["factors"]

        terminal.rig.power_off()
        terminal.rig.run(5)
        later = prove(terminal, 3, 80, 1)
        assert (later["failures"], later["follows"]) == ([], None)
        assert column(later, "factor_in_use") == approx([1.0050], abs=5e-5)


def test_one_mean_factor_may_be_keyed_in_when_the_span_allows():
    with terminal_for(meter__factor=1.0, **QUICK) as terminal:
        assert worn(terminal, 1.0060)["mean_factor"] == 1.0055
        terminal.line.meter.key_in("GOA", 1.0055)
        left = as_left(terminal, "mean")
    assert (left["failures"], column(left, "factor_in_use")) == ([], [1.0055, 1.0055])
    assert column(left, "error_pct") == approx([-0.05, 0.05], abs=0.005)


@pytest.mark.parametrize(("adjusted", "failures"), [("mechanical", []), (None, ["shift"])])
def test_an_adjustment_is_a_shift_unless_it_is_declared(adjusted, failures):
    with terminal_for(meter__factor=1.0, **QUICK) as terminal:
        worn(terminal, 1.0050)
        terminal.adjust_by_last_error()
        left = as_left(terminal, adjusted)
        assert (left["failures"], left["follows"]) == (failures, adjusted and 1)
        assert left["error_pct"] == approx(0, abs=0.005)
        assert events(terminal.rig, "factors_keyed") == []
        assert events(terminal.rig, "proving_started")[-1][1].get("adjusted") == adjusted


def test_ratios_to_an_unknown_factor_are_never_taken_for_factors():
    applied = {"meter__factor_applied": True, **QUICK}
    with terminal_for(**applied) as terminal:
        assert prove(terminal, 3, 80, 1)["proposal"]
        push(terminal.rig.link, rig_file(meter__factor=1.0431, **applied))
        terminal.couple()
        with pytest.raises(Refusal, match="Prove it as found first"):
            as_left(terminal, "factor")
        found = prove(terminal, 3, 80, 1)
    assert (found["failures"], column(found, "factor_in_use")) == ([], [1.0431])


def test_ratios_that_were_keyed_in_are_no_shift_after_an_abort():
    with terminal_for(meter__factor_applied=True, **QUICK) as terminal:
        terminal.line.meter.key_in("GOA", worn(terminal, 1.0050)["proposal"])
        terminal.rig.link.call("prove", 3, 80, None, None, "factor")
        terminal.rig.link.call("abort")
        terminal.rig.run(3)
        assert prove(terminal, 3, 80, 1)["failures"] == []


def test_an_as_left_proving_notices_factors_that_never_reached_the_output():
    with terminal_for(meter__factor=1.0, meter__factor_applied=True, **QUICK) as terminal:
        worn(terminal, 1.0050)
        assert as_left(terminal, "factor")["failures"] == ["error"]


def test_the_manuals_rehearsal_gives_its_figures(caudal, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/rack/proving.md").read_text("utf-8")
    rows = re.findall(r"^ (\d+) -(\S+) .* Fail (\S+) (\S+) ", page, re.M)
    flows, losses_pct, in_use, keyed = ([*map(float, each)] for each in zip(*rows, strict=True))
    monkeypatch.chdir(tmp_path)
    caudal("examples")
    caudal("fit", "history.csv", "--into", "rig.toml")
    caudal("meters", "import", "meters.csv", "--into", "rig.toml")
    rig_file = read_rig(Path("rig.toml"))
    with VirtualRig() as rig:
        terminal = VirtualTerminal(rig, rig_file.settings)
        terminal.start(rig_file, sealed=True)
        rig.link.call("select_meter", "ARM-08")
        found = prove(terminal, 3, 150, 3)
        terminal.key_in_proposed()
        left = as_left(terminal, "factor")
    assert column(found, "flow_l_min") == approx(flows, rel=0.005)
    assert [-error for error in column(found, "error_pct")] == approx(losses_pct, abs=0.006)
    assert column(found, "factor_in_use") == approx(in_use, abs=5e-5)
    assert column(found, "key_factor") == approx(keyed, abs=1.1e-4)
    assert (left["verdict"], left["error_pct"]) == ("pass", approx(0, abs=0.02))

"""Provings at the virtual terminal. Expected factors are set here, or worked out by hand."""

import statistics

import pytest

from caudal_host.device.configuring import push
from caudal_host.sim.plant.meters import Curve, MasterPlane
from tests.rigs import rig_file
from tests.sims import needs_micropython
from tests.terminals import prove, terminal_for


def factors_at(result, flow):
    return [run["factor"] for run in result["runs"] if run["flow"] == flow]


@pytest.mark.parametrize(
    ("serial", "method"), [("ARM-08", "fly"), ("ARM-08", "standing"), ("DIAL", "standing")]
)
def test_each_method_finds_a_hidden_curve_at_three_flows_with_the_seal_closed(serial, method):
    with terminal_for(sealed=True) as terminal:
        status = terminal.rig.status()
        assert (status["rig"]["sealed"], status["alarms"]) == (True, [])
        terminal.line.meters[serial].true_curves["GNA"] = Curve([(1000, 1.002), (3000, 0.998)])
        terminal.loader.flows_l_min = [2500, 1200, 1800]
        terminal.rig.link.call("select_product", "GNA")
        terminal.rig.link.call("select_meter", serial)
        result = prove(terminal, 3, 600, 3, method)
    assert (result["verdict"], result["void_runs"]) == ("pass", [])
    found = [statistics.mean(factors_at(result, flow)) for flow in range(3)]
    # From standstill, the ramps pass up to a fifth of the volume at lower flows.
    # The loader sets the flow that the master shows, and the true one is about 0.85 % higher.
    on_the_curve = [1.002 - 2e-6 * (1.0085 * shown - 1000) for shown in (2500, 1200, 1800)]
    assert found == pytest.approx(on_the_curve, abs=5e-5 if method == "fly" else 4e-4)


def test_the_tank_finds_the_masters_true_factor():
    with terminal_for() as terminal:
        terminal.line.master["GOA"] = MasterPlane(1.0031)
        result = prove(terminal, 2, 500, 2, "tank")
    assert result["void_runs"] == []
    assert [run["factor"] for run in result["runs"]] == pytest.approx([1.0031] * 4, abs=5e-5)


@pytest.mark.parametrize("method", ["fly", "standing"])
def test_the_loader_picks_five_flows_that_the_rig_tells_apart(method):
    with terminal_for(meter__k_factor=200.0) as terminal:
        result = prove(terminal, 3, 100, 5, method)
        terminal.rig.run(4)
        assert terminal.line.valve.is_shut
    assert ({run["flow"] for run in result["runs"]}, result["void_runs"]) == ({0, 1, 2, 3, 4}, [])


@pytest.mark.parametrize("method", ["fly", "standing"])
def test_a_proving_takes_over_from_a_truck_in_mid_load(method):
    with terminal_for(meter__k_factor=100.0) as terminal:
        terminal.line.valve.open(2200, 30_000)
        terminal.rig.run(5)
        result = prove(terminal, 3, 300, 1, method)
        assert terminal.line.delivered.gross_l < 1500
    assert result["factor"] == pytest.approx(1.0012, abs=1e-4)


def test_a_failed_meter_passes_once_it_is_adjusted():
    with terminal_for() as terminal:
        terminal.line.meter.set_error(0.5)
        found = prove(terminal, 3, 200)
        terminal.adjust_by_last_error()
        left = prove(terminal, 3, 200)
    assert (found["verdict"], found["error_pct"]) == ("fail", pytest.approx(0.5, abs=0.005))
    assert left["error_pct"] == pytest.approx(0, abs=0.005)


@pytest.mark.parametrize(
    ("output", "compensated"), [("raw", "no"), ("applied", "temperature"), ("register", "both")]
)
def test_a_meter_added_at_the_rack_is_right_once_its_factors_are_keyed_in(output, compensated):
    with terminal_for(sealed=True) as terminal:
        link = terminal.rig.link
        link.call("add_meter", "NEW", output, "40", "1.0431", compensated)
        link.call("select_meter", "NEW")
        terminal.couple()
        meter = terminal.line.meter
        meter.set_error(-0.5)
        # A register of whole litres needs long runs.
        volume_l, within_pct = (2000, 0.03) if output == "register" else (200, 0.007)
        found = prove(terminal, 3, volume_l)
        terminal.key_in_proposed()
        left = prove(terminal, 3, volume_l, 1, None, "factor")
    assert (found["verdict"], found["error_pct"]) == ("fail", pytest.approx(-0.5, abs=within_pct))
    assert (left["verdict"], left["follows"]) == ("pass", found["number"])
    assert meter.true_error_pct("GOA", 2200) == pytest.approx(0, abs=within_pct)
    assert left["error_pct"] == pytest.approx(meter.true_error_pct("GOA", 2200), abs=within_pct)


@pytest.mark.parametrize("method", ["fly", "standing"])
def test_the_valve_takes_the_flows_of_the_presets_table(method):
    table = [[1200, 1.0032], [2600, 1.0003]]
    with terminal_for(meter__factors={"GOA": table}, meter__k_factor=100.0) as terminal:
        result = prove(terminal, 3, 300, 2, method)
    # From standstill, the ramps lower a run's mean flow by a fifteenth.
    share = 1 if method == "fly" else 14 / 15
    flows = [flow["flow_l_min"] / share for flow in result["flows"]]
    assert (flows, result["void_runs"]) == (pytest.approx([1200, 2600], rel=0.02), [])


def test_a_dip_in_the_flow_voids_a_run_and_a_power_cut_does_not_end_the_proving():
    with terminal_for() as terminal:
        terminal.rig.link.call("prove", 3, 300)
        terminal.run_until(lambda progress: progress["progress_pct"] > 20)
        terminal.line.valve.dip(0.6, 0.4)
        terminal.run_until(lambda progress: progress["runs"] and progress["progress_pct"] > 20)
        terminal.rig.power_off()
        result = terminal.attend()
    assert (result["verdict"], result["void_runs"][0]) == ("pass", "unsteady_flow")


def test_the_rack_follows_a_push():
    with terminal_for() as terminal:
        probe = {"r0_ohm": 1000.0, "reference_ohm": 4300.0}
        push(terminal.rig.link, rig_file(meter__k_factor=3.5, meter__temperature=probe))
        terminal.couple()
        terminal.rig.run(1)
        assert prove(terminal, 3, 200)["factor"] == pytest.approx(1.0012, abs=1e-4)


def test_a_push_does_not_mend_a_meter_whose_error_was_set():
    with terminal_for() as terminal:
        terminal.line.meter.set_error(0.42)
        push(terminal.rig.link, rig_file(rig__name="Rig 2"))
        terminal.couple()
        assert terminal.line.meter.true_error_pct("GOA", 2200) == pytest.approx(0.42)


def test_a_proving_that_cannot_end_is_an_error_and_no_hang():
    with terminal_for() as terminal:
        with pytest.raises(ValueError, match="no proving"):
            terminal.attend()
        terminal.follows_rig = False
        terminal.rig.link.call("prove")
        with pytest.raises(TimeoutError, match="after 5 s"):
            terminal.run_until(most_s=5)


@needs_micropython
def test_a_meter_is_proved_on_micropython():
    with terminal_for("micropython") as terminal:
        terminal.line.meter.set_error(0.1)
        assert prove(terminal, 3, 50)["error_pct"] == pytest.approx(0.1, abs=0.01)

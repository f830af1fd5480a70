"""A run's factor, from records built by hand. CTL and CPL are the simulator's own."""

import math

import pytest

from caudal.metrology import proving
from caudal_host.sim.plant.truth import ctl_and_cpl
from tests.firmware.metrology.hand_records import liquid_in, record_of, run_of

PLANE = {"a": "1.0012", "b": "-4e-7", "c": "2e-5"}  # 1.000928 at the run's flow and temperature
AT_MASTER, AT_METER = ctl_and_cpl(835, 22.4, 310), ctl_and_cpl(835, 22.15, 365)
# 22.4 and 22.15 °C, to the nearest 0.1 °F.
TICKET_MASTER = ctl_and_cpl(835, (72.3 - 32) / 1.8, 310)
TICKET_METER = ctl_and_cpl(835, (71.9 - 32) / 1.8, 365)
MASTER_L, METER_L = 100213 / 50, 50062 / 25


def factors_of(run, **changes):
    record = record_of([run], product__factor=PLANE, **changes)
    run["master_correction"] = proving.correction_at_means(record, liquid_in(record), run)
    return proving.run_factors(record, liquid_in(record), run)


def on_a_ticket(volume_l, *factors):
    return float(f"{volume_l * round(math.prod(round(each, 5) for each in factors), 5):.6g}")


def test_the_worked_example():
    """1.001558712 was computed apart from this project, from the same equations."""
    assert float(factors_of(run_of())[0]) == pytest.approx(1.001558712, abs=1e-9)


@pytest.mark.parametrize(("compensated", "done"), [("no", 0), ("temperature", 1), ("both", 2)])
@pytest.mark.parametrize("master_pulses", range(100213, 100219))
def test_a_meter_is_corrected_only_for_what_it_still_owes(master_pulses, compensated, done):
    run = run_of(master_pulses=master_pulses)
    factor, ticket = factors_of(run, meter__compensated=compensated)
    indicated = master_pulses / 50 / METER_L
    true = indicated * 1.000928 * math.prod(AT_MASTER) / math.prod(AT_METER[done:])
    assert float(factor) == pytest.approx(true, abs=2e-9)
    true_l = on_a_ticket(master_pulses / 50, 1.000928, *TICKET_MASTER)
    assert ticket == f"{true_l / on_a_ticket(METER_L, *TICKET_METER[done:]):.5f}"


@pytest.mark.parametrize("master_pulses", range(100213, 100219))
def test_a_ticket_of_format_1_rounded_only_its_factors(master_pulses):
    ticket = factors_of(run_of(master_pulses=master_pulses), format=1)[1]
    true_l = master_pulses / 50 * math.prod(round(each, 5) for each in (1.000928, *AT_MASTER))
    assert ticket == f"{true_l / METER_L / math.prod(round(each, 5) for each in AT_METER):.5f}"


def test_the_masters_pulses_are_scaled_to_the_gate():
    record = record_of([], master__k_factor="12.5", meter__k_factor="0.25")
    run = run_of(master_pulses=1000, master_us=4_000_000, gate_us=5_000_000, meter_pulses=26)
    assert proving.indicated_pl(record, run) == (100 * 10**12, 104 * 10**12)


def test_a_register_is_read_to_its_last_digit():
    run = run_of(start_l="14451869.2", end_l="14453871.68")
    assert factors_of(run, method="register", meter__k_factor=None) == factors_of(run_of())


def test_against_a_tank_the_master_is_under_test():
    run = run_of(start_l="0", end_l="2010.5")
    factor, ticket = factors_of(run, method="tank", meter=None)
    indicated = 2010.5 / MASTER_L
    true = indicated * math.prod(AT_METER) / math.prod(AT_MASTER)
    assert float(factor) == pytest.approx(true, abs=2e-9)
    true_l = on_a_ticket(2010.5, *TICKET_METER)
    assert ticket == f"{true_l / on_a_ticket(MASTER_L, *TICKET_MASTER):.5f}"


def test_the_repeatability_table_of_api_mpms_4_8():
    hundredths = [2, 3, 5, 6, 8, 9, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]
    assert [proving.allowed_range_parts(runs) / 1e8 for runs in range(3, 21)] == hundredths


@pytest.mark.parametrize(("other", "differ"), [(1799, 1), (1800, 0), (2200, 0), (2201, 1)])
def test_flows_differ_beyond_twice_the_band(other, differ):
    assert proving.flows_differ({"flow_band_pct": "5"}, 2000, other) == differ

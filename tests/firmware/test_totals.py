"""From pulses to totals, through the whole firmware. Expected totals are separate double sums."""

import pytest

from caudal_host.device.configuring import push
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig
from tests.rigs import (
    FLOWING,
    PLANE,
    RTD_STEP_OHM,
    STEAM,
    expected_totals,
    flowing,
    rig_file,
    running,
    true_celsius,
    with_lone_pulse,
)

WRAP = 1 << 30


def assert_totals(actual, expected, ppm=0.1):
    assert actual["pulses"] == expected["pulses"]
    for key, value in expected.items():
        assert actual[key] == pytest.approx(value, rel=ppm * 1e-6), key


@pytest.mark.parametrize("target", ["cpython", "single", "micropython"])
def test_totals_at_several_flows(target):
    rows = [flowing(2, master_hz=hz) for hz in (1750, 4870, 2500, 500, 6000)]
    with running(target) as rig:
        rig.play(rows)
        status = rig.status()
    assert_totals(status["master"], expected_totals(rows))
    assert status["master"]["flow_l_min"] == pytest.approx(3600, rel=2e-5)
    assert status["alarms"] == ["flow_outside_fit"]
    assert status["master"]["under_alarm"]["pulses"] == 1000 + 12000


def test_a_lone_first_pulse_takes_the_factor_at_the_edge_of_the_fit():
    row = flowing(0.3 + 1.5 / FLOWING.master_hz)
    with running() as rig:
        rig.play([row])
        master = rig.status()["master"]
    assert_totals(master, expected_totals(with_lone_pulse(row)))


@pytest.mark.parametrize("target", ["cpython", "single"])
@pytest.mark.parametrize("code", [6500, 7620, 8362, 9900])
def test_from_a_billion_litres_and_across_every_wrap(target, code):
    row = flowing(20, master_ohm=code * RTD_STEP_OHM)
    with VirtualRig(target) as rig:
        # Both ticks wrap after 10 s, and the counters in mid-flow.
        rig.target.chip.first_tick_us = 1000 * WRAP - 10_000_000
        rig.target.chip.first_count = WRAP - 5000
        rig.set_up(rig_file(rig__product="GNA"), row)
        rig.link.run(
            "g = caudal.progress.__self__._state.memory.totals.groups['master']\n"
            "g.add([10**11] + [10**21] * 4)"
        )
        rig.link.call("reset_batch")
        rig.play([row])
        master = rig.status()["master"]
    expected = expected_totals([row], 745.0, {**PLANE, "a": 1.0045})
    assert_totals(master["batch"], expected)
    assert master["standard_l"] - 1e9 == pytest.approx(expected["standard_l"], abs=1e-4)


@pytest.mark.parametrize("rate_hz", [0.1, 0.37, 3, 9.9, 10.1, 33.3, 1234.5, 100_000])
def test_flow_rate_from_edge_times(rate_hz):
    seconds = max(2, 3 / rate_hz)
    with running(master__k_factor=1.0, products__GOA__factor=None, products__GNA=None) as rig:
        rig.play([flowing(seconds, master_hz=rate_hz)])
        master = rig.status()["master"]
        assert master["flow_l_min"] == pytest.approx(60 * rate_hz, rel=2e-5)
        assert master["pulses"] == int(seconds * rate_hz + 1e-6)
        rig.run(0.2 + 3 / rate_hz)
        assert rig.status()["master"]["flow_l_min"] == 0


def test_a_pulse_every_twenty_minutes_still_counts():
    with running() as rig:
        rig.play([flowing(2400, master_hz=1 / 1200)])
        master = rig.status()["master"]
    assert (master["pulses"], master["indicated_l"], master["flow_l_min"]) == (2, 0.02, 0)


def test_stalls_of_400_ms_lose_no_pulse():
    row = flowing(30)
    with running() as rig:
        rig.target.chip.erase_ns = 400_000_000
        end_ns = rig.start([row])
        while rig.bench.now_ns < end_ns:
            rig.link.run("import time; time.sleep_ms(400)")
            rig.link.write_file("/junk", bytes(5000))
        assert rig.link.call("timing")["late_cycles"] > 20
        rig.run(1)
        assert_totals(rig.status()["master"], expected_totals([row]))


def test_pulses_wait_for_the_first_sensor_readings():
    row = flowing(3, master_ohm=9000 * RTD_STEP_OHM)
    with running(first=row) as rig:
        rig.power_off()
        rig.bench.play([row], rig.bench.now_ns + 1_000_000)
        rig.run(3.5)
        assert_totals(rig.status()["master"], expected_totals([row]))


def test_the_batch_resets_and_the_lifetime_total_does_not():
    with running() as rig:
        rig.play([flowing(3)])
        rig.link.call("reset_batch")
        rig.play([flowing(6)])
        rig.power_off()
        status = rig.status()
    assert (status["master"]["pulses"], status["master"]["batch"]["pulses"]) == (33000, 22000)


def test_each_of_24_products_has_its_own_density_and_factor():
    products = {
        f"P{i}": {
            "commodity": "refined",
            "density_kg_m3": 700.0 + 9 * i,
            "factor": {**PLANE, "a": 0.99 + i / 1024},
        }
        for i in range(24)
    }
    with running(products=products, rig__product="P0") as rig:
        for name in ("P23", "P8"):
            rig.link.call("select_product", name)
            rig.link.call("reset_batch")
            rig.play([flowing(3)])
            product = products[name]
            expected = expected_totals([flowing(3)], product["density_kg_m3"], product["factor"])
            assert_totals(rig.status()["master"]["batch"], expected)
        rig.power_off()
        assert rig.status()["product"] == "P8"


def test_the_meter_uses_its_own_sensors_and_factor():
    with running(meter__factor=1.002) as rig:
        rig.play([flowing(10)])
        meter = rig.status()["meter"]
    as_master = flowing(10, master_hz=366.9, master_ohm=FLOWING.meter_ohm, master_ma=8.2)
    plane = {"a": 1.002, "b": 0, "c": 0, "flow_l_min": [0, 1]}
    assert_totals(meter, expected_totals([as_master], plane=plane, k_factor=10))


def test_temperature_outside_the_fit_extrapolates_and_is_flagged():
    row = flowing(3, master_ohm=9400 * RTD_STEP_OHM)
    with running(first=row) as rig:
        rig.play([row])
        status = rig.status()
    assert true_celsius(row.master_ohm) > 60
    assert status["alarms"] == ["temperature_outside_fit"]
    assert_totals(status["master"], expected_totals([row]))


def test_a_master_with_no_factor_says_so():
    with running(products__GOA__factor=None) as rig:
        rig.play([flowing(3)])
        status = rig.status()
    assert status["alarms"] == ["master_uncalibrated"]
    assert status["master"]["gross_l"] == status["master"]["under_alarm"]["gross_l"] == 110


def test_sensors_left_out_of_the_rig_file_mean_base_conditions():
    bare = dict.fromkeys(["master__temperature", "master__pressure", "meter__temperature"])
    with running(first=Signals(1), meter__pressure={"fixed_kpa": 300}, **bare) as rig:
        rig.play([Signals(3, master_hz=3000, meter_hz=300)])
        status = rig.status()
    assert status["alarms"] == []
    assert status["master"]["standard_l"] == status["master"]["gross_l"] > 0
    assert (status["meter"]["temperature_c"], status["meter"]["pressure_kpa"]) == (15, 300)


def test_pulses_are_kept_with_no_configuration_and_through_a_push():
    with VirtualRig() as rig:
        assert rig.status()["alarms"] == ["no_configuration"]
        end_ns = rig.start([flowing(6)])
        rig.run(2)
        push(rig.link, rig_file())
        rig.run(1)
        push(rig.link, rig_file(rig__name="Other"))
        rig.target.run_until(end_ns + 200_000_000)
        master = rig.status()["master"]
    assert master["pulses"] == 22000
    assert master["indicated_l"] * 100 + master["under_alarm"]["pulses"] == pytest.approx(
        22000, abs=800
    )


def test_a_rate_that_the_filter_may_clip_raises_an_alarm():
    with running(meter__filter_us=1000) as rig:
        rig.play([flowing(1, meter_hz=240)])
        assert rig.status()["alarms"] == []
        rig.play([flowing(1, meter_hz=260)])
        assert rig.status()["alarms"] == ["meter_pulse_rate"]


@pytest.mark.parametrize("target", ["cpython", "single", "micropython"])
def test_the_published_steam_example_on_the_rig(target):
    row = flowing(5, orifice_ohm=253.9096, dp_ma=4 + 16 * 26.783 / 50)  # 693 K
    alone = {"master": None, "meter": None, "products": None, "rig__product": None}
    with running(target, first=row, orifice={**STEAM, "edition": "1991"}, **alone) as rig:
        rig.play([row])
        status = rig.status()
    orifice = status["orifice"]
    assert (status["alarms"], status["master"]) == ([], None)
    # The example's density is 0.02 % above CoolProp's.
    assert orifice["mass_flow_kg_s"] == pytest.approx(2.8037, rel=2e-4)
    assert orifice["mass_kg"] == pytest.approx(5 * orifice["mass_flow_kg_s"], rel=2e-5)


def test_a_gas_with_gauge_pressure_and_a_square_root_transmitter():
    fluid = {
        "density_kg_m3": 4.0,
        "viscosity_pa_s": 1.8e-5,
        "kappa": 1.4,
        "base_density_kg_m3": 1.25,
    }
    orifice = {
        **STEAM,
        "fluid": fluid,
        "pressure": {"low_kpa": 0, "high_kpa": 1000},
        "dp": {"low_kpa": 0, "high_kpa": 50, "square_root": True},
        "cutoff_kpa": 0.5,
    }
    with running(orifice=orifice) as rig:
        rig.play([flowing(2, dp_ma=12.0)])
        result = rig.status()["orifice"]
        assert result["dp_kpa"] == pytest.approx(12.5)
        assert result["pressure_kpa_abs"] == pytest.approx(501.325)
        assert result["standard_m3"] == pytest.approx(result["mass_kg"] / 1.25)
        for dp_ma in (5.5, 4.0, 3.85):  # under the cut-off, zero, and negative
            rig.play([flowing(1, dp_ma=dp_ma)])
            status = rig.status()
            assert (status["orifice"]["mass_flow_kg_s"], status["alarms"]) == (0, [])


def test_steam_that_falls_to_saturation_goes_on_under_an_alarm():
    wet = flowing(2, orifice_ohm=153.0)  # 138 °C at 400 kPa, where it boils at 143.6 °C
    with running(first=wet, orifice=STEAM) as rig:
        rig.play([wet])
        status = rig.status()
    assert "steam_saturated" in status["alarms"]
    assert status["orifice"]["mass_kg"] == status["orifice"]["under_alarm"]["mass_kg"] > 0

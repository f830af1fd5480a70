"""Sensors, and what a cycle adds to the totals. CTL and CPL are the simulator's own."""

import math
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from caudal_host.sim.plant.truth import ctl_and_cpl
from tests.firmware.by_cycle.stand_ins import load, reading
from tests.firmware.metrology.hand_records import DIESEL
from tests.orifice_cases import section

PLANE = {"a": "1.001", "b": "1e-6", "flow_l_min": ["300", "900"], "temperature_c": ["0", "40"]}
METER = {"k_factor": "100", "compensated": "no", "factors": None, "factor_applied": False}


def transmitter(fallback=None, **changes):
    sensor = load("measuring.sensors").Transmitter("dp", fallback, -1.0)
    usual = {"shunt_ohm": 2.0, "gain": 1.0, "offset_ma": 0.0, "square_root": False}
    vars(sensor).update(usual | changes, low_kpa=100.0, span_kpa=1600.0)
    return sensor


@pytest.mark.parametrize(
    ("loop_ma", "alarm", "is_used"),
    [  # NAMUR NE 43, and 0.25 % inside its saturation levels
        (3.6, "dp_low", False),
        (3.601, "dp_range", True),
        (3.81, "dp_range", True),
        (3.811, None, True),
        (20.449, None, True),
        (20.45, "dp_range", True),
        (20.999, "dp_range", True),
        (21.0, "dp_high", False),
    ],
)
def test_a_loops_current(loop_ma, alarm, is_used):
    sensor = transmitter()
    assert (sensor.ready, sensor.signal, sensor.alarms) == (False, None, ())
    sensor.take(2 * loop_ma)
    assert (sensor.ready, sensor.signal, sensor.alarms) == (True, loop_ma, (alarm,) * bool(alarm))
    assert sensor.value == pytest.approx(100 * (loop_ma - 3) if is_used else -1)


def test_a_calibrated_square_root_and_its_fallback():
    sensor = transmitter(0.0, gain=2.0, offset_ma=1.0, square_root=True)
    for signal_ma, kpa in ((5.5, 500), (1.42, 99.84)):  # 12 and 3.84 mA
        sensor.take(2 * signal_ma)
        assert sensor.value == pytest.approx(kpa)
    sensor.take(None)
    assert (sensor.value, sensor.signal, sensor.alarms) == (0, None, ("dp_absent",))


@pytest.mark.parametrize(
    ("ohm", "fault", "alarm", "t_c"),
    [  # IEC 60751's table ends at 18.52 and 390.48 ohm
        (18.52, None, None, -200),
        (390.48, None, None, 850),
        (18.51, None, "rtd_short", 15),
        (390.49, None, "rtd_open", 15),
        (100, "absent", "rtd_absent", 15),
    ],
)
def test_a_thermometers_resistance(ohm, fault, alarm, t_c):
    sensor = load("measuring.sensors").Thermometer("rtd", None, 15.0)
    sensor.chip = SimpleNamespace(convert=lambda: [7], code=round(100 * ohm), fault=fault)
    vars(sensor).update(ohm_per_step=0.01, zero_code=9999, zero_excess=-1e-4, excess_per_step=1e-4)
    steps = sensor.run()
    assert (next(steps), sensor.ready, next(steps) > 100_000, sensor.ready) == (
        7,
        False,
        True,
        True,
    )
    assert (sensor.value, sensor.signal) == pytest.approx((t_c, None if fault else ohm), abs=0.01)
    assert sensor.alarms == (alarm,) * bool(alarm)


def stream_of(factor=PLANE, product=DIESEL, meter=None):
    """Of 1 L a cycle at 30 °C and 500 kPa; and its totals."""
    pulses = SimpleNamespace(take=lambda _: 100, rate_hz=1000.0, too_fast=False, was_detached=False)
    groups = load("storage.totals").Totals().groups
    stream = load("measuring.liquid_stream").LiquidStream(
        "master", pulses, reading(30.0), reading(500.0), groups
    )
    liquid = load("metrology.products").liquid_of(product, "15C")
    if meter:
        stream.select_rack_meter(liquid, METER | meter)
    else:
        stream.select(liquid, "100", factor)
    return stream, groups


def litres(stream):
    stream.update(0)
    return [each / 1e12 for each in stream.additions[1:]]


def test_a_cycle_follows_each_change_of_its_conditions():
    stream, groups = stream_of()
    for t_c, p_kpa in ((30.0, 500.0), (31.0, 500.0), (31.0, 900.0)):
        stream.temperature.value, stream.pressure.value = t_c, p_kpa
        ctl, cpl = ctl_and_cpl(835, t_c, p_kpa)
        standard_l = 1.0016 * ctl * cpl
        assert litres(stream) == pytest.approx([1, 1.0016, standard_l, 0.835 * standard_l], 1e-8)
        shown = stream.factor_less_one, stream.ctl_less_one, stream.cpl_less_one
        assert shown == pytest.approx((0.0016, ctl - 1, cpl - 1), abs=1e-8)
    assert (stream.flow_l_min, stream.held_flow_l_min) == pytest.approx((600, 600))
    assert (groups["master"].values[0], groups["master_under_alarm"].values[0]) == (300, 0)


@pytest.mark.parametrize("late", ["temperature", "pressure"])
def test_nothing_is_taken_until_both_sensors_are_read(late):
    stream, _ = stream_of()
    assert not stream.ready
    getattr(stream, late).ready = False
    assert (litres(stream), stream.additions[0], stream.ready) == ([0] * 4, 0, False)
    assert (stream.flow_l_min, stream.factor_less_one, stream.alarms + stream.faults) == (0, 0, ())


@pytest.mark.parametrize(
    ("part", "change", "faults", "cautions"),
    [
        ("input", {"too_fast": True}, ("master_pulse_rate",), ()),
        ("input", {"was_detached": True}, ("master_counter_stopped",), ()),
        ("input", {"rate_hz": 1.0}, (), ("flow_outside_fit",)),
        ("input", {"rate_hz": 0.0}, (), ()),
        ("pressure", {"alarms": ("low",)}, ("low",), ()),
        ("pressure", {"value": 10_343.0}, (), ("master_outside_table",)),
        ("temperature", {"value": 41.0}, (), ("temperature_outside_fit",)),
    ],
)
def test_what_passes_under_an_alarm_is_also_totalled_apart(part, change, faults, cautions):
    stream, groups = stream_of()
    vars(getattr(stream, part)).update(change)
    stream.update(0)
    assert (stream.faults, stream.alarms) == (faults, faults + cautions)
    assert groups["master_under_alarm"].values[0] == (100 if faults + cautions else 0)


def test_an_uncalibrated_master_on_lpg_near_its_vapour_pressure():
    stream, _ = stream_of(None, DIESEL | {"commodity": "lpg", "density_kg_m3": "509"})
    assert litres(stream)[1] == 1
    assert stream.alarms == ("master_uncalibrated", "master_near_vapour")


def test_a_masters_table_and_its_slope_in_temperature():
    points = [["500", "1.002"], ["700", "1.004"]]
    stream, _ = stream_of({"points": points, "t0_c": "20", "c": "1e-4"})
    assert litres(stream)[1] == pytest.approx(1.004, abs=1e-9)


def test_a_preset_looks_up_its_factor_at_the_rate_that_it_shows():
    table = [["600", "1.1"], ["700", "1.2"]]
    stream, _ = stream_of(meter={"factors": table, "compensated": "temperature"})
    assert [litres(stream)[1] for _ in range(2)] == pytest.approx([1.1, 1.16])
    assert (stream.ctl_less_one, stream.alarms) == (0, ())
    stream.select_rack_meter(stream.liquid, METER | {"factors": table, "factor_applied": True})
    assert litres(stream)[1:3] == pytest.approx([1, math.prod(ctl_and_cpl(835, 30, 500))])
    stream.select_rack_meter(stream.liquid, METER | {"k_factor": None})
    assert (litres(stream), stream.flow_l_min) == ([0] * 4, 0)


@pytest.mark.parametrize(
    ("found", "totals"),
    [((2, 0, 0), [2, 0, 0, 0]), ((0, 3, 0), [0, 3, 0, 0]), ((0, 0, 100), [0, 0, 100, 10**12])],
)
def test_the_second_pick_ups_findings_are_totalled(found, totals):
    stream, groups = stream_of()
    dual = stream.dual_pulse = SimpleNamespace(alarms=("found",), is_reverse=bool(found[2]))
    dual.missing, dual.extra, dual.reverse = found
    dual.split = lambda pulses: pulses - dual.reverse
    assert litres(stream)[0] == (0 if dual.reverse else 1)
    assert (groups["dual_pulse"].values, stream.alarms) == (totals, ("found",))
    assert stream.flow_l_min == pytest.approx(-600 if dual.reverse else 600)


@pytest.mark.parametrize("base_kg_m3", [None, "0.8"])
def test_an_orifices_flow_holds_from_its_cycle_to_the_next(base_kg_m3):
    table, groups = section(edition="1991"), load("storage.totals").Totals().groups
    table["fluid"]["base_density_kg_m3"] = base_kg_m3
    dp, pressure, temperature = reading(26.783, ready=False), reading(400.0), reading(419.85)
    stream = load("measuring.orifice_stream").OrificeStream(
        table, (dp, pressure, temperature), groups
    )
    assert (stream.ready, stream.alarms) == (False, ())
    stream.update(0)
    dp.ready = True
    stream.update(1_000_000)
    dp.alarms, pressure.alarms, temperature.alarms = ("a",), ("b",), ("c",)
    stream.update(3_000_000)
    dp.value = 0.0
    stream.update(4_000_000)
    stream.update(5_000_000)
    assert stream.alarms[:3] == ("a", "b", "c")
    for name, seconds in (("orifice", 3), ("orifice_under_alarm", 1)):
        nanograms = 2.8037e12 * seconds  # CENAM's example
        expected = [nanograms, nanograms / 0.8 if base_kg_m3 else 0]
        assert groups[name].values == pytest.approx(expected, rel=2e-5)


def test_with_no_rig_file_pulses_are_kept_under_an_alarm():
    counters = {name: Mock(count=0, edge_count=0) for name in ("master", "meter")}
    groups = load("storage.totals").Totals().groups
    metering = load("measuring.metering").Metering(counters, groups)
    metering.inputs["master"].take, metering.inputs["meter"].take = lambda _: 7, lambda _: 0
    metering.count_unconfigured(0)
    assert metering.why_unconfigured == "no_configuration"
    assert groups["master"].values == groups["master_under_alarm"].values == [7, 0, 0, 0, 0]
    assert not metering.erase_loses_pulses()
    metering.inputs["meter"].rate_hz = 1.0
    assert metering.erase_loses_pulses()
    counters["meter"].uses_interrupts = False
    assert not metering.erase_loses_pulses()


def test_each_counter_gets_the_filter_of_its_meter():
    counters = {name: Mock() for name in ("master", "master_b", "meter")}
    metering = load("measuring.metering").Metering(counters, {})
    metering.streams = Mock()
    metering.streams.configuration.base = "15C"
    metering.streams.configuration.master = {"k_factor": "100", "filter_us": "2"}
    metering.select(DIESEL | {"name": "GOA", "factor": PLANE}, {"serial": "A", "filter_us": "90"})
    assert [each.set_filter.call_args[0][0] for each in counters.values()] == [2, 2, 90]
    assert (metering.product, metering.meter) == ("GOA", "A")
    metering.select(None, None)
    assert (metering.product, metering.meter) == (None, None)


def test_the_transmitters_take_turns():
    converter, sensors = Mock(millivolts=24.0, convert=lambda channel: [channel]), []
    sensors += [transmitter(channel=channel) for channel in (3, 1)]
    steps = load("measuring.sensors").Loops(converter, sensors).run()
    assert [next(steps) for _ in range(3)] == [3, 1, 3]
    assert [each.signal for each in sensors] == [12, 12]
    assert load("measuring.sensors").Reading(15.0).ready


def test_an_orifice_is_worked_out_again_when_any_one_reading_moves():
    readings, groups = (
        [reading(20.0), reading(400.0), reading(420.0)],
        load("storage.totals").Totals().groups,
    )
    stream = load("measuring.orifice_stream").OrificeStream(section(), readings, groups)
    stream.update(0)
    stream.meter.update = Mock()
    for moved in readings:
        moved.value += 1
        stream.update(0)
        stream.update(0)
    states = [call.args for call in stream.meter.update.call_args_list]
    assert states == [(21, 400, 420), (21, 401, 420), (21, 401, 421)]

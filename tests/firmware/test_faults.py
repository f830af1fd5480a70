"""Sensors, buses and the firmware's own faults: a named alarm, a fallback, and no lost pulse."""

import math
from pathlib import Path

import pytest

from caudal_host.sim.plant.truth import platinum_ohm
from tests.rigs import FLOWING, SENSORS, events, flowing, running, true_celsius

WARM_C = true_celsius(FLOWING.master_ohm)


def set_attribute(path, value):
    def change(bench, on):
        owner, _, name = path.rpartition(".")
        part = bench.rtds[owner] if owner in bench.rtds else getattr(bench, owner)
        setattr(part, name, value if on else not value)

    return change


def stick(bus):
    return lambda bench, on: (bench.stuck_buses.add if on else bench.stuck_buses.discard)(bus)


def nothing(bench, on):
    pass


SPI_DEAD = [
    "master_pressure_absent",
    "master_rtd_absent",
    "meter_pressure_absent",
    "meter_rtd_absent",
]
FAULTS = [
    (nothing, {"master_ohm": math.inf}, ["master_rtd_open"]),
    (nothing, {"master_ohm": 0.3}, ["master_rtd_short"]),
    (set_attribute("master.force_lead_open", True), {}, ["master_rtd_open"]),
    (set_attribute("master.sense_lead_open", True), {}, ["master_rtd_open"]),
    (set_attribute("master.overvoltage", True), {}, ["master_rtd_frozen"]),
    (set_attribute("master.connected", False), {}, ["master_rtd_absent"]),
    (nothing, {"master_ma": 0.0}, ["master_pressure_low"]),
    (nothing, {"master_ma": 3.6}, ["master_pressure_low"]),
    (nothing, {"master_ma": 21.0}, ["master_pressure_high"]),
    (nothing, {"master_ma": 40.0}, ["master_pressure_high"]),
    (
        set_attribute("loops.connected", False),
        {},
        ["master_pressure_absent", "meter_pressure_absent"],
    ),
    (stick("spi"), {}, SPI_DEAD),
]


@pytest.mark.parametrize(("change", "signals", "alarms"), FAULTS)
def test_a_sensor_fault_is_named_held_totalled_apart_and_recovered_from(change, signals, alarms):
    with running() as rig:
        rig.play([flowing(3)])
        change(rig.bench, True)
        rig.play([flowing(3, **signals)])
        status = rig.status()
        assert status["alarms"] == alarms
        assert status["master"]["temperature_c"] == pytest.approx(WARM_C)
        assert status["master"]["pressure_kpa"] == pytest.approx(400)
        change(rig.bench, False)
        rig.play([flowing(9)])
        status = rig.status()
        assert status["alarms"] == []
        assert status["master"]["pulses"] == 55000
        assert status["master"]["under_alarm"]["pulses"] == pytest.approx(11000, abs=1500)
        for kind in ("alarm", "alarm_cleared"):
            assert (kind, {"name": alarms[0]}) in events(rig)


def test_without_its_resistor_a_broken_sense_lead_goes_unseen():
    """Which is why the parts list has it (MAX31865 datasheet, page 21)."""
    with running() as rig:
        chip = rig.bench.rtds["master"]
        chip.sense_lead_open, chip.has_lead_resistor = True, False
        rig.play([flowing(1, master_ohm=platinum_ohm(35))])
        status = rig.status()
    assert (status["alarms"], status["master"]["temperature_c"]) == ([], pytest.approx(WARM_C))


def test_an_open_switch_is_not_read_before_its_pull_up_has_raised_it():
    with running() as rig:  # which fails if the jumper is misread
        rig.power_off()
        assert events(rig, "sealed") == []


# A transmitter saturates at 3.8 and 20.5 mA (NAMUR NE 43), and a shunt may be 0.1 % out.
@pytest.mark.parametrize(
    ("loop_ma", "is_alarmed"),
    [*((ma, True) for ma in (3.7, 3.8, 3.804, 20.48, 20.5, 20.7)), (3.85, False), (20.4, False)],
)
def test_a_saturated_transmitter_is_alarmed_and_its_reading_used(loop_ma, is_alarmed):
    with running() as rig:
        rig.play([flowing(1, master_ma=loop_ma)])
        status = rig.status()
    assert status["alarms"] == ["master_pressure_range"] * is_alarmed
    assert status["master"]["pressure_kpa"] == pytest.approx((loop_ma - 4) * 100, abs=0.01)


def test_a_configured_fallback_replaces_the_last_good_value():
    with running(
        master__temperature={"r0_ohm": 100, "fallback_c": 0},
        master__pressure={**SENSORS["pressure"], "fallback_kpa": 250},
    ) as rig:
        rig.play([flowing(1, master_ohm=math.inf, master_ma=0)])
        master = rig.status()["master"]
    assert (master["temperature_c"], master["pressure_kpa"]) == (0, 250)


@pytest.mark.parametrize(
    ("change", "alarms"),
    [
        (set_attribute("display.connected", False), ["display_fault"]),
        (stick("display"), ["display_fault"]),
        (set_attribute("clock.connected", False), ["clock_fault"]),
        (set_attribute("clock.is_running", False), ["clock_fault"]),
        (stick("memory"), ["clock_fault", "no_fram"]),
    ],
)
def test_a_failed_part_never_touches_the_measurement(change, alarms):
    with running() as rig:
        change(rig.bench, True)
        rig.play([flowing(9)])
        assert rig.status()["alarms"] == alarms
        change(rig.bench, False)
        rig.play([flowing(9)])
        status = rig.status()
        assert status["alarms"] == []
        assert (status["master"]["pulses"], status["master"]["under_alarm"]["pulses"]) == (66000, 0)
        assert rig.link.call("timing")["late_cycles"] == 0


def test_a_clock_that_has_stopped_gives_no_time_until_it_is_set():
    with running() as rig:
        rig.bench.clock.has_stopped = True
        rig.run(1.2)
        assert (rig.status()["time"], rig.status()["alarms"]) == (None, ["clock_fault"])
        rig.link.call("set_clock", "2028-02-28T23:59:59")
        rig.run(3)
        assert rig.status()["time"].startswith("2028-02-29T00:00:0")
        assert rig.status()["alarms"] == []


@pytest.mark.parametrize("r0_ohm", [100, 1000])
def test_two_points_calibrate_a_channel(r0_ohm):
    gain, offset_ohm = 1.003, 0.002 * r0_ohm
    true = [r0_ohm * 1.0, r0_ohm * 1.4]
    temperature = {
        "r0_ohm": r0_ohm,
        "true_ohm": true,
        "read_ohm": [r * gain + offset_ohm for r in true],
    }
    pressure = {**SENSORS["pressure"], "read_ma": [4.04, 20.2], "true_ma": [4, 20]}
    with running(master__temperature=temperature, master__pressure=pressure) as rig:
        chip = rig.bench.rtds["master"]
        chip.gain, chip.offset_ohm = gain, offset_ohm
        rig.bench.loops.shunts_ohm[0] = 75.75
        for t_c in (-30, 31):
            rig.play([flowing(1, master_ohm=platinum_ohm(t_c, r0_ohm))])
            master = rig.status()["master"]
            assert master["temperature_c"] == pytest.approx(t_c, abs=0.018)  # half a step
            assert master["pressure_kpa"] == pytest.approx(400, abs=0.001)


def test_the_bias_is_off_for_most_of_the_time():
    with running() as rig:
        rig.run(20)
        assert 0.2 < rig.bench.rtds["master"].bias_on_ns / rig.bench.now_ns < 0.4


BREAK = "c = caudal.progress.__self__._state\ndef fail(*arguments): raise KeyError('broken')\n"


@pytest.mark.parametrize("task", ["display", "modbus", "console"])
def test_an_exception_in_the_display_or_a_link_cannot_stop_the_cycle(task):
    with running() as rig:
        rig.link.run(
            BREAK + f"def steps():\n yield 0\n fail()\nc.scheduler.add('{task}', steps, 0)"
        )
        rig.play([flowing(30)])
        status = rig.status()
        assert (status["master"]["pulses"], status["alarms"]) == (110000, ["software_fault"])
        assert events(rig, "software_fault") == [
            (
                "software_fault",
                {"error": f"{task}: KeyError('broken')", "at": "<stdin>, line 2, in fail"},
            )
        ]
        assert rig.target.chip.resets == 0


@pytest.mark.parametrize(
    ("code", "task"),
    [
        ("import time\ntime.sleep(100)", "console"),
        (BREAK + "c.memory.save_totals = fail", "cycle"),
    ],
)
def test_a_stuck_cycle_trips_the_watchdog_and_leaves_its_cause(code, task):
    with running() as rig:
        rig.play([flowing(3)])
        rig.bench.to_console += code.encode() + b"\x04"
        rig.run(7.5)
        assert rig.target.chip.resets == 0
        rig.run(1)
        assert rig.target.chip.resets == 1
        rig.unplug()
        last = events(rig, "power_up")[-1][1]
        assert (last["cause"], last["task"]) == ("watchdog", task)
        assert rig.status()["master"]["pulses"] == 11000


def dual_pulse(rig):
    status = rig.status()
    return {**status["master"]["dual_pulse"], "forward": status["master"]["pulses"]}, status[
        "alarms"
    ]


@pytest.mark.parametrize("rate_hz", [0.7, 7.3, 3667.1, 91_337.0])
def test_healthy_pick_ups_raise_nothing(rate_hz):
    with running(master__dual_pulse=True) as rig:
        for _ in range(3):
            rig.play([flowing(7.31, master_hz=rate_hz)])
        counts, alarms = dual_pulse(rig)
    assert (counts["missing_pulses"], counts["extra_pulses"], counts["reverse_pulses"]) == (0, 0, 0)
    assert "pulse_mismatch" not in alarms


@pytest.mark.parametrize(
    ("slip", "key"), [(1, "extra_pulses"), (-1, "missing_pulses"), (-7, "missing_pulses")]
)
def test_a_single_missing_or_extra_pulse_is_counted_and_alarmed(slip, key):
    with running(master__dual_pulse=True) as rig:
        rig.bench.hold(flowing(1, master_hz=3667.13))
        rig.run(5)
        rig.bench.trains["master_pulse"].slip(slip)
        rig.run(4)
        counts, alarms = dual_pulse(rig)
        assert (counts[key], counts["missing_pulses"] + counts["extra_pulses"]) == (abs(slip),) * 2
        assert alarms == ["pulse_mismatch"]
        rig.run(6)
        assert dual_pulse(rig)[1] == []


@pytest.mark.parametrize("rate_hz", [3, 2000])
def test_reverse_flow_stays_out_of_the_forward_total(rate_hz):
    with running(master__dual_pulse=True) as rig:
        rig.play(
            [
                flowing(10, master_hz=rate_hz),
                flowing(1, master_hz=0),
                flowing(4, master_hz=-rate_hz),
            ]
        )
        assert rig.status()["master"]["flow_l_min"] == pytest.approx(-0.6 * rate_hz, rel=1e-4)
        assert "reverse_flow" in dual_pulse(rig)[1]
        rig.play([flowing(1, master_hz=0), flowing(10, master_hz=rate_hz)])
        counts, alarms = dual_pulse(rig)
    assert counts == {
        "forward": 20 * rate_hz,
        "reverse_pulses": 4 * rate_hz,
        "reverse_l": 0.04 * rate_hz,
        "missing_pulses": 0,
        "extra_pulses": 0,
    }
    assert "reverse_flow" not in alarms


@pytest.mark.parametrize("stops_after_s", [1.0, 1.00025])  # with B low, and with B high
def test_a_dead_second_pick_up_never_stops_the_total(stops_after_s):
    with running(master__dual_pulse=True) as rig:
        rig.play(
            [flowing(stops_after_s, master_hz=2000), flowing(6, master_hz=2000, master_b_hz=0)]
        )
        counts, alarms = dual_pulse(rig)
    assert counts["forward"] == pytest.approx(14000, abs=1)  # the edge at which B stuck
    assert counts["extra_pulses"] == pytest.approx(12000, abs=3)
    assert alarms == ["pulse_mismatch"]


def test_a_pulse_on_both_pick_ups_at_once_goes_unseen_as_the_manual_says():
    with running(master__dual_pulse=True) as rig:
        rig.play([flowing(1, master_hz=2000)])
        for terminal in ("master_pulse", "master_b_pulse"):
            rig.bench.trains[terminal].slip(1)
        rig.play([flowing(1, master_hz=2000)])
        counts, alarms = dual_pulse(rig)
    assert (counts["forward"], alarms) == (4001, [])
    manual = (Path(__file__).parents[2] / "docs/reference/measuring.md").read_text("utf-8")
    assert "on both channels at once" in manual and "level B" not in manual

"""The ESP32 board files on the PCNT model. The true counts and times are the bench's."""

import pytest

from caudal_host.device.firmware_files import board_path
from caudal_host.device.link import Refusal
from caudal_host.sim.virtual_rig import VirtualRig
from tests.flashable import ESP32, audit_trail
from tests.rigs import FLOWING, events, flowing, rig_file, running


def counters_of(rig):
    return rig.target.sandbox.load("caudal").progress.__self__._state.metering.counters


def pulses(rig):
    status = rig.status()
    return status["master"]["pulses"], status["meter"]["pulses"]


@pytest.mark.parametrize(
    ("board", "target"), [("esp32", "cpython"), ("esp32s3", "cpython"), ("esp32", "micropython")]
)
def test_every_pulse_is_counted_across_the_units_limit(board, target):
    with running(target, board_file=board_path(board)) as rig:
        rig.play([flowing(2, master_hz=50_000, meter_hz=17_000)])
        assert pulses(rig) == (100_000, 34_000)
        rig.bench.hold(flowing(1, master_hz=50_000))
        rig.run(0.4)
        status = rig.status()
        assert status["master"]["flow_l_min"] == pytest.approx(30_000, rel=3e-4)
        assert "master_pulse_rate" not in status["alarms"]


def test_a_slow_meter_gives_its_rate():
    with running(board_file=ESP32) as rig:
        rig.play([flowing(4, meter_hz=2.5)])
        assert pulses(rig)[1] == 10
        assert rig.status()["meter"]["flow_l_min"] == pytest.approx(15, rel=0.01)


def test_a_rate_that_an_erase_could_hide_raises_the_alarm():
    with running(board_file=ESP32) as rig:
        rig.play([flowing(0.5, master_hz=70_000)])
        assert "master_pulse_rate" in rig.status()["alarms"]


@pytest.mark.parametrize(("stall_s", "lost"), [(0.4, 0), (0.7, 32_767)])
def test_a_stall_loses_nothing_or_is_alarmed(stall_s, lost):
    with running(board_file=ESP32) as rig:
        rig.bench.hold(flowing(1, master_hz=60_000))
        rig.run(0.5)
        rig.bench.now_ns += round(stall_s * 1e9)
        rig.play([flowing(0.3, master_hz=60_000)])
        master = rig.status()["master"]
        assert master["pulses"] == rig.bench.rises("master_pulse")[0] - lost
        assert (b"master_pulse_rate" in audit_trail(rig)) == bool(lost)


def test_reverse_flow_stays_out_of_the_total():
    with running(board_file=ESP32, master__dual_pulse=True) as rig:
        rig.play([flowing(1, master_hz=1000), flowing(0.3, master_hz=0)])
        assert "pulse_mismatch" not in rig.status()["alarms"]
        rig.play([flowing(0.5, master_hz=-1000)])
        assert pulses(rig)[0] == 1000
        assert "reverse_flow" in rig.status()["alarms"]


def test_a_filter_beyond_the_hardware_is_refused():
    with pytest.raises(Refusal, match="filter_us"), running(board_file=ESP32, meter__filter_us=50):
        pass


def test_the_watchdogs_mark_outlives_a_reset():
    with running(board_file=ESP32) as rig:
        board = rig.target.sandbox.load("board")
        board.leave_mark(9)
        assert (board.last_mark(), rig.target.chip.last_mark()) == (9, 9)


def edge_errors_us(rate_hz, seconds, filter_us=2):
    """How late each time is that the meter's counter gives, against the edge that it names."""
    with running(board_file=ESP32, meter__filter_us=filter_us) as rig:
        counter, start_ns = counters_of(rig)["meter"], rig.bench.now_ns
        rig.bench.hold(flowing(1, meter_hz=rate_hz))
        errors_us = {}
        for _ in range(round(seconds * 10)):
            rig.run(0.1)
            true_us = start_ns / 1000 + counter.edge_count / rate_hz * 1e6
            errors_us[counter.edge_count] = counter.edge_us - true_us
        errors_us.pop(0, None)
        return list(errors_us.values())


@pytest.mark.parametrize(("rate_hz", "filter_us"), [(7.3, 2), (366.9, 2), (366.9, 12), (3667, 2)])
def test_an_edges_time_is_late_by_less_than_a_period(rate_hz, filter_us):
    errors_us = edge_errors_us(rate_hz, 8, filter_us)
    assert len(errors_us) > 50
    assert min(errors_us) > -filter_us - 3 and max(errors_us) < 1e6 / rate_hz
    assert sorted(errors_us)[len(errors_us) // 2] < 10


def test_a_glitch_that_the_unit_ignores_does_not_move_the_edges_time():
    with running(board_file=ESP32) as rig:
        rig.play([flowing(1, meter_hz=5)])
        rig.run(0.2)
        counter = counters_of(rig)["meter"]
        before = counter.edge_count, counter.edge_us
        pin = counter._timed_pin
        pin._interrupt.handler(pin)
        rig.run(0.2)
        assert (counter.edge_count, counter.edge_us) == before


def test_a_proving_agrees_with_the_ideal_counters():
    factors = []
    for board_file in (None, ESP32):
        with running(board_file=board_file) as rig:
            rig.bench.hold(FLOWING)
            rig.link.call("prove", 3, 200)
            rig.run(30)
            factors.append(rig.link.call("progress")["factor"])
    # Within one of the meter's 2000 pulses, by the bound above; and in fact much closer.
    assert factors[1] == pytest.approx(factors[0], abs=0.25 / 2000)


@pytest.mark.parametrize("release", [(1, 26), (1, 29)])
@pytest.mark.parametrize(
    ("bus", "alarms"), [("display", ["display_fault"]), ("memory", ["clock_fault", "no_fram"])]
)
def test_a_stuck_bus_costs_no_cycle_on_either_i2c_driver(release, bus, alarms):
    with VirtualRig(board_file=ESP32) as rig:
        rig.target.chip.release = release
        rig.set_up(rig_file(), FLOWING)
        rig.bench.stuck_buses.add(bus)
        rig.play([flowing(3)])
        assert rig.status()["alarms"] == alarms
        rig.bench.stuck_buses.clear()
        rig.play([flowing(3)])
        assert (rig.status()["alarms"], pulses(rig)[0]) == ([], 22000)
        assert (rig.link.call("timing")["late_cycles"], rig.target.chip.resets) == (0, 0)


def test_a_restart_is_not_logged_as_a_power_cut():
    with running(board_file=ESP32) as rig:
        rig.bench.to_console += b"import machine; machine.reset()\x04"
        rig.run(1)
        rig.unplug()
        assert [details["cause"] for _, details in events(rig, "power_up")] == ["power", "reset"]

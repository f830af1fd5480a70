"""The pin-interrupt counter on the desktop model: hard as on rp2, and soft as on an ESP32."""

import ast

import pytest

from caudal_host.device.firmware_files import board_path
from caudal_host.device.link import Refusal
from caudal_host.sim.targets.pico_script import blank_pico
from caudal_host.sim.targets.virtual_link import virtual_link
from tests.flashable import audit_trail, desktop_board, plug_in
from tests.rigs import flowing, running, write_rig

HARD = board_path("pico_irq")


@pytest.fixture(params=["RP2040", "ESP32C6"])
def board_file(request, tmp_path):
    return for_chip(request.param, tmp_path)


def for_chip(chip, folder):
    path = folder / "mine.py"
    path.write_text(HARD.read_text("utf-8").replace("RP2040", chip).replace("pico_irq", "mine"))
    return path


def test_a_users_copy_is_flashed_and_counts(caudal, monkeypatch, tmp_path):
    board_file = for_chip("RP2350", tmp_path)
    board_file.write_text(board_file.read_text(), encoding="utf-8-sig", newline="\r\n")
    plain = tmp_path / "plain.py"
    plain.write_text(board_file.read_text(encoding="utf-8-sig"))
    with desktop_board(board_file=plain) as rig:
        rig.target.implementation._machine = "Raspberry Pi Pico2 with RP2350"
        plug_in(monkeypatch, rig)
        rig_file = write_rig(tmp_path / "rig.toml")
        assert caudal("flash", "--board", board_file, rig_file, "--port", "COM7").status == 0
        rig.play([flowing(2, master_hz=90, meter_hz=9)])
        status = rig.status()
        assert status["rig"]["board"] == "mine"
        assert (status["master"]["pulses"], status["meter"]["pulses"]) == (180, 18)


@pytest.mark.parametrize(
    ("chip", "filter_us", "under_hz", "over_hz"),
    [
        ("RP2040", 2, 2000, 2030),
        ("RP2040", 5000, 49, 52),
        ("ESP32C6", 2, 95, 110),
        ("ESP32C6", 2, 95, 5000),
        ("ESP32C6", 5000, 9, 12),
    ],
)
@pytest.mark.parametrize("is_alarmed", [False, True])
def test_the_alarm_is_raised_above_the_ceiling(
    tmp_path, chip, filter_us, under_hz, over_hz, is_alarmed
):
    rate_hz = over_hz if is_alarmed else under_hz
    with running(board_file=for_chip(chip, tmp_path), meter__filter_us=filter_us) as rig:
        rig.play([flowing(1, master_hz=0, meter_hz=rate_hz)])
        status = rig.status()
        assert ("meter_pulse_rate" in status["alarms"]) == is_alarmed
        assert is_alarmed or status["meter"]["pulses"] == rate_hz


def test_a_stall_that_overflows_the_soft_queue_is_alarmed(tmp_path):
    with running(board_file=for_chip("ESP32C6", tmp_path)) as rig:
        rig.bench.hold(flowing(1, master_hz=50, meter_hz=0))
        rig.run(1)
        rig.bench.now_ns += 400_000_000  # the longest flash erase
        rig.play([flowing(0.2, master_hz=50, meter_hz=0)])
        assert rig.status()["master"]["pulses"] < rig.bench.rises("master_pulse")[0]
        assert b"master_pulse_rate" in audit_trail(rig)


@pytest.mark.parametrize(("rate_hz", "loses"), [(2000, True), (10, False)])
def test_the_shortest_erase_is_alarmed_if_it_can_lose_a_pulse(rate_hz, loses):
    with running(board_file=HARD) as rig:
        rig.bench.hold(flowing(1, master_hz=rate_hz, meter_hz=0))
        rig.run(1)
        rig.target.chip.erase_ns = 45_000_000
        rig.target.chip.stall_for_erase()
        rig.target.chip.erase_ns = 0
        rig.play([flowing(0.2, master_hz=rate_hz, meter_hz=0)])
        assert (rig.status()["master"]["pulses"] < rig.bench.rises("master_pulse")[0]) == loses
        assert (b"master_pulse_rate" in audit_trail(rig)) == loses


def test_a_bouncing_contact_counts_once(board_file):
    with running(board_file=board_file, meter__filter_us=5000) as rig:
        # Five bounces within 2.25 ms at each closing and each opening, and 80 ms of quiet between.
        bounce, quiet = flowing(0.00225, meter_hz=2000), flowing(0.08, meter_hz=0)
        rig.play([flowing(0.00035, meter_hz=2000), quiet] + [bounce, quiet] * 20)
        assert rig.bench.rises("meter_pulse")[0] == 90
        assert rig.status()["meter"]["pulses"] == 10


def test_the_count_wraps_without_a_jump(board_file):
    with running(board_file=board_file) as rig:
        sandbox = rig.target.sandbox
        del sandbox.modules["caudal.drivers.irq_counter"]  # the rig's copy has no constructor now
        kind = sandbox.load("caudal.drivers.irq_counter").IrqCounter
        counter = kind(sandbox.load("machine").Pin(13))
        counter._count = 2**30 - 3
        rig.play([flowing(0.1, master_hz=50)])
        counter.read()
        assert counter.count == 2


def test_a_second_pick_up_is_refused(board_file):
    refused = pytest.raises(Refusal, match="no counter")
    with refused, running(board_file=board_file, master__dual_pulse=True):
        pass


FAILING_HANDLER = """
from time import sleep_ms
from machine import Pin
from caudal.drivers import irq_counter

counter = irq_counter.IrqCounter(Pin(12, Pin.IN))

def look(milliseconds):
    counter.read()
    before = counter.count
    sleep_ms(milliseconds)
    counter.read()
    return counter.count - before, counter.was_detached, counter.masked_us

def fail():
    ticks_us, irq_counter.ticks_us = irq_counter.ticks_us, None
    sleep_ms(15)
    irq_counter.ticks_us = ticks_us
"""


@pytest.mark.pico
@pytest.mark.usefixtures("pico")
def test_on_the_pico_image_an_exception_detaches_the_handler_and_reading_mends_it():
    target = blank_pico()
    link = virtual_link(target)
    link.run(FAILING_HANDLER)
    target.bench.hold(flowing(1, master_hz=2000, meter_hz=0))
    pulses = pytest.approx(60, abs=2)  # sleep_ms is good to a millisecond
    assert ast.literal_eval(link.run("print(look(30))")) == (pulses, False, 0)
    assert "Uncaught exception" in link.run("fail()")
    assert ast.literal_eval(link.run("print(look(30))"))[:2] == (pulses, True)
    link.run("counter.masked_us = 0")  # the timer's handler failed too, and must be back
    assert ast.literal_eval(link.run("print(look(30))"))[2] == 0


def test_a_detached_handler_is_alarmed_and_attached_again():
    with running(board_file=HARD) as rig:
        rig.bench.hold(flowing(1, master_hz=2000))
        rig.run(1)
        counter = rig.target.sandbox.load("caudal").progress.__self__._state.metering.counters[
            "meter"
        ]
        counter._interrupt.handler = lambda _pin: 1 / 0
        rig.run(0.3)
        before = rig.status()["meter"]["pulses"]
        rig.run(1)
        assert rig.status()["meter"]["pulses"] - before > 300
        assert b"meter_counter_stopped" in audit_trail(rig)


def test_the_rigs_own_writes_wait_for_the_flow_to_stop():
    with running(board_file=HARD) as rig:
        rig.run(3)
        rig.target.chip.erase_ns = 45_000_000
        rig.play([flowing(8, master_hz=1000, meter_hz=100)])  # slow enough for an alarm
        status = rig.status()
        assert (status["master"]["pulses"], status["alarms"]) == (8000, ["flow_outside_fit"])
        rig.run(3)
        assert rig.status()["rig"]["events"] > status["rig"]["events"]

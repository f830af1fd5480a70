"""The pin-interrupt counter, in the board file that the manual shows."""

import re
from pathlib import Path

import pytest

from caudal_host.device.link import Refusal
from tests.flashable import audit_trail, desktop_board, plug_in
from tests.rigs import flowing, running, write_rig

MANUAL = Path(__file__).parents[2] / "docs" / "hardware.md"


@pytest.fixture
def board_file(tmp_path):
    path = tmp_path / "pico2.py"
    (source,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    path.write_text(source, encoding="utf-8")
    return path


def test_the_manuals_board_file_is_flashed_and_counts(board_file, caudal, monkeypatch, tmp_path):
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
        assert status["rig"]["board"] == "pico2"
        assert (status["master"]["pulses"], status["meter"]["pulses"]) == (180, 18)


@pytest.mark.parametrize(
    ("filter_us", "rate_hz", "is_alarmed"),
    [(2, 95, False), (2, 110, True), (2, 5000, True), (5000, 9, False), (5000, 12, True)],
)
def test_the_alarm_is_raised_above_the_ceiling(board_file, filter_us, rate_hz, is_alarmed):
    with running(board_file=board_file, meter__filter_us=filter_us) as rig:
        rig.play([flowing(1, master_hz=0, meter_hz=rate_hz)])
        status = rig.status()
        assert ("meter_pulse_rate" in status["alarms"]) == is_alarmed
        assert is_alarmed or status["meter"]["pulses"] == rate_hz


def test_a_stall_that_loses_pulses_is_alarmed_below_the_ceiling(board_file):
    with running(board_file=board_file) as rig:
        rig.bench.hold(flowing(1, master_hz=50, meter_hz=0))
        rig.run(1)
        rig.bench.now_ns += 400_000_000  # the longest flash erase
        rig.play([flowing(0.2, master_hz=50, meter_hz=0)])
        assert rig.status()["master"]["pulses"] < rig.bench.rises("master_pulse")[0]
        assert b"master_pulse_rate" in audit_trail(rig)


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

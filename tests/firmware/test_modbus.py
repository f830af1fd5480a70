"""The server on a virtual rig's pair. Codes and silences are the Modbus specifications'."""

import random
import struct

import pytest

from caudal_host.device.configuring import push
from caudal_host.sim.virtual_rig import VirtualRig
from tests.flashable import ESP32
from tests.modbus_client import (
    exchange,
    framed,
    listen,
    read_map,
    read_pdu,
    timed_exchange,
)
from tests.rigs import FLOWING, flowing, rig_file, running

ASK = read_pdu(4, 2)
ANSWER = b"\3\4" + (123456789).to_bytes(4)
RESET_BATCH, START, ABORT = (read_pdu(81, command, 6) for command in (1, 2, 3))


@pytest.fixture(scope="module")
def rig():
    with running(modbus__writable=True) as rig:
        rig.run(8)  # until the events of the first start are all logged
        yield rig


def events(rig):
    return rig.link.call("identity")["events"]


@pytest.mark.parametrize(
    ("request_hex", "code"),
    [
        ("01 0000 0001", 1),
        ("11", 1),
        ("2b 0e 01 00", 1),
        ("17 0000 0001 0050 0001 02 0001", 1),
        ("03 0000 0000", 3),
        ("04 0000 007e", 3),
        ("03 ffff 007e", 3),
        ("03 03e7 0002", 2),
        ("04 ffff 0001", 2),
        ("06 0064 0000", 2),
        ("06 0052 0001", 2),
        ("10 0051 0002 04 0001 0000", 2),
        ("10 0050 0000 00", 3),
        ("10 0050 0002 02 0001", 3),
        ("06 0050 0003", 3),
        ("10 0050 0002 04 0001 0004", 3),
        ("06 0051 0003", 4),
    ],
)
def test_a_refused_request_gets_its_exception_and_changes_nothing(rig, request_hex, code):
    pdu, before = bytes.fromhex(request_hex), events(rig)
    assert exchange(rig, pdu) == bytes((pdu[0] | 128, code))
    assert events(rig) == before


def test_writing_is_off_by_default():
    with running() as rig:
        assert exchange(rig, read_pdu(80, 1, 6)) == b"\x86\1"
        assert exchange(rig, bytes.fromhex("10 0050 0001 02 0001")) == b"\x90\1"
        assert exchange(rig, read_pdu(80, 1, 6), address=0) is None
        assert rig.status()["product"] == "GOA"


def test_writes_do_what_the_buttons_do():
    with running(modbus__writable=True) as rig:
        rig.bench.closed_switches.add("seal")
        rig.play([flowing(1)])
        both = bytes.fromhex("10 0050 0002 04 0001 0001")
        assert exchange(rig, both) == both[:5]
        status = rig.status()
        assert (status["product"], status["master"]["batch"]["pulses"]) == ("GNA", 0)
        assert status["master"]["pulses"] > 3600
        assert exchange(rig, START) == START
        assert exchange(rig, START) == exchange(rig, read_pdu(80, 2, 6)) == b"\x86\6"
        assert exchange(rig, ABORT) == ABORT
        rig.run(2)
        last = read_map(rig, 520, 6)
        assert (last["last.number"], last["last.verdict"], last["last.factor"]) == (1, 2, None)


def test_a_broadcast_is_carried_out_in_silence():
    with running(modbus__writable=True) as rig:
        assert exchange(rig, read_pdu(80, 1, 6), address=0) is None
        assert exchange(rig, ASK, address=0) is None
        assert rig.status()["product"] == "GNA"
        rig.bench.rs485.send(framed(read_pdu(80, 2, 6), 0))
        assert exchange(rig, read_pdu(80, 1)) == b"\3\2\0\2"


def test_reads_go_on_and_writes_are_refused_while_the_console_prints():
    with running(modbus__writable=True) as rig:
        rig.status()
        rig.bench.console_room = 200
        rig.bench.to_console += b"for _ in range(99): print('x' * 99)\x04"
        rig.run(0.3)
        assert exchange(rig, ASK) == ANSWER
        assert exchange(rig, read_pdu(80, 1, 6)) == b"\x86\6"
        rig.bench.console_room = None
        rig.run(3)
        assert read_map(rig, 740, 20)["product"] == "GOA"


def test_the_next_good_request_is_answered_after_any_traffic(rig):
    chance, line = random.Random(9), rig.bench.rs485
    rubbish = (
        lambda: chance.randbytes(chance.randrange(1, 700)),
        lambda: framed(ASK)[: chance.randrange(1, 8)],
        lambda: framed(ASK)[:-1] + b"\xff",
        lambda: framed(ASK, 2) + framed(b"\3\x08" + framed(RESET_BATCH), 2),
        lambda: framed(b"\3\xfa" + chance.randbytes(250), 2)[: chance.randrange(3, 256)],
    )
    before = events(rig)
    for _ in range(150):
        rig.run(chance.random() / 50)
        line.send(chance.choice(rubbish)())
        line.send(framed(ASK), chance.choice((0, 4, 10, 60)) * line.character_ns)
        assert listen(rig) == framed(ANSWER)
    assert (events(rig), rig.status()["alarms"]) == (before, [])


def test_any_pdu_gets_a_proper_reply_or_none():
    chance = random.Random(8)
    with running(modbus__writable=True) as rig:
        for _ in range(200):
            start, count = chance.choice((80, 81, chance.randrange(1100))), chance.randrange(4)
            data = struct.pack(f">{count}H", *(chance.randrange(5) for _ in range(count)))
            function = chance.choice((3, 4, 6, 16, 16, chance.randrange(1, 128)))
            pdu = read_pdu(start, chance.choice((count, chance.randrange(130))), function)
            reply = exchange(rig, pdu + bytes((2 * count,)) + data if function == 16 else pdu)
            assert reply[0] & 127 == function
        for pdu in (b"\3", b"\3\0\0\0", ASK + b"\1", b"\x10\0\x50", b"\x83\2", ANSWER):
            assert exchange(rig, pdu) is None
        assert "software_fault" not in rig.status()["alarms"]


def test_a_request_that_the_client_has_given_up_is_not_answered(rig):
    line, before = rig.bench.rs485, events(rig)
    line.send(framed(RESET_BATCH))
    line.send(framed(ASK, 2), 2 * line.character_ns)
    assert listen(rig) == b""
    line.send(framed(RESET_BATCH))
    rig.bench.now_ns += 700_000_000  # as in a flash erase
    assert listen(rig) == b""
    assert events(rig) == before
    assert exchange(rig, ASK) == ANSWER


def test_the_echo_of_a_write_is_not_a_new_request(rig):
    line, pdu = rig.bench.rs485, read_pdu(81, 0, 6)
    send = line.rig_write
    line.rig_write = lambda data: (line.send(data), send(data))
    try:
        assert exchange(rig, pdu) == pdu
        assert listen(rig) == b""
        assert exchange(rig, pdu) == pdu
    finally:
        del line.rig_write


@pytest.mark.parametrize(
    ("baud", "parity", "stop_bits", "bits"),
    [(1200, "odd", 2, 12), (9600, "none", 1, 10), (19200, "even", 1, 11), (115200, "none", 2, 11)],
)
@pytest.mark.parametrize("board_file", [None, ESP32], ids=["hard timer", "no timer"])
def test_timing_holds_across_a_tick_wrap(baud, parity, stop_bits, bits, board_file):
    chance = random.Random(baud)
    settings = {"baud": baud, "parity": parity, "stop_bits": stop_bits, "address": 247}
    with VirtualRig(board_file=board_file) as rig:
        rig.target.chip.first_tick_us = 2**30 - 3_000_000
        rig.set_up(rig_file(modbus=settings), FLOWING)
        rig.bench.hold(FLOWING)
        assert rig.bench.rs485.character_ns == bits * 10**9 // baud
        assert rig.target.ticks_us() < 2**30
        while rig.target.ticks_us() < 2**30 + 3_000_000:
            count = chance.randrange(1, 126)
            reply, delay_ms, release_ms = timed_exchange(rig, read_pdu(0, count), 247)
            assert len(reply) == 2 + 2 * count
            assert max(3.5 * 11_000 / baud, 1.75) <= delay_ms < (50 if baud > 1200 else 75)
            # The model's timer waits for a transfer to end, and an ESP32 for a cycle.
            assert 0 <= release_ms < 4
        assert exchange(rig, ASK, 1) is None


def test_a_late_timer_neither_holds_the_pin_nor_costs_the_next_request():
    with running() as rig:
        rig.bench.rs485.character_ns //= 3  # so each reply ends long before its timer
        for count in range(5, 60):
            reply, _, release_ms = timed_exchange(rig, read_pdu(0, count))
            assert len(reply) == 2 + 2 * count
            assert release_ms < 15


def test_constant_polling_loses_no_pulse_and_mixes_no_cycles():
    with running(modbus__baud=115200) as rig:
        rig.bench.play([flowing(10, master_hz=5000, meter_hz=5000)], rig.bench.now_ns)
        end_ns, seen = rig.bench.now_ns + 10.3e9, set()
        while rig.bench.now_ns < end_ns:
            values = read_map(rig, 100, 120)
            assert values["master.pulses"] == values["master.batch.pulses"]
            assert values["master.indicated_l"] == 10 * values["master.pulses"]
            seen.add(values["master.pulses"])
        assert len(seen) > 95
        assert values["master.pulses"] == values["meter.pulses"] == 50_000
        assert rig.link.call("timing")["late_cycles"] == 0


@pytest.mark.parametrize("board_file", [None, ESP32], ids=["hard timer", "no timer"])
def test_a_new_configuration_takes_effect_and_never_leaves_the_pin_high(board_file):
    with running(board_file=board_file) as rig:
        push(rig.link, rig_file(modbus={"address": 9, "baud": 1200}))
        rig.run(0.1)
        assert (exchange(rig, ASK), exchange(rig, ASK, 9)) == (None, ANSWER)
        rig.bench.rs485.send(framed(read_pdu(0, 125), 9))
        rig.run(0.2)
        assert rig.bench.rs485.driving
        push(rig.link, rig_file(modbus__enabled=False))
        assert not rig.bench.rs485.driving
        listen(rig)
        assert exchange(rig, ASK) is None


def test_an_esp32_answers_ten_thousand_requests_and_goes_on_measuring():
    with running(board_file=ESP32, modbus__baud=115200) as rig:
        rig.bench.hold(FLOWING)
        rig.run(1)
        for _ in range(10_000):
            reply, _, release_ms = timed_exchange(rig, ASK)
            assert reply == ANSWER and release_ms < 4
        rig.play([flowing(0.2)])
        status = rig.status()
        assert status["master"]["pulses"] == rig.bench.rises("master_pulse")[0]
        assert (status["alarms"], rig.link.call("timing")["late_cycles"]) == ([], 0)


LONG_STEPS = """
import time
ran = []
def steps():
    while True:
        ran.append(time.sleep_ms(40))
        yield 0
caudal.progress.__self__._state.scheduler.add("display", steps, 45_000)
"""


def test_without_a_timer_long_steps_wait_for_the_reply_but_are_not_starved():
    with running(board_file=ESP32) as rig:
        rig.bench.hold(FLOWING)
        rig.link.run(LONG_STEPS)
        rig.run(1)
        for count in range(1, 126, 2):
            assert timed_exchange(rig, read_pdu(0, count))[2] < 4
            assert read_map(rig, 0, 40)["master.flow_l_min"] == pytest.approx(2200, rel=0.01)
        assert int(rig.link.run("print(len(ran))")) > 60


@pytest.mark.parametrize("stray", [b"\0", b"\xff"])
def test_a_stray_byte_at_any_moment_after_a_request_costs_no_reply(rig, stray):
    line = rig.bench.rs485
    for gap_us in range(0, 15_000, 250):
        line.send(framed(ASK), 4 * line.character_ns)
        line.send(stray, 1000 * gap_us)
        assert listen(rig) == framed(ANSWER)


@pytest.mark.parametrize(
    ("written", "modbus", "bits"),
    [
        (2, {"parity": "none"}, 11),
        (1, {"parity": "none"}, 10),  # as released
        (2, {"parity": "none", "stop_bits": 1}, 10),
        (2, {}, 11),
    ],
)
def test_with_no_parity_a_character_has_two_stop_bits(written, modbus, bits):
    with running(format=written, modbus=modbus) as rig:
        assert exchange(rig, ASK) == ANSWER
        assert rig.bench.rs485.character_ns == bits * 10**9 // 19200

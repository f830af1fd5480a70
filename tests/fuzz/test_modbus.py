"""Any burst on the pair gets the reply that the manual gives, or silence. The CRC is pymodbus's."""

import struct

from hypothesis import given, note

from tests.fuzz.mutating import DICE, examples, spoilt_bytes
from tests.fuzz.sealed_rig import sealed_rig
from tests.modbus_client import framed, listen
from tests.rigs import FLOWING

_WORDS = 0, 1, 2, 79, 80, 81, 82, 125, 126, 875, 999, 1000, 65535


def request_pdu(dice):
    start, count = (dice.choice((dice.choice(_WORDS), dice.randrange(most))) for most in (999, 126))
    target = dice.choice((80, 80, 81, 81, start))
    values = [dice.randrange(5) for _ in range(dice.randrange(4))]
    listed = len(values) + (dice.random() < 0.2)
    valid = dice.choice(
        (
            struct.pack(">BHH", dice.choice((3, 4)), start, count),
            struct.pack(">BHH", 6, target, dice.randrange(5)),
            struct.pack(f">BHHB{len(values)}H", 16, target, listed, 2 * len(values), *values),
        )
    )
    noise = dice.randbytes(dice.choice((1, 5, 253)))
    return dice.choice((*[valid] * 4, spoilt_bytes(dice, valid)[:253], noise))


def traffic(dice):
    """What is heard between two silences."""
    frames = [framed(request_pdu(dice), dice.choice((1, 1, 1, 1, 0, 2))) for _ in range(3)]
    if dice.random() < 0.6:
        return frames[0]
    parts = *frames, *frames, spoilt_bytes(dice, frames[0]), b"\0", b"\xff"
    return b"".join(dice.choices(parts, k=dice.randint(1, 3)))


def is_request(frame):
    """To this rig, whole, and with the length that the specification gives its function."""
    if len(frame) < 4 or frame != framed(frame[1:-2]) or not 0 < frame[1] < 128:
        return False
    lengths = {3: 8, 4: 8, 6: 8, 16: 9 + sum(frame[6:7])}
    return len(frame) == lengths.get(frame[1], len(frame))


def allowed(pdu):
    """How a reply may begin, and its length, by the manual's table of exceptions."""

    def refusals(*codes):
        return [(bytes((pdu[0] | 128, code)), 2) for code in codes]

    if pdu[0] not in (3, 4, 6, 16):
        return refusals(1)
    start, count = struct.unpack(">HH", pdu[1:5])
    if pdu[0] in (3, 4):
        if not 1 <= count <= 125:
            return refusals(3)
        return (
            refusals(2) if start + count > 1000 else [(bytes((pdu[0], 2 * count)), 2 + 2 * count)]
        )
    if pdu[0] == 16 and (count == 0 or pdu[5] != 2 * count):
        return refusals(3)
    values = dict(
        enumerate([count] if pdu[0] == 6 else struct.unpack(f">{count}H", pdu[6:]), start)
    )
    if not set(values) <= {80, 81}:
        return refusals(2)
    if values.get(80, 0) > 2 or values.get(81, 0) > 3:
        return refusals(3)
    return [(pdu[:5], 5), *refusals(4, 6)]


def hold_session(target, dice):
    with sealed_rig(target) as rig:
        rig.bench.hold(FLOWING)
        line = rig.bench.rs485
        for _ in range(100):
            burst = traffic(dice)
            note(burst.hex(" "))
            rig.target.run_until(line.send(burst))
            # A request may follow noise, and a stray byte may follow the request.
            ends = [burst, burst[:-1]] if burst[-1:] in (b"\0", b"\xff") else [burst]
            requests = [end[at:] for end in ends for at in range(len(end)) if is_request(end[at:])]
            reply = listen(rig, 1 if requests else 0.3)
            assert reply or not is_request(burst)
            if reply:
                assert reply == framed(reply[1:-2])
                assert any(
                    reply[1:].startswith(head) and len(reply) == length + 3
                    for request in requests
                    for head, length in allowed(request[1:-2])
                ), reply.hex(" ")


@examples(1)
@given(DICE)
def test_on_cpython(dice):
    hold_session("cpython", dice)


@examples(0.1)
@given(DICE)
def test_on_micropython(dice):
    hold_session("micropython", dice)

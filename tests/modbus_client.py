"""A Modbus client on a virtual rig's pair. It knows the map only from the tables of the manual."""

import math
import re
import struct
from pathlib import Path

from pymodbus.framer import FramerRTU

MANUAL = (Path(__file__).parents[1] / "docs/reference/modbus.md").read_text(encoding="utf-8")
REGISTERS = 1000
SIZES = {"u16": 1, "u32": 2, "u64": 4, "f32": 2, "pair": 4, "bits": 12, "text": 20}
ALARM_BITS = {
    name: 16 * (int(register) - 6) + bit
    for register, names in re.findall(r"^\| (\d+) \| (`\w+`, .*) \|$", MANUAL, re.M)
    for bit, name in enumerate(re.findall(r"\w+", names))
}


def _fields():
    for address, kind, name in re.findall(r"^\| (\d+) \| `(\w+)` \| `(\S+)` \|", MANUAL, re.M):
        yield name, (int(address), kind)
    for *addresses, name in re.findall(r"^\| (\d+) \|([ \d]+)\|([ \d]+)\| `(\S+)`", MANUAL, re.M):
        for address, group in zip(addresses, (".", ".batch.", ".under_alarm."), strict=True):
            if address.strip():
                yield name.replace(".", group, 1), (int(address), "u64")
                yield "pair." + name.replace(".", group, 1), (int(address) + 200, "pair")
    for addresses, name in re.findall(r"^\|((?: \d+ \|){5}) `(\w+)`", MANUAL, re.M):
        for flow, address in enumerate(re.findall(r"\d+", addresses), 1):
            yield f"flow{flow}.{name}", (int(address), "f32")


FIELDS = dict(_fields())  # each name's address and type


def framed(pdu, address=1):
    body = bytes((address,)) + pdu
    return body + FramerRTU.compute_CRC(body).to_bytes(2, "big")


def read_pdu(start, count, function=3):
    return struct.pack(">BHH", function, start, count)


def listen(rig, patience_s=0.6):
    """The next thing that the rig sends, or nothing. Returns once it has let go of the pair."""
    line = rig.bench.rs485
    deadline_ns, heard = rig.bench.now_ns + patience_s * 1e9, b""
    while line.driving or not (heard or rig.bench.now_ns > deadline_ns):
        assert rig.bench.now_ns < deadline_ns + 5e9, "the direction pin is stuck high"
        rig.run(0.005)
        heard += line.receive()
    return heard


def exchange(rig, request_pdu, address=1):
    """The reply's PDU, or None if there is no reply."""
    return timed_exchange(rig, request_pdu, address)[0]


def timed_exchange(rig, request_pdu, address=1):
    """With the reply's delay, and the direction pin's after the last bit, in ms."""
    line = rig.bench.rs485
    asked_ns = line.send(framed(request_pdu, address), 4 * line.character_ns)
    reply = listen(rig)
    if not reply:
        return None, None, None
    assert reply == framed(reply[1:-2], address), f"not a whole frame: {reply.hex()}"
    first_ns, last_ns = line.transmissions[-1]
    return reply[1:-2], (first_ns - asked_ns) / 1e6, (line.direction_changes[-1][0] - last_ns) / 1e6


def read_registers(rig, start=0, count=REGISTERS):
    words = []
    for first in range(start, start + count, 125):
        wanted = min(125, start + count - first)
        reply = exchange(rig, read_pdu(first, wanted))
        assert reply[:2] == bytes((3, 2 * wanted))
        words += struct.unpack(f">{wanted}H", reply[2:])
    return words


def decode(words, start=0, low_first=False):
    """Each field that `words` cover, by name. NaN is None, and totals are in the manual's units."""
    return {
        name: _value(kind, words[address - start : address - start + SIZES[kind]], low_first)
        for name, (address, kind) in FIELDS.items()
        if start <= address and address + SIZES[kind] <= start + len(words)
    }


def read_map(rig, start=0, count=REGISTERS):
    return decode(read_registers(rig, start, count), start)


def _value(kind, words, low_first):
    if kind == "pair":
        return _value("u32", words[:2], low_first) * 10**9 + _value("u32", words[2:], low_first)
    if kind == "bits":
        return sorted(name for name, bit in ALARM_BITS.items() if words[bit // 16] >> bit % 16 & 1)
    data = struct.pack(f">{len(words)}H", *(words[::-1] if low_first and kind != "text" else words))
    if kind == "text":
        return data.rstrip(b"\0").decode(errors="ignore")
    if kind == "f32":
        (number,) = struct.unpack(">f", data)
        return None if math.isnan(number) else number
    return int.from_bytes(data, "big")

"""The registers, in blocks of 20. docs/reference/modbus.md names them, and is tested against this.

An address keeps its meaning for ever. New values take unused registers, and raise _REVISION.
"""

from struct import pack, unpack

from micropython import const

import caudal
from caudal.alarms import NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.state import State

_VERSION = const(1)
_REVISION = const(2)
_REGISTERS = const(1000)
_BLOCK = const(20)
_MOST_READ = const(125)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)
_BILLION = const(1_000_000_000)
_NAN = float("nan")
# A state's place is its number, so new ones go at the end.
_STATES = (
    " starting running finishing sensor_fault steady_flow change_flow meter_pulses"
    " stop_flow start_flow reading launch prover_resting detector_active rod_fault "
)
_STATEMENTS = " none pass conditional_pass conditional_fail fail "


def read(state: "State", pdu: bytes, settings: "dict[str, Any]") -> "bytes | int":
    """The reply, or an exception code. Nothing here yields, so it is all from one cycle."""
    start, count = unpack(">HH", pdu[1:])
    if not 0 < count <= _MOST_READ:
        return _ILLEGAL_VALUE
    if start + count > _REGISTERS:
        return _ILLEGAL_ADDRESS
    low_first = settings["word_order"] == "low_first"
    data, skipped = b"", start % _BLOCK
    for address in range(start - skipped, start + count, _BLOCK):
        numbers = _numbers(state, address)
        if numbers:
            block = pack(("<" if low_first else ">") + numbers[0], *numbers[1])
        else:
            block = (_text(state, address) or "").encode()
        block = (block + bytes(2 * _BLOCK))[: 2 * _BLOCK]
        if numbers and low_first:  # within a register, the high byte still comes first
            block = pack(">20H", *unpack("<20H", block))
        data += block
    return bytes((pdu[0], 2 * count)) + data[2 * skipped : 2 * (skipped + count)]


def _numbers(state: "State", address: int) -> "tuple[str, Any] | None":
    """A block's struct format and values."""
    if address == 0:
        return "HHII12H", _condition(state)
    if address < 80:
        live = _live(state, address)
        return "%df" % len(live), live
    if address == 80:
        names = state.metering.configuration.product_names  # type: ignore[union-attr]
        return "3H", (
            names.index(state.metering.product) + 1 if state.metering.product else 0,
            0,
            len(names),
        )
    if address < 300:
        totals = _totals(state, address - 100)
        return "%dQ" % len(totals), totals
    if address < 500:
        pairs = [half for each in _totals(state, address - 300) for half in divmod(each, _BILLION)]
        return "%dI" % len(pairs), pairs
    session, last = state.provings.session, state.provings.last
    if address == 500 and session:
        doing, _, progress_pct = session.state()
        voids = session.journal.runs.voids
        good_runs = voids.count(None)
        return "6Hf", (
            _place(_STATES, doing) + 1,
            progress_pct,
            good_runs,
            len(voids) - good_runs,
            session.record["rules"]["runs"],
            session.journal.flow_index,
            float(session.due_l_min or _NAN),
        )
    if address == 520:
        return "IHH6fHHI", _headline(last or {})
    if 760 <= address < 800:
        figures = (last["figures"].split() if last else []) + [_NAN] * 20
        first = (address - 760) // 2
        return "10f", [float(each) for each in figures[first : first + 10]]
    if address == 600:
        chains, changes = state.archive.chains, state.memory.notes.get("changes", 0)
        return "3IH", (changes, chains["events"].count, chains["records"].count, _REVISION)
    return None


def _headline(last: "dict[str, Any]") -> "list[Any]":
    keys = "factor ticket_factor error_pct repeatability_pct uncertainty_pct worst_flow_l_min"
    verdict = ("pass", "fail").index(last["verdict"]) + 1 if last else 0
    return (
        [last.get("number", 0), verdict, last.get("good_runs", 0)]
        + [float(last.get(key) or _NAN) for key in keys.split()]
        + [_place(_STATEMENTS, last.get("statement", "none")), bool(last.get("adjusted"))]
        + [last.get("follows") or 0]
    )


def _condition(state: "State") -> "list[int]":
    streams: "Any" = state.metering.streams
    cycles, active = state.scheduler.cycles, state.alarms.active
    flags = 0
    for flag in (  # from the highest bit down
        streams.orifice,
        streams.meter,
        streams.master,
        state.metering.configuration.modbus["writable"],  # type: ignore[union-attr]
        state.is_sealed(),
        state.provings.session,
        active,
        state.is_ready(),
    ):
        flags = flags << 1 | bool(flag)
    alarms = [0] * 12
    for name in active:
        bit = _place(" %s " % NAMES, name)
        if bit >= 0:
            alarms[bit >> 4] |= 1 << (bit & 15)
    return [_VERSION, flags, cycles & 0xFFFFFFFF, 123456789] + alarms


def _place(words: str, word: str) -> int:
    """From 0, or -1. Each word has a space on both sides. Splitting them would take kilobytes."""
    return words.count(" ", 0, words.find(" %s " % word) + 1) - 1


def _live(state: "State", address: int) -> "tuple[float, ...]":
    streams: "Any" = state.metering.streams
    stream = (streams.master, streams.meter, streams.orifice)[address // _BLOCK - 1]
    if not (stream and stream.ready):
        return (_NAN,) * (6 if address < 60 else 5)
    if stream is streams.orifice:
        meter = stream.meter
        return (
            meter.mass_flow_kg_s,
            meter.temperature_c,
            stream.pressure.value,
            stream.dp.value,
            meter.density_kg_m3,
        )
    return (
        stream.flow_l_min,
        stream.temperature.value,
        stream.pressure.value,
        1 + stream.factor_less_one,
        1 + stream.ctl_less_one,
        1 + stream.cpl_less_one,
    )


def _totals(state: "State", offset: int) -> "list[int]":
    """Pulses, and the rest in thousandths of their unit: lifetime, batch, then under alarm."""
    kind, stream = divmod(offset // _BLOCK, 3)
    name = ("master", "meter", "orifice")[stream]
    groups, counts = state.memory.totals.groups, int(stream < 2)
    if kind == 1:
        values = state.memory.batch(name)
    elif kind == 3:
        values, counts = groups["dual_pulse"].values, 3
    else:
        values = groups[name + "_under_alarm" if kind else name].values
    return values[:counts] + [parts // _BILLION for parts in values[counts:]]


def _text(state: "State", address: int) -> "str | None":
    configuration: "Any" = state.metering.configuration
    last = state.provings.last or {}
    return {
        540: last.get("meter"),
        560: last.get("product"),
        620: caudal.__version__,
        640: state.identity.firmware,
        660: configuration.checksum,
        680: configuration.rig["name"],
        700: configuration.master and configuration.master["serial"],
        720: state.metering.meter,
        740: state.metering.product,
    }.get(address)

"""The rig's state as plain data, with every digit of its totals."""

import json

import caudal
from caudal.metrology.decimals import scaled, to_parts, to_text
from caudal.metrology.totals import DUAL_PULSE_TOTALS, LIQUID_TOTALS, ORIFICE_TOTALS
from caudal.proving import summary
from caudal.storage.memory import FLASH_SAVE_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.measuring.orifice_stream import OrificeStream
    from caudal.state import State

    Table = dict[str, Any]

# Of a result or of a flow's, the texts that are not numbers.
_WORDS = ("method", "meter", "product", "adjusted", "verdict", "statement")
_FLOW_US = 40_000


class Exact(float):
    """A float to calculate with, which prints the digits that a 32-bit float would drop."""

    parts = 0

    def __repr__(self) -> str:
        return to_text(self.parts, 12)

    __str__ = __repr__


def _exact(parts: int) -> Exact:
    number = Exact(parts / 1e12)
    number.parts = parts
    return number


def _totals(names: "tuple[str, ...]", values: "list[int]") -> "Table":
    return {
        name: value if name.endswith("pulses") else _exact(value) if value else 0.0
        for name, value in zip(names, values)
    }


def _all_totals(state: "State", stream: str, names: "tuple[str, ...]") -> "Table":
    groups = state.memory.totals.groups
    result = _totals(names, groups[stream].values)
    result["batch"] = _totals(names, state.memory.batch(stream))
    result["under_alarm"] = _totals(names, groups[stream + "_under_alarm"].values)
    return result


def _liquid(state: "State", name: str, stream: "LiquidStream") -> "Table":
    result = _all_totals(state, name, LIQUID_TOTALS)
    result["flow_l_min"] = stream.flow_l_min
    result["temperature_c"] = stream.temperature.value
    result["pressure_kpa"] = stream.pressure.value
    result["factor"] = _exact(to_parts(stream.factor_less_one))
    result["ctl"] = _exact(to_parts(stream.ctl_less_one))
    result["cpl"] = _exact(to_parts(stream.cpl_less_one))
    if stream.dual_pulse:
        dual = state.memory.totals.groups["dual_pulse"]
        result["dual_pulse"] = _totals(DUAL_PULSE_TOTALS, dual.values)
    return result


def _orifice(state: "State", stream: "OrificeStream") -> "Table":
    meter = stream.meter
    names = ORIFICE_TOTALS if meter.base_density_kg_m3 else ORIFICE_TOTALS[:1]
    result = _all_totals(state, "orifice", names)
    result["mass_flow_kg_s"] = meter.mass_flow_kg_s
    result["density_kg_m3"] = meter.density_kg_m3
    result["uncertainty_pct"] = meter.uncertainty_pct()
    result["dp_kpa"] = stream.dp.value
    result["pressure_kpa_abs"] = stream.pressure.value
    result["temperature_c"] = meter.temperature_c
    return result


def status(state: "State") -> "Table":
    """All from one cycle. A stream that the rig does not have is None."""
    configuration, streams, memory = (
        state.metering.configuration,
        state.metering.streams,
        state.memory,
    )
    result: "Table" = {
        "product": state.metering.product,
        "meter_serial": state.metering.meter,
        "alarms": state.alarms.active,
        "ready": state.is_ready(),
        "time": state.clock.time,
        "master": streams and streams.master and _liquid(state, "master", streams.master),
        "meter": streams and streams.meter and _liquid(state, "meter", streams.meter),
        "orifice": streams and streams.orifice and _orifice(state, streams.orifice),
        "signals": {name: each.signal for name, each in (streams.sensors if streams else ())},
        "base": configuration and configuration.base,
        "at_risk_s": 0.1 if memory.has_fram else FLASH_SAVE_S,
    }
    result["rig"] = identity(state)
    return result


def identity(state: "State") -> "Table":
    configuration, chains = state.metering.configuration, state.archive.chains
    return {
        "name": configuration and configuration.rig["name"],
        "us_volume": configuration and configuration.rig["us_volume"],
        "language": configuration and configuration.rig["language"],
        "board": state.identity.board,
        "id": state.identity.unique_id,
        "heap_bytes": state.identity.heap_bytes,
        "version": caudal.__version__,
        "firmware": state.identity.firmware,
        "configuration": configuration and configuration.checksum,
        "sealed": state.is_sealed(),
        "changes": state.memory.notes.get("changes", 0),
        "events": chains["events"].count,
        "records": chains["records"].count,
    }


def timing(state: "State") -> "dict[str, int]":
    scheduler = state.scheduler
    return {
        "cycles": scheduler.cycles,
        "late_cycles": scheduler.late_cycles,
        "longest_cycle_us": scheduler.longest_cycle_us,
        "next_cycle_ticks_us": scheduler.due_us,
    }


def _with_numbers(table: "Table") -> "Table":
    return {
        key: _exact(scaled(value, 12)) if isinstance(value, str) and key not in _WORDS else value
        for key, value in table.items()
    }


def _flows(state: "State", texts: "list[bytes]") -> "Iterator[Table]":
    for text in texts:
        state.scheduler.make_room(_FLOW_US)
        flow = _with_numbers(json.loads(text))
        state.scheduler.pause()
        yield flow


def progress(state: "State") -> "Table | None":
    """The proving under way, or else the last one. Its `flows` and `runs` come one at a time."""
    session, last = state.provings.session, state.provings.last
    if session:
        result, rules = summary.subject(session.record), session.record["rules"]
        result["state"], result["asks"], result["progress_pct"] = session.state()
        result["flow"], runs = session.journal.flow_index, session.journal.runs
        result["due_l_min"] = session.due_l_min and _exact(scaled(session.due_l_min, 12))
        result["us_volume"] = session.record["rig"].get("us_volume")
        result["last_read"] = session.last_read
        result["wanted"] = {key: rules[key] for key in ("runs", "max_runs", "flows", "volume_l")}
    elif last:
        state.scheduler.make_room()
        _, flows, proposal, runs = summary.load(last["checksum"], state.scheduler.pause)
        state.scheduler.make_room()
        result = _with_numbers({key: last[key] for key in last if key not in summary.PRIVATE})
        result["state"], result["flows"] = "done", _flows(state, flows)
        result["proposal"] = proposal and [[_exact(scaled(n, 12)) for n in p] for p in proposal]
    else:
        return None
    result["runs"] = (
        {"flow": runs.flows[index], "factor": _exact(runs.factor_parts[index])}
        for index in runs.good()
    )
    result["void_runs"] = [void for void in runs.voids if void]
    return result

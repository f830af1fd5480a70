"""The rig's state as plain data, with every digit of its totals."""

import caudal
from caudal.metrology.decimals import scaled, to_parts, to_text
from caudal.metrology.totals import DUAL_PULSE_TOTALS, LIQUID_TOTALS, ORIFICE_TOTALS
from caudal.proving.prover import summary
from caudal.storage.memory import FLASH_SAVE_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer
    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.measuring.orifice_stream import OrificeStream

    Table = dict[str, Any]

_RESULT_NUMBERS = ("factor", "ticket_factor", "error_pct", "repeatability_pct", "uncertainty_pct")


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


def _all_totals(computer: "Computer", stream: str, names: "tuple[str, ...]") -> "Table":
    groups = computer.memory.totals.groups
    result = _totals(names, groups[stream].values)
    result["batch"] = _totals(names, computer.memory.batch(stream))
    result["under_alarm"] = _totals(names, groups[stream + "_under_alarm"].values)
    return result


def _liquid(computer: "Computer", name: str, stream: "LiquidStream") -> "Table":
    result = _all_totals(computer, name, LIQUID_TOTALS)
    result["flow_l_min"] = stream.flow_l_min
    result["temperature_c"] = stream.temperature.value
    result["pressure_kpa"] = stream.pressure.value
    result["factor"] = _exact(to_parts(stream.factor_less_one))
    result["ctl"] = _exact(to_parts(stream.ctl_less_one))
    result["cpl"] = _exact(to_parts(stream.cpl_less_one))
    if stream.dual_pulse:
        dual = computer.memory.totals.groups["dual_pulse"]
        result["dual_pulse"] = _totals(DUAL_PULSE_TOTALS, dual.values)
    return result


def _orifice(computer: "Computer", stream: "OrificeStream") -> "Table":
    meter = stream.meter
    names = ORIFICE_TOTALS if meter.base_density_kg_m3 else ORIFICE_TOTALS[:1]
    result = _all_totals(computer, "orifice", names)
    result["mass_flow_kg_s"] = meter.mass_flow_kg_s
    result["density_kg_m3"] = meter.density_kg_m3
    result["uncertainty_pct"] = meter.uncertainty_pct()
    result["dp_kpa"] = stream.dp.value
    result["pressure_kpa_abs"] = stream.pressure.value
    result["temperature_c"] = meter.temperature_c
    return result


def status(computer: "Computer") -> "Table":
    """All from one cycle. A stream that the rig does not have is None."""
    configuration, streams, memory = computer.configuration, computer.streams, computer.memory
    result: "Table" = {
        "product": computer.product,
        "meter_serial": computer.meter,
        "alarms": computer.alarms.active,
        "ready": computer.scheduler.cycles > 0
        and all(stream.ready for stream in (streams.all if streams else ())),
        "time": computer.time,
        "master": streams and streams.master and _liquid(computer, "master", streams.master),
        "meter": streams and streams.meter and _liquid(computer, "meter", streams.meter),
        "orifice": streams and streams.orifice and _orifice(computer, streams.orifice),
        "signals": {name: each.signal for name, each in (streams.sensors if streams else ())},
        "base": configuration and configuration.base,
        "at_risk_s": 0.1 if memory.has_fram else FLASH_SAVE_S,
    }
    result["rig"] = identity(computer)
    return result


def identity(computer: "Computer") -> "Table":
    configuration, chains = computer.configuration, computer.archive.chains
    return {
        "name": configuration and configuration.rig["name"],
        "board": computer.hardware.name,
        "id": computer.hardware.unique_id,
        "version": caudal.__version__,
        "firmware": computer.firmware_checksum,
        "configuration": configuration and configuration.checksum,
        "sealed": computer.hardware.is_sealed(),
        "changes": computer.memory.notes.get("changes", 0),
        "events": chains["events"].count,
        "records": chains["records"].count,
    }


def _number(decimal: "str | None") -> "Exact | None":
    return None if decimal is None else _exact(scaled(decimal, 12))


def progress(computer: "Computer") -> "Table | None":
    """The proving under way, or else the last one."""
    prover = computer.prover
    session = prover.session
    if session:
        result, method, rules = summary(session.record), session.method, session.record["rules"]
        finishing = session.record["ending"] or not method
        result["state"] = method.state if method and not finishing else "finishing"
        result["asks"] = method.asks if method and not finishing else None
        result["progress_pct"] = method.progress_pct() if method else 0
        result["flow"] = session.flow_index
        result["wanted"] = {key: rules[key] for key in ("runs", "max_runs", "flows", "volume_l")}
    elif prover.last:
        result = dict(prover.last)
        result["state"] = "done"
        for key in _RESULT_NUMBERS:
            result[key] = _number(result[key])
    else:
        return None
    del result["event"]
    runs = result["runs"]
    result["runs"] = [{"flow": flow, "factor": _number(f)} for flow, f, void in runs if not void]
    result["void_runs"] = [void for _, _, void in runs if void]
    return result

"""What a rig file's [orifice] and [modbus] may say, but their user should think twice about."""

from typing import Any

from caudal_host.words.messages import tr


def signal_cautions(settings: dict[str, Any]) -> list[str]:
    found = _orifice(settings["orifice"]) if settings["orifice"] else []
    modbus = settings["modbus"]
    if modbus["enabled"] and (modbus["parity"], modbus["stop_bits"]) == ("none", 1):
        found.append(tr("modbus has no parity and one stop bit: its standard wants stop_bits = 2."))
    return found


def _orifice(orifice: dict[str, Any]) -> list[str]:
    found, fluid = [], orifice["fluid"]
    span_kpa = float(orifice["dp"]["high_kpa"]) - float(orifice["dp"]["low_kpa"])
    zero_error_kpa = span_kpa * float(orifice["uncertainty"]["dp_pct_of_span"]) / 100
    if orifice["cutoff_kpa"] is not None and float(orifice["cutoff_kpa"]) < zero_error_kpa:
        found.append(
            tr(
                "orifice.cutoff_kpa is under the transmitter's zero error, {zero_error_kpa:g} "
                "kPa: a stopped flow may be counted. Leave it out.",
                zero_error_kpa=zero_error_kpa,
            )
        )
    if isinstance(fluid, dict) and fluid.get("kappa"):
        for sensor, key in (("pressure", "pressure_kpa_abs"), ("temperature", "temperature_c")):
            if _is_measured(orifice[sensor]) and not fluid[key]:
                found.append(
                    tr(
                        "orifice.fluid has no {key}: its density does not follow the measured "
                        "{sensor}. Give the one at which that density holds.",
                        key=key,
                        sensor=sensor,
                    )
                )
    return found


def _is_measured(sensor: dict[str, Any] | None) -> bool:
    return sensor is not None and not any(sensor[key] for key in sensor if key.startswith("fixed_"))

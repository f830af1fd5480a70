"""Every key of a rig file, with its range and default. The laptop and the rig both check by it.

The checked form has every key, None where one was left out, and each real as decimal text.
"""

from caudal.metrology.limits import LIMITS_PCT
from caudal.storage import rules
from caudal.storage.checks import (
    REQUIRED,
    Kind,
    choice,
    either,
    fault,
    flag,
    named,
    real,
    ruled,
    section,
    series,
    span,
    table,
    text,
    walk,
    whole,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Spelling

FORMAT = 2  # it only adds keys, so a file may still say 1
NAME_CHARS = 24
_MOST_METERS = 1000
_FURTHER = ("ethanol", "lpg", "aqueous")  # the commodities that `product_schema` is for


def _temperature() -> Kind:
    fields = {
        "fixed_c": real(-200, 850, None),
        "r0_ohm": real(50, 1100, None),
        "reference_ohm": real(100, 10_000, None),
        "wires": choice((2, 3, 4), 4),
        "read_ohm": series(real(1, 10_000), 1, 2),
        "true_ohm": series(real(1, 10_000), 1, 2),
        "fallback_c": real(-200, 850, None),
    }
    return ruled(table(fields), rules.temperature)


def _loop(*units: str, **more: Kind) -> Kind:
    fields = {
        "shunt_ohm": real(10, 95, "75"),  # any more, and 21 mA would be off the scale
        "read_ma": series(real(1, 25), 1, 2),
        "true_ma": series(real(1, 25), 1, 2),
    }
    for unit in units:
        for role in ("low_", "high_", "fixed_", "fallback_"):
            fields[role + unit] = real(-10_000 if unit == "kpa" else 0, 100_000, None)
    fields.update(more)
    return ruled(table(fields), rules.loop)


def _pressure() -> Kind:
    return _loop("kpa")


def _limit(default: "str | None") -> Kind:
    def pick(value: "Any") -> Kind:
        is_name = isinstance(value, str) and value[:1].isalpha()
        return choice(tuple(LIMITS_PCT)) if is_name else real(0.01, 10)

    return either(pick, default)


def _factors(value: "Any") -> Kind:
    """One factor, or a table of [flow, factor]."""
    if not isinstance(value, list):
        return real(0.8, 1.2)
    return ruled(series(series(real(0, 1e6), 2, 2), 1, 12), rules.points)


def _meter(**more: Kind) -> Kind:
    water = {
        "accuracy_class": choice((1, 2)),
        "q3_m3_h": real(0.1, 10_000),
        "ratio": real(10, 1000),
        "in_service": flag(False),
    }
    fields = {
        "owner": text(60, None),
        "description": text(60, None),
        "pulses": flag(True),
        "k_factor": real(1e-4, 1e5, None),
        "filter_us": real(0.2, 8000, "2"),
        "division_l": real(1e-3, 200, "1"),
        "factor": real(0.8, 1.2, None),
        "factors": named(either(_factors), 24, NAME_CHARS),
        "factor_applied": flag(None),
        "compensated": choice(("no", "temperature", "both"), "no"),
        "limit": _limit(None),
        "water": table(water),
    }
    fields.update(more)
    return ruled(table(fields), rules.meter)


def _product(value: "Any") -> Kind:
    factor = {
        "a": real(0.8, 1.2, None),
        "f0": real(0.8, 1.2, None),
        "q0_l_min": real(0, 1e6, None),
        "t0_c": real(-50, 150, None),
        "b": real(-0.1, 0.1, "0"),
        "c": real(-0.005, 0.005, "0"),
        "d": real(-0.001, 0.001, "0"),
        "flow_l_min": span(0, 1e6),
        "temperature_c": span(-50, 150),
        "calibrated": ruled(text(10, None), rules.date),
        "covariance": series(series(real(-1, 1), 3, 4), 3, 4),
        "scatter_sd": real(0, 0.1, "0"),
        "degrees_of_freedom": real(1, 1e9, None),
        "points": ruled(series(series(real(0, 1e6), 2, 2), 2, 12), rules.points),
        "k_factor": real(1e-4, 1e5, None),  # that it was fitted for; the laptop holds it to that
    }
    fields = {
        "commodity": choice(("crude", "refined", "lube", "special", "water") + _FURTHER),
        "density_kg_m3": real(600, 1250, None),
        "table": choice(("2004", "1980"), "2004"),
        "alpha_per_f": real(230e-6, 930e-6, None),
        "factor": ruled(table(factor), rules.factor),
    }
    if isinstance(value, dict) and (
        value.get("commodity") in _FURTHER
        or str(value.get("table", "2004")) not in ("2004", "1980")
        or any(key not in fields for key in value)
    ):
        from caudal.storage.product_schema import more_fields

        fields.update(more_fields())
    return table(fields)


def _fluid(value: "Any") -> Kind:
    if not isinstance(value, dict):
        return text(40)
    if not any(key.startswith(("dens", "visc", "kappa")) for key in value):
        return named(real(0, 100), 24, 24)
    return table(
        {
            "density_kg_m3": real(0.01, 20_000),
            "viscosity_pa_s": real(1e-6, 10),
            "kappa": real(1, 5, None),
            "base_density_kg_m3": real(0.01, 20, None),
            "pressure_kpa_abs": real(1, 100_000, None),
            "temperature_c": real(-200, 850, None),
        }
    )


def _orifice() -> Kind:
    uncertainty = {
        "dp_pct_of_span": real(0, 10, "0.075"),
        "pressure_pct": real(0, 10, "0.25"),
        "temperature_c": real(0, 20, "0.5"),
        "density_pct": real(0, 10, "0.1"),
        "bore_pct": real(0, 5, "0.07"),
        "pipe_pct": real(0, 5, "0.4"),
        "discharge_pct": real(0, 10, None),
    }
    fields = {
        "edition": choice(("2003", "1991"), "2003"),
        "taps": choice(("corner", "flange", "D")),
        "pipe_mm": real(10, 3000),
        "bore_mm": real(1, 3000),
        "reference_c": real(-20, 60, "20"),
        "pipe_alpha": real(0, 2e-4, "0"),
        "bore_alpha": real(0, 2e-4, "0"),
        "fluid": either(_fluid, REQUIRED),
        "temperature": section(_temperature),
        "pressure": section(lambda: _loop("kpa", "kpa_abs")),
        "dp": section(lambda: _loop("kpa", square_root=flag(False)), REQUIRED),
        "atmospheric_kpa": real(50, 110, "101.325"),
        "cutoff_kpa": real(0, 1000, None),
        "range": table({"pressure_kpa_abs": span(0, 1e5), "temperature_c": span(-200, 850)}, {}),
        "uncertainty": table(uncertainty, {}),
        "reynolds_min": real(0, 1e7, None),
        "beta": span(0, 1),
        "properties": Kind(rules.properties, None),  # fitted by the laptop, never typed
    }
    return ruled(table(fields), rules.orifice)


def _rig() -> Kind:
    fields = {
        "name": text(40, "Caudal"),
        "owner": text(60, None),
        "language": choice(("en", "es"), "en"),
        "units": choice(("metric", "us"), "metric"),
        "us_volume": choice(("gal", "bbl"), None),
        "base_temperature_c": choice((15, 20), None),
        "base_temperature_f": choice((60,), None),
        "product": text(NAME_CHARS, None),
        "mains_hz": choice((50, 60), 50),
        "display": choice(("ssd1309", "ssd1306", "sh1106", "none"), "ssd1309"),
    }
    return table(fields)


def _master() -> Kind:
    fields = {
        "serial": text(NAME_CHARS),
        "k_factor": real(1e-4, 1e5),
        "filter_us": real(0.2, 8000, "2"),
        "dual_pulse": flag(False),
        "temperature": section(_temperature),
        "pressure": section(_pressure),
    }
    return table(fields)


def _proving() -> Kind:
    fields = {
        "method": choice(("fly", "standing", "direct"), "fly"),
        "runs": whole(2, 20, 5),
        "max_runs": whole(2, 20, 10),
        "range_pct": real(0.001, 5, None),
        "decision": choice(("simple", "guarded", "four-way"), "simple"),
        "volume_l": real(0.1, 1e6, "2000"),
        "flows": whole(1, 5, 1),
        "limit": _limit("0.3"),
        "shift_limit": real(0.0001, 0.1, "0.0025"),
        "step_limit": real(0.0001, 0.1, "0.002"),
        "temperature_gap_c": real(0.05, 50, "1"),
        "question_pct": real(0.1, 20, "2"),
        "flow_band_pct": real(0.1, 50, "5"),
        "temperature_band_c": real(0.05, 10, "1"),
        "recalibrate_months": whole(1, 120, 12),
        "uncertainty_ratio": real(1, 10, "3"),
    }
    return ruled(table(fields), rules.proving)


def _prover() -> Kind:
    from caudal.storage.prover_schema import prover

    return prover(section(_temperature))


def _uncertainty() -> Kind:
    # No number from a rig file is spelt with such a last zero, so a record shows its defaults.
    fields = {
        "calibration_pct": real(0, 5, "0.040"),
        "fit_pct": real(0, 5, "0.090"),
        "outside_fit_pct": real(0, 10, "0.50"),
        "temperature_c": real(0, 10, "0.10"),
        "pressure_kpa": real(0, 1000, "10.00"),
        "density_kg_m3": real(0, 100, "2.00"),
        "edge_time_us": real(0, 1e5, "100.00"),
        "reference_pct": real(0, 5, "0.020"),
    }
    return table(fields)


def _day() -> Kind:
    fields = {
        "density_band_kg_m3": real(0, 200, "25"),
        "factor_band": real(0, 0.2, "0.1"),
        "added_meters": whole(0, 500, 100),
        "thermometer_limit_c": real(0.01, 10, "0.3"),
        "net_limit_pct": real(0.01, 10, "0.5"),
        "technicians": series(text(40), 0, 12),
        "witnesses": series(text(40), 0, 12),
        "remarks": series(text(60), 0, 12),
    }
    return table(fields)


def _modbus() -> Kind:
    fields = {
        "enabled": flag(True),
        "address": whole(1, 247, 1),
        "baud": choice((1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200), 19200),
        "parity": choice(("even", "odd", "none"), "even"),
        "stop_bits": choice((1, 2), None),
        "word_order": choice(("high_first", "low_first"), "high_first"),
        "writable": flag(False),
    }
    return table(fields)


def _own_meter() -> Kind:
    return _meter(
        serial=text(NAME_CHARS), temperature=section(_temperature), pressure=section(_pressure)
    )


def whole_file() -> Kind:
    fields = {
        "format": whole(1, FORMAT),
        "rig": section(_rig, {}),
        "master": section(_master),
        "meter": section(_own_meter),
        "meters": named(section(_meter), _MOST_METERS, NAME_CHARS),
        "products": named(either(_product), 24, NAME_CHARS),
        "orifice": section(_orifice),
        "prover": section(_prover),
        "proving": section(_proving, {}),
        "day": section(_day, {}),
        "uncertainty": section(_uncertainty, {}),
        "modbus": section(_modbus, {}),
    }
    return ruled(table(fields), rules.document)


def _as_sent(value: "Any") -> "str | None":
    """Reals travel as text. A JSON float has already lost digits on the rig, so it is refused."""
    return str(value) if type(value) in (int, str) else None


def validate(document: "Any", spell: "Spelling" = _as_sent) -> "dict[str, Any]":
    """The checked form, or ConfigurationError."""
    written = document.get("format") if isinstance(document, dict) else None
    if type(written) is int and written > FORMAT:
        raise fault(("format",), "%d is newer than this Caudal reads. Upgrade it." % written)
    result: "dict[str, Any]" = walk(whole_file(), document, (), spell)
    if result["prover"]:
        from caudal.storage.prover_schema import beside

        beside(result)
    return result

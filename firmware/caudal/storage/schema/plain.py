"""The sections of a rig file that hold plain settings."""

from caudal.storage.checks import (
    NAME_CHARS,
    Kind,
    choice,
    fault,
    flag,
    limit,
    real,
    ruled,
    series,
    table,
    text,
    whole,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]


def rig() -> Kind:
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


def proving() -> Kind:
    fields = {
        "method": choice(("fly", "standing", "direct"), "fly"),
        "runs": whole(2, 20, 5),
        "max_runs": whole(2, 20, 10),
        "range_pct": real(0.001, 5, None),
        "decision": choice(("simple", "guarded", "four-way"), "simple"),
        "volume_l": real(0.1, 1e6, "2000"),
        "flows": whole(1, 5, 1),
        "limit": limit("0.3"),
        "shift_limit": real(0.0001, 0.1, "0.0025"),
        "step_limit": real(0.0001, 0.1, "0.002"),
        "temperature_gap_c": real(0.05, 50, "1"),
        "question_pct": real(0.1, 20, "2"),
        "flow_band_pct": real(0.1, 50, "5"),
        "temperature_band_c": real(0.05, 10, "1"),
        "recalibrate_months": whole(1, 120, 12),
        "uncertainty_ratio": real(1, 10, "3"),
    }
    return ruled(table(fields), _settle_proving)


def _settle_proving(table: "Table", path: "Path") -> None:
    if table["runs"] < 3 and not table["range_pct"]:
        raise fault(path + ("runs",), "2 is not possible. Give 3 to 20, or set range_pct.")


def uncertainty() -> Kind:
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


def day() -> Kind:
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


def modbus() -> Kind:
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

"""Which of a record's uncertainties nobody entered."""

from decimal import Decimal

from caudal_host.records.entries import Table

# As the rig stores its defaults: with a last zero, which a number from a rig file never has.
DEFAULTS = {
    "calibration_pct": "0.040",
    "fit_pct": "0.090",
    "outside_fit_pct": "0.50",
    "temperature_c": "0.10",
    "pressure_kpa": "10.00",
    "density_kg_m3": "2.00",
    "edge_time_us": "100.00",
    "reference_pct": "0.020",
}


def is_default(record: Table, key: str) -> bool:
    """Format 1 does not tell a default from the same figure typed in, so both count."""
    stored = record["uncertainty"].get(key)
    if stored and record["format"] == 1:
        return Decimal(stored) == Decimal(DEFAULTS[key])
    return bool(stored == DEFAULTS[key])

"""A rig file's [master], [meter] and [meters]."""

from caudal.storage.checks import (
    NAME_CHARS,
    Kind,
    choice,
    either,
    fault,
    flag,
    forbid,
    limit,
    named,
    real,
    ruled,
    section,
    series,
    settle_points,
    table,
    text,
)
from caudal.storage.schema.sensors import pressure, temperature

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]


def master() -> Kind:
    fields = {
        "serial": text(NAME_CHARS),
        "k_factor": real(1e-4, 1e5),
        "filter_us": real(0.2, 8000, "2"),
        "dual_pulse": flag(False),
        "temperature": section(temperature),
        "pressure": section(pressure),
    }
    return table(fields)


def own_meter() -> Kind:
    return meter(
        serial=text(NAME_CHARS), temperature=section(temperature), pressure=section(pressure)
    )


def meter(**more: Kind) -> Kind:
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
        "limit": limit(None),
        "water": table(water),
    }
    fields.update(more)
    return ruled(table(fields), _settle_meter)


def _factors(value: "Any") -> Kind:
    """One factor, or a table of [flow, factor]."""
    if not isinstance(value, list):
        return real(0.8, 1.2)
    return ruled(series(series(real(0, 1e6), 2, 2), 1, 12), settle_points)


def _settle_meter(table: "Table", path: "Path") -> None:
    if table["pulses"] and table["k_factor"] is None:
        raise fault(path + ("k_factor",), "missing. Add it, or set pulses = false.")
    if not table["pulses"]:
        forbid(table, path, "pulses = false", "k_factor")
    if table["water"]:
        forbid(table, path, "water", "limit")
    if table["factor_applied"] is None:
        table["factor_applied"] = not table["pulses"]

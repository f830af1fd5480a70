"""What the meters and sensors put on the rig's terminals, row by row."""

from dataclasses import dataclass, fields
from math import inf
from pathlib import Path
from typing import Any

from caudal_host.tables import Column, ReadOptions, read_table
from caudal_host.words.messages import tr

Levels = tuple[tuple[float, bool], ...]  # seconds into a row, from 0, and whether the pin goes high


@dataclass(frozen=True, slots=True)
class Signals:
    """Held for `seconds`. The defaults are those of a terminal with nothing on it."""

    seconds: float
    master_hz: float = 0.0  # negative for reverse flow
    master_ohm: float = inf
    master_ma: float = 0.0
    meter_hz: float = 0.0
    meter_ohm: float = inf
    meter_ma: float = 0.0
    orifice_ohm: float = inf
    orifice_ma: float = 0.0
    dp_ma: float = 0.0
    master_b_hz: float | None = None  # the second pick-up follows the first, unless given
    detectors: tuple[str, Levels] | None = None  # a prover's, and the terminal that they are on


_UNITS = {"hz": ("Hz", (0.0, 1e6)), "ohm": ("ohm", (0.0, 1e12)), "ma": ("mA", (-5.0, 100.0))}
_SPANISH = {"master": ("patrón", "maestro"), "meter": ("medidor",), "orifice": ("orificio",)}


def _column(name: str) -> Column:
    if name == "seconds":
        aliases = ("segundos", "duración", "duration")
        return Column(name, unit="s", aliases=aliases, limits=(0, 1e7))
    stream, _, suffix = name.rpartition("_")
    unit, (low, high) = _UNITS[suffix]
    if stream.startswith("master") and unit == "Hz":
        low = -high
    spanish = tuple(f"{word} {suffix}" for word in _SPANISH.get(stream, ()))
    return Column(name, unit=unit, aliases=spanish, required=False, limits=(low, high))


def read_signals(
    path: Path, settings: dict[str, Any] | None, options: ReadOptions
) -> tuple[list[Signals], list[str]]:
    """The rows, and notes for the user."""
    columns = [_column(field.name) for field in fields(Signals) if field.name != "detectors"]
    table = read_table(path, columns, options)
    rows = [
        Signals(**{name: value for name, value in row.values.items() if value is not None})
        for row in table.rows
    ]
    missing = [name for name in wired_columns(settings or {}) if name not in table.headings]
    notes = [
        tr("{path} has no {name}: that input is left unconnected.", path=path, name=name)
        for name in missing
    ]
    return rows, table.notes + notes


def wired_columns(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The columns that a rig reads, each with its section of the rig file."""
    wired = {}
    for stream in ("master", "meter", "orifice"):
        section = settings.get(stream) or {}
        if section.get("k_factor"):
            wired[f"{stream}_hz"] = section
        if (section.get("temperature") or {}).get("r0_ohm"):
            wired[f"{stream}_ohm"] = section["temperature"]
        for key, column in (("pressure", f"{stream}_ma"), ("dp", "dp_ma")):
            loop = section.get(key) or {}
            if loop.get("high_kpa") or loop.get("high_kpa_abs"):
                wired[column] = loop
    if rod := (settings.get("prover") or {}).get("rod_temperature"):
        wired["orifice_ohm"] = rod
    return wired

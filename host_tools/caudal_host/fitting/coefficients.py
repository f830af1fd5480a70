"""A table of a, b and c that someone else has fitted, as papers and certificates print it."""

import re
import unicodedata
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from caudal_host.fitting.columns import NAMES
from caudal_host.fitting.master_factor import MasterFactor
from caudal_host.tables import Column, ReadOptions, Row, Table, has_columns, read_table
from caudal_host.tables.aliases import names
from caudal_host.tables.units import UNITS, Unit, squeezed, unit_named
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_MOST_ROWS = 10_000


def _end(name: str, aliases: str, unit: str) -> Column:
    return Column(name, "number", names(aliases), unit, required=False, shared=True)


_COLUMNS = (
    *NAMES,
    Column("a", "decimal", limits=(0.8, 1.2)),
    Column("b", "decimal", open_ended=True),
    Column("c", "decimal", required=False, blank_ok=True, open_ended=True),
    Column("d", "decimal", required=False, blank_ok=True, open_ended=True),
    _end("flow_min_l_min", "q min, min flow, minimum flow, caudal mínimo, caudal mín", "l/min"),
    _end("flow_max_l_min", "q max, max flow, maximum flow, caudal máximo, caudal máx", "l/min"),
    _end("temperature_min_c", "t min, min temperature, temperatura mínima, temp mín", "°C"),
    _end("temperature_max_c", "t max, max temperature, temperatura máxima, temp máx", "°C"),
)
_RANGES = {
    "flow_l_min": ("flow_min_l_min", "flow_max_l_min"),
    "temperature_c": ("temperature_min_c", "temperature_max_c"),
}
# Printers differ on whether b·10⁶ or b·10⁻⁶ heads a column of millionths. It is never millions.
_POWER = re.compile(r"(?:[x×·*/] ?)?(?:10 ?\^? ?\(?|(?:1|\b)e)[-−–+]? ?0?([3-9]|1[0-2])\b", re.I)
_LARGEST = {"b": 1e-2, "c": 5e-3, "d": 1e-3}
_L_MIN, _CELSIUS = unit_named("l/min"), unit_named("°C")


def holds_coefficients(path: Path, reading: ReadOptions) -> bool:
    return has_columns(path, _COLUMNS, replace(reading, column=(), unit=(), value=()))


def read_coefficients(path: Path, reading: ReadOptions) -> tuple[list[MasterFactor], Table]:
    table = read_table(path, _COLUMNS, reading, _MOST_ROWS)
    scales = {term: _scale(table, term) for term in "bcd" if term in table.headings}
    factors: dict[tuple[str, str], MasterFactor] = {}
    for row in table.rows:
        meter, product = row["meter"] or "", row["product"] or ""
        factor = MasterFactor(meter, product, _keys(table, row, scales), row["c"] is not None)
        if factors.setdefault((meter.casefold(), product.casefold()), factor) is not factor:
            problem = tr("this meter and product are given further up too. Keep one row.")
            raise table.fault(row, None, problem)
    return list(factors.values()), table


def _keys(table: Table, row: Row, scales: dict[str, Decimal]) -> dict[str, Any]:
    keys: dict[str, Any] = {"a": float(row["a"])}
    for term, scale in scales.items():
        if row[term] is not None:
            keys[term] = float(row[term] * scale)
            if abs(keys[term]) > _LARGEST[term]:
                problem = tr(
                    "{term} = {value:g} is far too large. Put its power of ten in the heading, "
                    "as in 'b·10-6'.",
                    term=term,
                    value=keys[term],
                )
                raise table.fault(row, term, problem)
    for key, ends in _RANGES.items():
        if all(row[end] is not None for end in ends):
            keys[key] = [row[end] for end in ends]
    if row["date"]:
        keys["calibrated"] = str(row["date"])
    return keys


def _scale(table: Table, term: str) -> Decimal:
    """From the heading: the power of ten, and for b the unit of flow."""
    heading = table.headings[term]
    rest = unicodedata.normalize("NFKC", heading.replace("º", "°").replace("˚", "°"))[1:]
    power = _POWER.search(rest)
    scale = Decimal(1).scaleb(-int(power[1]) if power else 0)
    # 1/°C and °C-1 are both "per °C".
    said = squeezed(re.sub(r"\b1 ?/|\^?[-−–]1\b", " ", _POWER.sub(" ", rest)))
    if term == "b" and (flow := _per_flow(said) if said else _L_MIN):
        return scale * _L_MIN.convert(Decimal(1), flow)
    if not said or (term == "c" and UNITS.get(said) == _CELSIUS):
        return scale
    if term == "d" and re.fullmatch(r"minl(itro|itre|iter)?c", said):
        return scale
    problem = tr(
        "the unit of '{heading}' is not known. Give the coefficients for flows in L/min and "
        "temperatures in °C, under headings like 'b·10-6' and 'c·10-5'.",
        heading=heading,
    )
    raise InputError(str(table.source) + ": " + problem)


def _per_flow(said: str) -> Unit | None:
    """The flow that b is per, written either way up: min/L, or (L/min)⁻¹."""
    turned = (said[cut:] + said[:cut] for cut in range(len(said)))
    units = (UNITS.get(each) for each in turned)
    return next((unit for unit in units if unit and unit.quantity == "flow"), None)

"""Reading a sheet of meters: one row a point, in the words of the rig file."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from caudal.storage.configuration import folded, match
from caudal_host.files.rig_twins import stored_number
from caudal_host.meters.columns import COLUMNS, POINT, TWIN_UNITS, WATER
from caudal_host.tables import ReadOptions, Row, Table, read_table
from caudal_host.tables.units import Unit, squeezed, unit_named
from caudal_host.tables.writer import unguarded
from caudal_host.words.errors import some_of, suggestion
from caudal_host.words.messages import later, tr

_MOST_ROWS = 50_000  # a rig holds 1000 meters
_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "si", "s", "true", "verdadero", "1"), True),
    **dict.fromkeys(("no", "n", "false", "falso", "0"), False),
}
_COMPENSATIONS = {
    **dict.fromkeys(("no", "false", "falso"), "no"),
    **dict.fromkeys(("temperature", "temperatura"), "temperature"),
    **dict.fromkeys(("both", "ambas", "ambos"), "both"),
}
_STORED = {"pulses per volume": "pulses/L", "flow": "L/min", "volume": "L"}
_FLAGS = ("pulses", "factor_applied", "water_in_service")
# Makers differ on the sign of an error and on which K is nominal, so neither is guessed.
_FACTORS_ONLY = later(
    "Give each point as a factor: the nominal K over the point's K, or 100 / (100 + e) for a "
    "meter that reads e % high."
)


@dataclass
class SheetMeter:
    """`points` is by product and then by flow. None stands for any product, or any flow."""

    serial: str
    row: Row
    cells: dict[str, Any] = field(default_factory=dict)
    points: dict[str | None, dict[Decimal | None, Decimal]] = field(default_factory=dict)

    def keys(self, units: dict[str, Unit]) -> dict[str, Any]:
        """Those that the sheet gives, as a rig file has them. `units` are its columns'."""
        keys = {
            name: _plain(value, units.get(name))
            for name, value in self.cells.items()
            if name not in WATER
        }
        water = {WATER[name]: _plain(value) for name, value in self.cells.items() if name in WATER}
        factors = {
            product: _factors(points, units.get("flow_l_min"))
            for product, points in self.points.items()
        }
        more = {"water": water, "factor": factors.pop(None, None), "factors": factors}
        return keys | {key: value for key, value in more.items() if value}


def _plain(value: Any, unit: Unit | None = None) -> Any:
    """A number in a unit that the rig file has a key for keeps the digits that it had."""
    if not isinstance(value, Decimal):
        return value
    if unit and (twin := TWIN_UNITS.get(unit.symbol)):
        stored = unit_named(_STORED[unit.quantity])
        return stored_number(_plain(round(stored.convert(value, unit), 9)), twin)
    return int(value) if value == int(value) else float(f"{value:.15g}")


def _factors(points: dict[Any, Decimal], flow_unit: Unit | None) -> Any:
    if None in points:
        return float(points[None])
    return [[_plain(flow, flow_unit), float(points[flow])] for flow in sorted(points)]


def read_sheet(
    path: Path, products: Collection[str], options: ReadOptions
) -> tuple[list[SheetMeter], Table]:
    """`products` are the rig's, and are given back in the rig's spelling."""
    table = read_table(path, COLUMNS, options, _MOST_ROWS)
    _require_products(table, products)
    meters: dict[bytes, SheetMeter] = {}
    meter: SheetMeter | None = None
    product = None
    for row in table.rows:
        above, meter = meter, _meter_of(table, row, meters, meter)
        for name in table.headings:
            if name not in ("serial", *POINT) and row[name] is not None:
                _take_key(table, row, meter, name)
        if row["product"]:
            product = match(unguarded(row["product"]), products)
        elif meter is not above:
            product = None
        _take_point(table, row, meter, product)
    return list(meters.values()), table


def _require_products(table: Table, products: Collection[str]) -> None:
    rows = [r for r in table.rows if r["product"] and not match(unguarded(r["product"]), products)]
    if rows:
        unknown = list(dict.fromkeys(f"'{row['product']}'" for row in rows))
        problem = tr(
            "the rig file has no product {products}. {hint} Correct the name, add a "
            "[products] section for it, or start its rows with #.",
            products=some_of(unknown),
            hint=suggestion(rows[0]["product"], products),
        )
        raise table.fault(rows[0], "product", problem)


def _meter_of(
    table: Table, row: Row, meters: dict[bytes, SheetMeter], above: SheetMeter | None
) -> SheetMeter:
    if row["serial"] is None:
        if not above or above.row.sheet != row.sheet:
            raise table.fault(row, "serial", tr("empty, with no meter above it. Fill it in."))
        return above
    serial = unguarded(row["serial"])
    meter = meters.setdefault(folded(serial), SheetMeter(serial, row))
    if meter.serial != serial:
        problem = tr(
            "'{serial}' and '{other}' of line {line} differ only in case, which the rig "
            "ignores. Spell them alike, or rename one.",
            serial=serial,
            other=meter.serial,
            line=meter.row.line,
        )
        raise table.fault(row, "serial", problem)
    return meter


def _take_key(table: Table, row: Row, meter: SheetMeter, name: str) -> None:
    value = row[name]
    if words := _YES_OR_NO if name in _FLAGS else _COMPENSATIONS if name == "compensated" else None:
        if squeezed(value) not in words:
            known = (
                tr("yes or no")
                if name in _FLAGS
                else tr("no, temperature, or both (with pressure)")
            )
            raise table.fault(
                row, name, tr("'{value}' is not known. Write {known}.", value=value, known=known)
            )
        value = words[squeezed(value)]
    elif name == "limit":
        percent = re.fullmatch(r"(\d*[.,]?\d+) ?%?", value, re.ASCII)
        value = Decimal(percent[1].replace(",", ".")) if percent else value.lower()
    elif isinstance(value, str):
        value = unguarded(value)
    if meter.cells.setdefault(name, value) != value:
        mend = tr(_FACTORS_ONLY) if name == "k_factor" else ""
        problem = tr(
            "'{value}' is not what {serial} has further up. A meter has one {name}, so check "
            "it and the serial. {mend}",
            value=row[name],
            serial=meter.serial,
            name=name,
            mend=mend,
        )
        raise table.fault(row, name, problem.rstrip())


def _take_point(table: Table, row: Row, meter: SheetMeter, product: str | None) -> None:
    """`product` is the row's own, or the one above it."""
    flow, factor = row["flow_l_min"], row["factor"]
    if factor is None:
        if flow is not None:
            raise table.fault(
                row, "factor", tr("missing beside a flow. {mend}", mend=tr(_FACTORS_ONLY))
            )
        return
    if flow is not None and not product:
        raise table.fault(row, "product", tr("missing. A factor at a flow is for one product."))
    points = meter.points.setdefault(product, {})
    subject = tr(
        "{serial} with {product}", serial=meter.serial, product=product or tr("any product")
    )
    if points.setdefault(flow, factor) != factor:
        at = "" if flow is None else tr(" at {flow:g} L/min", flow=float(flow))
        problem = tr(
            "{subject} has {factor}{at} further up. Remove one, or check the names.",
            subject=subject,
            factor=points[flow],
            at=at,
        )
        raise table.fault(row, "factor", problem)
    if None in points and len(points) > 1:
        problem = tr(
            "{subject} has factors with a flow and without. Give each its flow.", subject=subject
        )
        raise table.fault(row, "flow_l_min", problem)

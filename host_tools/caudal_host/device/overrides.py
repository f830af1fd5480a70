"""How the day's entries stand beside a rig file: in force over it, held by it, or replaced."""

import copy
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from caudal.metrology.products import base_of
from caudal.storage.configuration import folded
from caudal.storage.in_force import (
    METER_DEFAULTS,
    brief,
    density_setting,
    listed_factors,
    same_points,
)
from caudal_host.device.day_data import DayData
from caudal_host.files.rig_meters import all_meters
from caudal_host.words.messages import joined, shown, tr
from caudal_host.words.units import Units

Table = dict[str, Any]
Standing = Literal["in_force", "in_file", "replaced"]

KINDS = ("density", "meter_added", "factors_keyed")
OUTPUT_KEYS = ("k_factor", "factor_applied", "compensated")


@dataclass(frozen=True)
class Override:
    kind: str
    of: tuple[str, ...]
    entry: Table
    standing: Standing
    units: Units

    def __str__(self) -> str:
        entry = self.entry
        if self.kind == "density":
            when = (
                tr(", entered {time}", time=entry["time"].replace("T", " ")[:16])
                if entry["time"]
                else ""
            )
            return tr(
                "the density of {product}, {density}{when}",
                product=self.of[0],
                density=self.units.amount(entry["base_density_kg_m3"], "kg/m³", 2),
                when=when,
            )
        if self.kind == "meter_added":
            return tr("the meter {serial}, added at the rack", serial=self.of[0])
        factors = points_text(entry["factors"], self.units)
        return tr(
            "the factors keyed into {serial} for {product}: {factors}",
            serial=self.of[0],
            product=self.of[1],
            factors=factors,
        )


def points_text(points: list[list[Any]], units: Units) -> str:
    if len(points) == 1:
        return shown(points[0][1])
    return (
        joined(
            ", ",
            (
                tr(
                    "{factor} at {flow:g}",
                    factor=shown(factor),
                    flow=float(units.value(flow, "L/min")),
                )
                for flow, factor in points
            ),
        )
        + " "
        + units.symbol("L/min")
    )


def overrides(day: DayData, settings: Table) -> list[Override]:
    """Each entry that stands in for a setting, and what a rig with `settings` makes of it."""
    meters, units = all_meters(settings), Units.for_terminal(settings["rig"])
    taken = set(map(folded, meters))
    found = [
        Override("density", of, entry, _density(entry, of[0], settings), units)
        for of, entry in day.entries["density"].items()
    ]
    for of, entry in day.entries["meter_added"].items():
        standing: Standing = "replaced"
        if settings["meter"] and folded(of[0]) not in taken:
            standing, meters[of[0]] = "in_force", METER_DEFAULTS | entry
        elif of[0] in meters and agree(entry, meters[of[0]], (*OUTPUT_KEYS, "pulses", "factor")):
            standing = "in_file"
        found.append(Override("meter_added", of, entry, standing, units))
    for of, entry in sorted(day.entries["factors_keyed"].items()):
        standing = "replaced"
        if of[0] in meters and of[1] in settings["products"]:
            listed = listed_factors(meters[of[0]], of[1])
            if same_points(entry["factors"], listed):
                standing = "in_file"
            elif same_points(entry["over"], listed):
                standing = "in_force"
        found.append(Override("factors_keyed", of, entry, standing, units))
    return found


def _density(entry: Table, name: str, settings: Table) -> Standing:
    product, base = settings["products"].get(name), base_of(settings["rig"])
    if not (product and settings["master"]):
        return "replaced"
    now = density_setting(product, base)
    if now == entry["over"]:
        return "in_force"
    entered = density_setting(product | {"density_kg_m3": entry["base_density_kg_m3"]}, base)
    return "in_file" if now == entered and now[1] == entry["over"][1] else "replaced"


def agree(meter: Table, other: Table, keys: tuple[str, ...]) -> bool:
    """In those of the keys that `meter` has, however the numbers are spelt."""

    def value(table: Table, key: str) -> Any:
        return table[key] and Decimal(table[key]) if key.endswith("factor") else table[key]

    return all(value(meter, key) == value(other, key) for key in keys if key in meter)


def written_in(document: Table, in_force: list[Override]) -> Table:
    """A configuration with the added meters and keyed factors as settings of its own."""
    document = copy.deepcopy(document)
    for each in in_force:
        if each.kind == "meter_added":
            document.setdefault("meters", {})[each.of[0]] = brief(METER_DEFAULTS | each.entry)
        elif each.kind == "factors_keyed":
            meter, product = all_meters(document)[each.of[0]], each.of[1]
            factors = meter.get("factors", {})
            if product not in factors:  # [meter] is as it was typed, perhaps in another case
                factors = {k: v for k, v in factors.items() if folded(k) != folded(product)}
            points = each.entry["factors"]
            is_lone = len(points) == 1 and not float(points[0][0])
            meter["factors"] = factors | {product: points[0][1] if is_lone else points}
    return document

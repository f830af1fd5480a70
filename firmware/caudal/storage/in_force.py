"""The products and meters as they stand now: the rig file's, with the day's entries over them.

An entry notes the setting that it was made `over`. It outlasts any push that leaves that setting
alone, and gives way to one that changes it.
"""

import io

from caudal.metrology.decimals import scaled
from caudal.storage import checked
from caudal.storage.configuration import folded, match
from caudal.storage.paths import CURRENT
from caudal.storage.sorted_lines import order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.configuration import Configuration
    from caudal.storage.day import Day
    from caudal.storage.sorted_lines import Order

    Table = dict[str, Any]

# A meter's line leaves out whatever is as here.
METER_DEFAULTS: "Table" = {
    "owner": None,
    "description": None,
    "pulses": True,
    "k_factor": None,
    "filter_us": "2",
    "division_l": "1",
    "factor": None,
    "factors": {},
    "compensated": "no",
    "limit": None,
    "water": None,
}

# 1 gal and 0.1 bbl. One litre would make a US register seem finer than it is.
_US_DIVISIONS_L = {"gal": "3.785411784000", "bbl": "15.8987294928000"}


def meter_lines(meters: "dict[str, Table]") -> bytes:
    """Checked meters, as a configuration stores them."""
    serials = sorted(meters, key=order)
    return b"".join([checked.line_of([serial, brief(meters[serial])]) for serial in serials])


def brief(meter: "Table") -> "Table":
    usual = dict(METER_DEFAULTS, factor_applied=not meter["pulses"])
    return {key: meter[key] for key in usual if meter[key] != usual[key]}


def listed_factors(meter: "Table", product: str) -> "list[list[str]] | None":
    """The rig file's factors for a product, as points. A lone factor holds at every flow."""
    factors = meter["factors"].get(product) or meter["factor"]
    return [["0", factors]] if isinstance(factors, str) else factors


def same_points(one: "list[list[str]] | None", other: "list[list[str]] | None") -> bool:
    """However their numbers are spelt: 600 is 600.0."""
    return one == other or _exact(one) == _exact(other)


def _exact(points: "list[list[str]] | None") -> "list[int]":
    return [scaled(number, 9) for point in points or () for number in point]


def density_setting(listed: "Table", base: str) -> "list[Any]":
    """What a day's density depends on, of a product as the rig file has it."""
    density, alpha = (scaled(listed[key] or "0", 9) for key in ("density_kg_m3", "alpha_per_f"))
    more = [scaled(listed[key], 9) for key in ("k_per_c", "table_density_kg_m3") if listed.get(key)]
    return [density, base, listed["commodity"], listed["table"], alpha] + more


class InForce:
    def __init__(self, configuration: "Configuration", day: "Day") -> None:
        self.configuration, self.day = configuration, day

    def product(self, name: "str | None") -> "Table | None":
        configuration = self.configuration
        name = name and match(name, configuration.product_names)
        if not name:
            return None
        product, entry = configuration.product(name), self.day.get("density", name)
        if entry and entry["over"] == self.density_setting(product):
            product["observed"] = dict(entry, listed_kg_m3=product["density_kg_m3"])
            product["density_kg_m3"] = entry["base_density_kg_m3"]
        return product

    def meter(self, serial: "str | None", product: "str | None" = None) -> "Table | None":
        """With a product, `factors` are the points in use for it, or None if none are known."""
        if not (serial and self.configuration.meter):
            return None
        entry = self._first_meter(order(serial))
        if not entry or entry[0] != serial:
            entry = self._first_meter((folded(serial), ""))
        if not entry or folded(entry[0]) != folded(serial):
            return None
        is_register = not entry[1].get("pulses", True)
        meter = dict(METER_DEFAULTS, serial=entry[0], factor_applied=is_register)
        meter.update(entry[1])
        us_volume = self.configuration.rig["us_volume"]
        if us_volume and is_register and meter["division_l"] == METER_DEFAULTS["division_l"]:
            meter["division_l"] = _US_DIVISIONS_L[us_volume]
        if product:
            listed = meter["listed_factors"] = listed_factors(meter, product)
            keyed = self.day.get("factors_keyed", entry[0], product)
            holds = keyed and same_points(keyed["over"], listed)
            meter["factors"] = keyed["factors"] if holds else listed
        return meter

    def density_setting(self, listed: "Table") -> "list[Any]":
        return density_setting(listed, self.configuration.base)

    def first_serial(self, start: bytes) -> "str | None":
        """The first whose folded name is `start` or comes after it."""
        entry = self._first_meter((start, "")) if self.configuration.meter else None
        return entry[0] if entry else None

    def last_result(self, serial: str, product: str) -> "tuple[Table | None, int | None]":
        """What the last proving that stands has found, and the number of one withdrawn since."""
        result, withdrawn = self.day.get("result", serial, product), None
        while result and self.day.get("withdrawn", str(result["number"])):
            result, withdrawn = result.get("before"), withdrawn or result["number"]
        return result, withdrawn

    def _first_meter(self, place: "Order") -> "Any":
        """Of the rig file's [meter], its [meters] and those added at the rack, in that rank."""
        configuration: "Any" = self.configuration
        own, inline = configuration.meter, configuration.inline_meters
        found = [[own["serial"], own]] if order(own["serial"]) >= place else []
        with io.BytesIO(inline) if inline else open(CURRENT, "rb") as file:
            lines = self.day.lines(file, 0 if inline else configuration.meters_at)
            found.append(lines.first_from(place)[0])
        found.append(self.day.first_from("meter_added", place))
        found = [entry for entry in found if entry]
        if not found:
            return None
        return min(found, key=lambda entry: (folded(entry[0]), entry[0] != place[1]))

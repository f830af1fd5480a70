"""The keys and rules of a product that goes by neither API 11.1 at its own density nor water's.

A rig that has no such product never imports this, nor holds the keys.
"""

from caudal.metrology.formulas import FIXED_54B, LINES
from caudal.storage.checks import Kind, choice, fault, real

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

_API_11_1 = ("2004", "1980")
_OWN_TABLES = {"lpg": "11.2.4", "ethanol": "bettin-spieweck", "aqueous": "linear"}
_LPG_KEYS = ("vapour_pressure_kpa", "vapour_margin_kpa", "atmospheric_kpa")
_MOST_APART_KG_M3 = 150


def more_fields() -> "dict[str, Kind]":
    tables = _API_11_1 + tuple(sorted(_OWN_TABLES.values()) + sorted(LINES) + sorted(FIXED_54B))
    return {
        "density_kg_m3": real(300, 1250, None),
        "table": choice(tables, None),
        "k_per_c": real(1e-4, 5e-3, None),
        "table_density_kg_m3": real(300, 1250, None),
        "vapour_pressure_kpa": real(0, 5000, None),
        "vapour_margin_kpa": real(0, 2000, None),
        "atmospheric_kpa": real(50, 110, None),
    }


def settle_method(product: "dict[str, Any]", path: "Path", base: str) -> None:
    """Gives the product its `table`, and refuses any key that would have no effect."""
    commodity = product["commodity"]
    own = _OWN_TABLES.get(commodity, "2004")
    table = product["table"] = product["table"] or ("linear" if product["k_per_c"] else own)
    formula = LINES.get(table) or FIXED_54B.get(table)
    if formula:
        suits = commodity in formula[1].split()
    else:
        suits = table in (own, "linear") or (own == "2004" and table in _API_11_1)
    if not suits:
        problem = "%s is not for the commodity %s. Check both."
        raise fault(path + ("table",), problem % (table, commodity))
    if formula and formula[0] != base:
        problem = "%s is written for a base of %s, not %s. Change the base, or the table."
        raise fault(path + ("table",), problem % (table, formula[0], base))
    if table == "linear" and not product["k_per_c"]:
        raise fault(path + ("k_per_c",), "missing. A straight line needs its slope, per C.")
    for key in _idle_keys(product):
        if product[key] is not None:
            problem = "has no effect on %s by the table %s. Remove it."
            raise fault(path + (key,), problem % (commodity, table))
    _check_densities(product, path)
    if commodity == "lpg":  # so that a record says what was used
        from caudal.metrology.api1124 import ATMOSPHERIC_KPA, MARGIN_KPA

        product["vapour_margin_kpa"] = product["vapour_margin_kpa"] or MARGIN_KPA
        if product["vapour_pressure_kpa"] is None:
            product["atmospheric_kpa"] = product["atmospheric_kpa"] or ATMOSPHERIC_KPA


def _idle_keys(product: "dict[str, Any]") -> "tuple[str, ...]":
    table, commodity = product["table"], product["commodity"]
    keys: "tuple[str, ...]" = () if table == "linear" else ("k_per_c",)
    if commodity != "lpg":
        keys += _LPG_KEYS
    elif product["vapour_pressure_kpa"] is not None:
        keys += ("atmospheric_kpa",)
    if commodity == "water" or table == "linear" or table in LINES or table in FIXED_54B:
        keys += ("table_density_kg_m3",)
    return keys


def _check_densities(product: "dict[str, Any]", path: "Path") -> None:
    """Those that no table will look at, and that the mass still goes by."""
    density, fixed = product["density_kg_m3"], product["table_density_kg_m3"]
    if density and fixed and abs(float(density) - float(fixed)) > _MOST_APART_KG_M3:
        problem = "%s is too far from the product's own density, %s. Check both."
        raise fault(path + ("table_density_kg_m3",), problem % (fixed, density))
    if density and product["commodity"] == "aqueous" and float(density) < 900:
        problem = "%s is too light for a solution in water. Check it, and the commodity."
        raise fault(path + ("density_kg_m3",), problem % density)

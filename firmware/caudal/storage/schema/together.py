"""What a rig file's sections must satisfy together, once each has passed on its own."""

from caudal.drivers.counter import filter_ceiling_hz
from caudal.metrology.products import base_of, liquid_of
from caudal.storage.checks import fault, forbid, require
from caudal.storage.configuration import match

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]


def settle(table: "Table") -> "Iterator[None]":
    """It yields before it imports much, so that a board can drop what came before."""
    rig, master, products = table["rig"], table["master"], table["products"]
    if rig["base_temperature_c"]:
        forbid(rig, ("rig",), "base_temperature_c", "base_temperature_f")
    if rig["units"] == "us":  # from here on, us_volume alone tells the units
        rig["us_volume"] = rig["us_volume"] or "gal"
    else:
        forbid(rig, ("rig",), 'units = "metric"', "us_volume")
    modbus = table["modbus"]
    # The specification's character has 11 bits. Format 1 had one stop bit whatever the parity.
    has_two = modbus["parity"] == "none" and table["format"] > 1
    modbus["stop_bits"] = modbus["stop_bits"] or (2 if has_two else 1)
    if table["meters"] and not table["meter"]:
        raise fault(("meter",), "missing. It holds the sensors that [meters] share.")
    if table["meter"] and table["meter"]["serial"] in table["meters"]:
        raise fault(("meters", table["meter"]["serial"]), "is also the serial of [meter].")
    if not master and (table["meter"] or not table["orifice"]):
        raise fault(("master",), "missing. A rig needs a [master], or an [orifice] alone.")
    if table["proving"]["method"] == "direct" and not table["prover"]:
        raise fault(("prover",), 'missing. It is what method = "direct" proves against.')
    if master and not products:
        raise fault(("products",), "missing. Add a [products.NAME] section.")
    for name in sorted(products, key=lambda name: "k_per_c" in products[name]):
        each = products[name]
        if "k_per_c" in each:  # one of further.py
            yield
        _product(each, ("products", name), base_of(rig))
        flows = each["factor"] and each["factor"]["flow_l_min"]
        if master and flows:
            _pulse_rate(master, float(flows[1]))
    if table["meter"]:
        _factors_by_product(table["meter"], ("meter",), products)
    for serial, each in table["meters"].items():
        _factors_by_product(each, ("meters", serial), products)
    if rig["product"] is None and len(products) == 1:
        rig["product"] = next(iter(products))
    if products:
        require(rig, ("rig",), "product")
    if rig["product"] is not None and rig["product"] not in products:
        problem = "%r has no [products] section." % rig["product"]
        raise fault(("rig", "product"), problem, rig["product"], products)
    if table["prover"]:
        yield
        from caudal.storage.schema.prover import beside

        beside(table)


def _product(table: "Table", path: "Path", base: str) -> None:
    if "k_per_c" in table:
        from caudal.storage.schema.further import settle_method

        settle_method(table, path, base)
    if table["commodity"] == "special":
        require(table, path, "alpha_per_f")
    else:
        forbid(table, path, 'commodity = "%s"' % table["commodity"], "alpha_per_f")
    if table["commodity"] != "water":
        require(table, path, "density_kg_m3")
    elif not 990 <= float(table["density_kg_m3"] or 999) <= 1050:
        raise fault(path + ("density_kg_m3",), "is not water's. Leave it out.")
    try:
        liquid_of(table, base)
    except ValueError as error:
        key = "table_density_kg_m3" if table.get("table_density_kg_m3") else "density_kg_m3"
        raise fault(path + (key,), "%s. Check it, and the commodity." % error)


def _factors_by_product(meter: "Table", path: "Path", products: "Table") -> None:
    """A misspelt product would silently get the meter's other factor."""
    given, meter["factors"] = meter["factors"], {}
    for name, factors in given.items():
        known = match(name, products)
        if not known or known in meter["factors"]:
            problem = "is given twice." if known else "has no [products] section."
            raise fault(path + ("factors", name), problem, None if known else name, products)
        meter["factors"][known] = factors


def _pulse_rate(master: "Table", flow_l_min: float) -> None:
    """Pulses shorter than the filter vanish without a trace, so this cannot wait for an alarm."""
    rate_hz = flow_l_min * float(master["k_factor"]) / 60
    if rate_hz > filter_ceiling_hz(float(master["filter_us"])):
        problem = "%s would swallow the %.0f Hz that k_factor gives at %g L/min. Check both."
        raise fault(("master", "filter_us"), problem % (master["filter_us"], rate_hz, flow_l_min))

"""By which equations the product was brought to base conditions."""

from collections.abc import Iterator

from caudal.metrology.formulas import FIXED_54B, LINES
from caudal_host.records.entries import Table
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_PRESSURE = {"lpg": "lpg", "ethanol": "ethanol", "water": "water", "aqueous": "water"}


def liquid_method(record: Table, words: Wording) -> str:
    return " ".join(_sentences(record, words, Units.of(record["rig"], words)))


def _sentences(record: Table, words: Wording, units: Units) -> Iterator[str]:
    product = record["product"]
    commodity, table = product["commodity"], product["table"]

    if table in ("2004", "1980"):
        yield words("how_water" if commodity == "water" else f"how_{table}")
    elif table in FIXED_54B:
        yield words("how_de_54b", name=table, density=FIXED_54B[table][2])
    else:
        if table == "linear":
            k = units.with_symbol(
                words.significant(units.value(product["k_per_c"], "/°C"), 5), "/°C"
            )
            yield words("how_linear", k=k, base=units.base(record["base"]))
        elif table.startswith("de-"):
            yield words("how_de_line", name=table, k=words.localised(LINES[table][3]))
        else:
            yield words("how_" + table.replace(".", "_"))
        yield words("how_cpl_" + _PRESSURE.get(commodity, "2004"))
    if fixed := product.get("table_density_kg_m3"):
        yield words("how_table_density", density=units.given(fixed, "kg/m³"))
    if vapour := product.get("vapour_pressure_kpa"):
        yield words("how_vapour_given", pressure=units.given(vapour, "kPa"))
    elif commodity == "lpg":
        yield words("how_vapour", atmosphere=units.given(product["atmospheric_kpa"], "kPa"))

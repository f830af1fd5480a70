"""The columns of a sheet of meters. Each but the point's three is a key of the rig file."""

from dataclasses import replace

from caudal_host.tables import Column
from caudal_host.tables.aliases import FACTOR, FLOW, K_FACTOR, METER, PRODUCT, names


def _words(name: str, aliases: str) -> Column:
    return Column(name, "text", names(aliases), required=False, blank_ok=True)


def _number(
    name: str, aliases: tuple[str, ...], low: float, high: float, unit: str | None = None
) -> Column:
    return Column(name, "decimal", aliases, unit, False, True, (low, high))


_K_FACTOR = (*K_FACTOR, "k", "nominal k", "k nominal")
_AT_FLOWS = ("factor", "k_factor")  # the second, so that it is refused and not taken for the first
COLUMNS = (
    Column("serial", "text", (*METER, "meter"), blank_ok=True, shared=True),
    replace(_number("k_factor", _K_FACTOR, 1e-4, 1e5, "pulses/l"), shared=True),
    Column("product", "text", PRODUCT, required=False, blank_ok=True, shared=True),
    replace(_number("flow_l_min", FLOW, 0, 1e6, "l/min"), shared=True, across=_AT_FLOWS),
    _number("factor", FACTOR, 0.8, 1.2),
    _words("owner", "propietario, dueño, titular"),
    _words("description", "descripción"),
    _words("pulses", "pulsos"),
    _words("factor_applied", "factor aplicado"),
    _words("compensated", "compensado, compensación, compensation"),
    _words("limit", "límite, tolerance, tolerancia, limit %, límite %, tolerance %, tolerancia %"),
    _number("division_l", names("división"), 1e-3, 200, "l"),
    _number("filter_us", names("filtro us"), 0.2, 8000),
    _number("accuracy_class", names("clase de exactitud"), 1, 2),
    _number("q3_m3_h", (), 0.1, 10_000, "m3/h"),
    _number("water_ratio", names("q3/q1"), 10, 1000),
    _words("water_in_service", "agua en servicio"),
)
POINT = ("product", "flow_l_min", "factor")
# The keys of a water meter's rating, by column.
WATER = {
    "accuracy_class": "accuracy_class",
    "q3_m3_h": "q3_m3_h",
    "water_ratio": "ratio",
    "water_in_service": "in_service",
}
# The units that the rig file has keys for: as a table names them, and as the rig file does.
TWIN_UNITS = {
    "pulses/US gal": "/gal",
    "pulses/bbl": "/bbl",
    "pulses/m³": "/m³",
    "US gal/min": "gal/min",
    "bbl/h": "bbl/h",
    "US gal": "gal",
    "bbl": "bbl",
}
# The columns that have such a unit: a heading's start, and its stored unit.
MEASURED = {
    "k_factor": ("k_factor", "pulses/L"),
    "flow_l_min": ("flow", "L/min"),
    "division_l": ("division", "L"),
}

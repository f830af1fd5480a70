"""The columns of a sheet of runs, and their headings in English and Spanish."""

from dataclasses import replace

from caudal_host.tables import Column
from caudal_host.tables.aliases import names

_READING_LIMITS = (0, 1e13)
_AMOUNT_LIMITS = (0, 1e8)
_TARE = (
    "tara, tare weight, initial weight, peso inicial, masa inicial, empty weight, peso vacío, "
    "vacío, recipiente vacío, peso del recipiente, masa del recipiente, peso del envase, "
    "container weight"
)


def _optional(name: str, aliases: str, unit: str, limits: tuple[float, float]) -> Column:
    return Column(
        name, "decimal", names(aliases), unit, required=False, blank_ok=True, limits=limits
    )


def _weight(name: str, aliases: str) -> Column:
    return replace(_optional(name, aliases, "kg", _AMOUNT_LIMITS), instead_of=("tank_l",))


COLUMNS = (
    Column(
        "meter",
        "text",
        names("medidor, contador, serial, serial number, serie, número de serie, meter id"),
        required=False,
        shared=True,
    ),
    Column(
        "flow_l_h",
        "decimal",
        names("caudal, flow rate, q, gasto, test flow, caudal de prueba, caudal de ensayo"),
        "l/h",
        limits=(0, 1e9),
        shared=True,
    ),
    Column(
        "start_l",
        "decimal",
        names("initial reading, lectura inicial, start reading, initial, inicial, inicio"),
        "l",
        limits=_READING_LIMITS,
    ),
    Column(
        "end_l",
        "decimal",
        names("final reading, lectura final, end reading, final, fin"),
        "l",
        limits=_READING_LIMITS,
    ),
    Column(
        "temperature_c",
        "decimal",
        names("temperatura, water temperature, temperatura del agua, temp, t"),
        "°C",
        limits=(0, 100),
        shared=True,
    ),
    Column(
        "tank_l",
        "decimal",
        names(
            "tank reading, volumen patrón, tank volume, tanque, patrón, volumen tanque, "
            "indicación patrón, lectura patrón, lectura tanque, reference volume"
        ),
        "l",
        blank_ok=True,
        limits=_AMOUNT_LIMITS,
    ),
    _optional("correction_l", "corrección, tank correction", "l", (-1e6, 1e6)),
    _weight("net_kg", "net weight, net mass, peso neto, masa neta, neto"),
    _weight(
        "weight_kg",
        "mass, peso, masa, gross, gross weight, peso bruto, bruto, final weight, peso final, "
        "masa final, scale reading, balanza, lectura balanza",
    ),
    replace(_optional("tare_kg", _TARE, "kg", _AMOUNT_LIMITS), shared=True),
    # What the sheet works out for itself is only checked.
    _optional(
        "meter_volume_l",
        "volumen medidor, volumen indicado, indicated volume",
        "l",
        (-1e13, 1e13),
    ),
    _optional(
        "corrected_volume_l",
        "volumen corregido, indicación patrón corregido, indicación patrón corregida, "
        "volumen patrón corregido, corrected tank volume",
        "l",
        _AMOUNT_LIMITS,
    ),
)

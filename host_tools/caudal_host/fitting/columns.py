"""The columns of a calibration history."""

from caudal_host.tables import Column
from caudal_host.tables.aliases import FACTOR, FLOW, METER, PRODUCT, names

_METER = METER + names("master, master meter, medidor patrón, patrón")
_DATE = names(
    "fecha, calibration date, date of calibration, cal date, calibrated, test date, day, día, "
    "fecha de calibración, fecha de ensayo, fecha de prueba, date time, fecha y hora, timestamp"
)
_TEMPERATURE = names("temperatura, temperature, temp, t") + tuple(
    name
    for word in ("temperatura", "temperature", "temp", "t")
    for whose in ("meter", "liquid", "product", "fluid", "medidor", "líquido", "producto", "fluido")
    for name in (f"{word} {whose}", f"{whose} {word}")
)
_ERROR = names(
    "e, % error, error relativo, relative error, meter error, error del medidor, "
    "error de indicación, error of indication, indication error"
)
_REFERENCE = names(
    "reference volume, true volume, prover volume, tank volume, volumen de referencia, "
    "volumen verdadero, volumen real, volumen convencional, volumen del probador, "
    "volumen del tanque, volumen del patrón, v ref"
)
_INDICATED = names(
    "meter volume, indicated volume, metered volume, volumen del medidor, volumen indicado, "
    "volumen medido, v ind"
)
# Not a bare "k", which on a certificate is the coverage factor.
_K_FACTOR = names("k factor, factor k, measured k factor, factor k medido")
_NOMINAL_K = names("k nominal, nominal k factor, factor k nominal")
_K_LIMITS = (1e-4, 1e5)
_FOR_FACTOR = ("factor",)

NAMES = (
    Column("meter", "text", _METER, required=False, shared=True),
    Column("product", "text", PRODUCT, required=False, shared=True),
    Column("date", "date", _DATE, required=False, shared=True),
)
COLUMNS = (
    *NAMES,
    Column(
        "flow_l_min",
        aliases=FLOW,
        unit="l/min",
        limits=(0.001, 1e6),
        shared=True,
        across=("factor", "error_pct", "k_factor"),
    ),
    Column("temperature_c", "number", _TEMPERATURE, "°C", False, limits=(-60, 200), shared=True),
    Column("factor", aliases=FACTOR, limits=(0.5, 1.5)),
    Column("error_pct", aliases=_ERROR, unit="pct", limits=(-30, 30), instead_of=_FOR_FACTOR),
    Column("reference_l", aliases=_REFERENCE, unit="l", limits=(1e-3, 1e9), instead_of=_FOR_FACTOR),
    Column("indicated_l", aliases=_INDICATED, unit="l", limits=(1e-3, 1e9), instead_of=_FOR_FACTOR),
    Column(
        "k_factor",
        aliases=_K_FACTOR,
        unit="pulses/l",
        required=False,
        limits=_K_LIMITS,
        shared=True,
        instead_of=_FOR_FACTOR,
    ),
    Column("nominal_k", "number", _NOMINAL_K, "pulses/l", False, limits=_K_LIMITS, shared=True),
)

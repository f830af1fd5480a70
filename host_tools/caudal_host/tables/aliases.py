"""Other headings for the columns that several kinds of table share."""


def names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


METER = names(
    "medidor, contador, serial, serial number, serial no, s/n, meter id, meter no, meter number, "
    "meter serial, meter name, serie, número de serie, nº de serie, no. de serie, id medidor, "
    "nº medidor, caudalímetro, equipo, tag, n/s"
)
PRODUCT = names(
    "producto, fluid, fluido, fuel, combustible, liquid, líquido, product name, product type, "
    "tipo de producto"
)
FLOW = names(
    "caudal, flow rate, q, rate, flujo, gasto, indicated flow, caudal indicado, test flow, "
    "caudal de prueba, caudal de ensayo, caudal de calibración"
)
FACTOR = names(
    "mf, meter factor, f, fm, factor del medidor, factor de medición, factor de corrección, "
    "factor de calibración, correction factor, calibration factor"
)
# Not a bare "k", which on a certificate is the coverage factor.
K_FACTOR = names("k factor, factor k, nominal k factor, factor k nominal")

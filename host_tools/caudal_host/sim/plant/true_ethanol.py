"""The simulator's own ethanol: Bettin and Spieweck's three sums, as they are published."""

from functools import cache

_A = """
    913.76673 -221.75948 -59.61786 146.82019 -566.5175 621.18006 3782.4439 -9745.3133
    -9573.4653 32677.808 8763.7383 -39026.437
"""
_B = "-0.7943755 -1.2168407e-3 3.5017833e-6 1.770944e-7 -3.4138828e-9 -9.9880242e-11"
# A paragraph for each power of the temperature, from the first.
_C = """
    -0.39158709 1.1518337 -5.0416999 13.381608 4.5899913 -118.21 190.5402 339.81954
    -900.32344 -349.32012 1285.9318

    -1.2083196e-4 -5.7466248e-3 0.12030894 -0.23519694 -1.0362738 2.1804505 4.2763108
    -6.8624848 -6.9384031 7.4460428

    -3.8683211e-5 -2.0911429e-4 2.6713888e-3 4.1042045e-3 -0.049364385 -0.017952946
    0.29012506 0.023001712 -0.54150139

    -5.6024906e-7 -1.2649169e-6 3.486395e-6 -1.5168726e-6

    -1.4441741e-8 1.3470542e-8
"""


@cache
def _terms() -> list[tuple[float, int, int]]:
    """Each coefficient, with its powers of the strength and of the temperature."""
    terms = [(float(a), k, 0) for k, a in enumerate(_A.split())]
    terms += [(float(b), 0, k) for k, b in enumerate(_B.split(), 1)]
    for i, paragraph in enumerate(_C.split("\n\n"), 1):
        terms += [(float(c), k, i) for k, c in enumerate(paragraph.split(), 1)]
    return terms


def density_kg_m3(mass_fraction: float, t_c: float) -> float:
    return sum(term * (mass_fraction - 0.5) ** k * (t_c - 20) ** i for term, k, i in _terms())


@cache
def _mass_fraction(base_kg_m3: float, base_c: float) -> float:
    weak, strong = 0.0, 1.01
    for _ in range(50):
        middle = (weak + strong) / 2
        is_weak = density_kg_m3(middle, base_c) > base_kg_m3
        weak, strong = (middle, strong) if is_weak else (weak, middle)
    return weak


def ctl(base_kg_m3: float, t_c: float, base_c: float) -> float:
    return density_kg_m3(_mass_fraction(base_kg_m3, base_c), t_c) / base_kg_m3

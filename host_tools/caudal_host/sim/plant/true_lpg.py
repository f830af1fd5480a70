"""The simulator's own API MPMS 11.2.4, 11.2.2 and 11.2.5, term by term as they are published.

`gravity` is the relative density at 60 °F.
"""

from functools import cache
from math import exp

_KPA_PER_PSI = 6.894757
# Each reference fluid's gravity, Tc in K, Zc, critical density, and k1 to k4.
_FLUIDS = """
0.325022  298.11  0.27998  6.250  2.54616855327  -0.058244177754   0.803398090807  -0.745720314137
0.355994  305.33  0.28220  6.870  1.89113042610  -0.370305782347  -0.544867288720   0.337876634952
0.429277  333.67  0.28060  5.615  2.20970078464  -0.294253708172  -0.405754420098   0.319443433421
0.470381  352.46  0.27930  5.110  2.25341981320  -0.266542138024  -0.372756711655   0.384734185665
0.507025  369.78  0.27626  5.000  1.96568366933  -0.327662435541  -0.417979702538   0.303271602831
0.562827  407.85  0.28326  3.860  2.04748034410  -0.289734363425  -0.330345036434   0.291757103132
0.584127  425.16  0.27536  3.920  2.03734743118  -0.299059145695  -0.418883095671   0.380367738748
0.624285  460.44  0.27026  3.247  2.06541640707  -0.238366208840  -0.161440492247   0.258681568613
0.631054  469.65  0.27235  3.200  2.11263474494  -0.261269413560  -0.291923445075   0.308344290017
0.657167  498.05  0.26706  2.727  2.02382197871  -0.423550090067  -1.152810982570   0.950139001678
0.664064  507.35  0.26762  2.704  2.17134547773  -0.232997313405  -0.267019794036   0.378629524102
0.688039  540.15  0.26312  2.315  2.19773533433  -0.275056764147  -0.447144095029   0.493770995799
"""
# From each gravity on: A0 to A2, and B0 to B2.
_VAPOUR = """
0.350  17.5297  -24.604  24.373  -6567.6   19322.0  -24693.3
0.450   7.9907    7.562       0   1895.5  -10596.9         0
0.490  -6.4747   37.083       0  12038.0  -31296.5         0
0.510  11.5454    1.749       0   1378.8  -10396.1         0
0.560   6.4827   10.790       0   3721.5  -14579.5         0
0.585   6.5412   10.690       0   6514.5  -19353.9         0
0.625  20.8537  -12.210       0  -6765.6    1894.3         0
"""


@cache
def _rows(table: str) -> list[list[float]]:
    return [[float(cell) for cell in line.split()] for line in table.strip().splitlines()]


def _saturation_density(fluid: list[float], tau: float) -> float:
    critical, k1, k2, k3, k4 = fluid[3:]
    top = k1 * pow(tau, 0.35) + k3 * tau**2 + k4 * tau**3
    return float(critical * (1 + top / (1 + k2 * pow(tau, 0.65))))


def ctl_from_60f(gravity: float, t_c: float) -> float:
    fluids = _rows(_FLUIDS)
    second = next((at for at, fluid in enumerate(fluids) if fluid[0] >= gravity), -1)
    one, two = fluids[second - 1], fluids[second]
    delta = (gravity - one[0]) / (two[0] - one[0])
    critical_k = one[1] + delta * (two[1] - one[1])
    h = one[2] * one[3] / (two[2] * two[3])

    def volume(kelvin: float) -> float:
        tau = max(1 - kelvin / critical_k, 0)
        s1, s2 = _saturation_density(one, tau), _saturation_density(two, tau)
        return (1 - delta) / s1 + delta / (h * s2)

    return volume(519.67 / 1.8) / volume(t_c + 273.15)


@cache
def gravity_of(density_kg_m3: float, base_c: float) -> float:
    low, high = 0.34, 0.6881
    for _ in range(50):
        middle = (low + high) / 2
        is_light = 999.016 * middle * ctl_from_60f(middle, base_c) < density_kg_m3
        low, high = (middle, high) if is_light else (low, middle)
    return low


def vapour_kpa_abs(gravity: float, t_c: float) -> float:
    rows = _rows(_VAPOUR)
    row = next((row for row in reversed(rows) if gravity >= row[0]), rows[0])
    a, b = (sum(row[at + power] * gravity**power for power in range(3)) for at in (1, 4))
    return _KPA_PER_PSI * exp(a + b / (1.8 * t_c + 32 + 443))


def cpl(gravity: float, t_c: float, over_vapour_kpa: float) -> float:
    t, g, over_psi = 1.8 * t_c + 32 + 459.7, gravity, max(over_vapour_kpa, 0) / _KPA_PER_PSI
    a = (
        -2.1465891e-6 * t**2
        + 1.577439e-5 * t**2 * g**2
        - 1.0502139e-5 * t**2 * g**4
        + 2.8324481e-7 * t**3 * g**6
        - 0.95495939
        + 7.2900662e-8 * t**3 * g**2
        - 2.7769343e-7 * t**3 * g**4
        + 0.03645838 * t * g**2
        - 0.05110158 * t * g
        + 0.00795529 * t
        + 9.1311491 * g
    )
    b = -6.0357667e-10 * t**2 + 2.2112678e-6 * t * g**2 + 0.00088384 * g - 0.00204016 * g**2
    return 1 / (1 - over_psi / (1e5 * (a + b * over_psi)))

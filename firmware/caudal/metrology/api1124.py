"""From a density to its liquefied gas, by the equations of API MPMS 11.2.4, 11.2.2 and 11.2.5.

γ, or G, is the relative density at 60 °F.
"""

from caudal.metrology.liquid import BASE_60F_C, compound
from caudal.metrology.lpg import Lpg
from caudal.metrology.roots import member_with

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WATER_KG_M3 = 999.016
_LIGHTEST, _HEAVIEST = 0.34995, 0.68805  # whatever rounds to the standard's 0.3500 to 0.6880
ATMOSPHERIC_KPA = "101.325"
MARGIN_KPA = "100"
# fmt: off
# The reference fluids, from 68/32 ethane and ethylene to n-heptane: γ, Tc in K, Zc, and k1 to k4.
_FLUIDS = (
    (0.325022, 298.11, 0.27998, 2.54616855327, -0.058244177754, 0.803398090807, -0.745720314137),
    (0.355994, 305.33, 0.28220, 1.89113042610, -0.370305782347, -0.544867288720, 0.337876634952),
    (0.429277, 333.67, 0.28060, 2.20970078464, -0.294253708172, -0.405754420098, 0.319443433421),
    (0.470381, 352.46, 0.27930, 2.25341981320, -0.266542138024, -0.372756711655, 0.384734185665),
    (0.507025, 369.78, 0.27626, 1.96568366933, -0.327662435541, -0.417979702538, 0.303271602831),
    (0.562827, 407.85, 0.28326, 2.04748034410, -0.289734363425, -0.330345036434, 0.291757103132),
    (0.584127, 425.16, 0.27536, 2.03734743118, -0.299059145695, -0.418883095671, 0.380367738748),
    (0.624285, 460.44, 0.27026, 2.06541640707, -0.238366208840, -0.161440492247, 0.258681568613),
    (0.631054, 469.65, 0.27235, 2.11263474494, -0.261269413560, -0.291923445075, 0.308344290017),
    (0.657167, 498.05, 0.26706, 2.02382197871, -0.423550090067, -1.152810982570, 0.950139001678),
    (0.664064, 507.35, 0.26762, 2.17134547773, -0.232997313405, -0.267019794036, 0.378629524102),
    (0.688039, 540.15, 0.26312, 2.19773533433, -0.275056764147, -0.447144095029, 0.493770995799),
)
# The vapour pressure, from each G on: A0 to A2, and B0 to B2.
_VAPOUR = (
    (0.0, 17.5297, -24.604, 24.373, -6567.6, 19322.0, -24693.3),
    (0.450, 7.9907, 7.562, 0, 1895.5, -10596.9, 0),
    (0.490, -6.4747, 37.083, 0, 12038.0, -31296.5, 0),
    (0.510, 11.5454, 1.749, 0, 1378.8, -10396.1, 0),
    (0.560, 6.4827, 10.790, 0, 3721.5, -14579.5, 0),
    (0.585, 6.5412, 10.690, 0, 6514.5, -19353.9, 0),
    (0.625, 20.8537, -12.210, 0, -6765.6, 1894.3, 0),
)
# fmt: on


def _saturated(g: float, base_c: float) -> Lpg:
    """It knows only how to follow temperature."""
    heavy = 1
    while _FLUIDS[heavy][0] < g and heavy + 1 < len(_FLUIDS):
        heavy += 1
    return Lpg(g, _FLUIDS[heavy - 1 : heavy + 1], base_c)


def _stiffness_psi(g: float) -> "list[float]":
    g2 = g * g
    terms = (
        9.1311491 * g - 0.95495939,
        0.00795529 + g * (0.03645838 * g - 0.05110158),
        -2.1465891e-6 + g2 * (1.577439e-5 - 1.0502139e-5 * g2),
        g2 * (7.2900662e-8 + g2 * (2.8324481e-7 * g2 - 2.7769343e-7)),
        g * (0.00088384 - 0.00204016 * g),
        2.2112678e-6 * g2,
        -6.0357667e-10,
    )
    return [1e5 * term for term in terms]


def _with_pressure(liquid: Lpg, product: "dict[str, Any]") -> Lpg:
    g, given = liquid.relative_density, product.get("vapour_pressure_kpa")
    _, a0, a1, a2, b0, b1, b2 = [row for row in _VAPOUR if g >= row[0]][-1]
    liquid.log_vapour_psia = a0 + g * (a1 + g * a2), b0 + g * (b1 + g * b2)
    liquid.stiffness_psi = _stiffness_psi(g)
    liquid.given_vapour_kpa = None if given is None else float(given)
    liquid.atmospheric_kpa = float(product.get("atmospheric_kpa") or ATMOSPHERIC_KPA)
    liquid.margin_kpa = float(product.get("vapour_margin_kpa") or MARGIN_KPA)
    return liquid


def sampled_lpg(
    product: "dict[str, Any]", sample: "tuple[float, float, float]", base_c: float
) -> Lpg:
    """The liquid that has this density, in kg/m³, at this temperature and pressure.

    A pressure of 0 stands for its own vapour pressure, as in a pressure hydrometer.
    """
    observed_kg_m3, sample_c, sample_kpa = sample

    def density_kg_m3(g: float, at_c: float = sample_c, at_kpa: float = sample_kpa) -> float:
        liquid = _saturated(g, BASE_60F_C)
        if at_kpa > 0.0:
            ctpl = compound(*_with_pressure(liquid, product).corrections(at_c, at_kpa))
        else:
            ctpl = liquid.ctl_less_one(at_c)
        return _WATER_KG_M3 * (g + g * ctpl)

    g = member_with(observed_kg_m3, density_kg_m3, _LIGHTEST, _HEAVIEST)
    liquid = None if g is None else _with_pressure(_saturated(g, base_c), product)
    if not (liquid and liquid.low_c <= sample_c <= liquid.high_c):
        raise ValueError(
            "%g kg/m3 is outside the table for lpg, which runs from 349.7 to 687.3 kg/m3 at 60 F"
            % observed_kg_m3
        )
    liquid.base_density_kg_m3 = density_kg_m3(liquid.relative_density, base_c, 0.0)
    return liquid

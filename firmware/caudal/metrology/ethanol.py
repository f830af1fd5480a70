"""Ethanol and water, by Bettin and Spieweck's polynomial in strength and temperature.

A product's strength is fixed, which leaves a polynomial in temperature alone. Its constant is kept
apart, so that a 32-bit float carries only the change from the base.
"""

from caudal.metrology.liquid import Liquid, compound
from caudal.metrology.roots import member_with

_PER_KPA = 11e-7
# Of ethanol by mass. A reading of the pure liquid may fall 1 kg/m³ short, which is this much.
_STRONGEST = 1.003
# A row for each power of t − 20 °C, and in it a term for each power of the mass fraction − 0.5.
# fmt: off
_TERMS_KG_M3 = (
    (913.76673, -221.75948, -59.61786, 146.82019, -566.5175, 621.18006,
     3782.4439, -9745.3133, -9573.4653, 32677.808, 8763.7383, -39026.437),
    (-0.7943755, -0.39158709, 1.1518337, -5.0416999, 13.381608, 4.5899913,
     -118.21, 190.5402, 339.81954, -900.32344, -349.32012, 1285.9318),
    (-1.2168407e-3, -1.2083196e-4, -5.7466248e-3, 0.12030894, -0.23519694, -1.0362738,
     2.1804505, 4.2763108, -6.8624848, -6.9384031, 7.4460428),
    (3.5017833e-6, -3.8683211e-5, -2.0911429e-4, 2.6713888e-3, 4.1042045e-3, -0.049364385,
     -0.017952946, 0.29012506, 0.023001712, -0.54150139),
    (1.770944e-7, -5.6024906e-7, -1.2649169e-6, 3.486395e-6, -1.5168726e-6),
    (-3.4138828e-9, -1.4441741e-8, 1.3470542e-8),
    (-9.9880242e-11,),
)
# fmt: on


def _polynomial(terms: "tuple[float, ...] | list[float]", x: float) -> float:
    total = 0.0
    for term in reversed(terms):
        total = total * x + term
    return total


class Ethanol(Liquid):
    low_c = -20.0
    high_c = 50.0

    def __init__(self, mass_fraction: float, base_c: float) -> None:
        self.mass_fraction = mass_fraction
        self._terms = [_polynomial(row, mass_fraction - 0.5) for row in _TERMS_KG_M3]
        at_20c_kg_m3, self._terms[0] = self._terms[0], 0.0
        to_base_kg_m3 = _polynomial(self._terms, base_c - 20.0)
        self._terms[0] = -to_base_kg_m3
        self.base_density_kg_m3 = at_20c_kg_m3 + to_base_kg_m3

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        held_c = min(max(temperature_c, self.low_c), self.high_c)
        change = _polynomial(self._terms, held_c - 20.0)
        if (
            held_c != temperature_c
        ):  # the polynomial runs wild out here, and a straight line does not
            per_c = _polynomial(self._terms, held_c - 19.5) - _polynomial(
                self._terms, held_c - 20.5
            )
            change += per_c * (temperature_c - held_c)
        return change / self.base_density_kg_m3, _PER_KPA


def sampled_ethanol(sample: "tuple[float, float, float]", base_c: float) -> Ethanol:
    """The mixture that has this density, in kg/m³, at this temperature and pressure."""

    def density_kg_m3(water_fraction: float) -> float:
        liquid = Ethanol(1.0 - water_fraction, base_c)
        ctpl = compound(*liquid.corrections(sample[1], sample[2]))
        return liquid.base_density_kg_m3 + liquid.base_density_kg_m3 * ctpl

    water_fraction = member_with(sample[0], density_kg_m3, 1.0 - _STRONGEST, 1.0)
    if not Ethanol.low_c <= sample[1] <= Ethanol.high_c:
        raise ValueError("%g C is outside the table for ethanol, -20 to 50 C" % sample[1])
    if water_fraction is None:
        raise ValueError(
            "%g kg/m3 is outside the table for ethanol, which runs from %.1f to %.1f kg/m3 at %g C"
            % (sample[0], density_kg_m3(0.0), density_kg_m3(1.0), sample[1])
        )
    return Ethanol(1.0 - water_fraction, base_c)

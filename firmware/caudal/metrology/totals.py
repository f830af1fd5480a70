"""Pulses to whole picolitres and nanograms, so that a total of any size takes every addition."""

from caudal.metrology.decimals import PARTS, ratio

LIQUID_TOTALS = ("pulses", "indicated_l", "gross_l", "standard_l", "mass_kg")
ORIFICE_TOTALS = ("mass_kg", "standard_m3")
DUAL_PULSE_TOTALS = ("missing_pulses", "extra_pulses", "reverse_pulses", "reverse_l")


class Totaliser:
    """One meter's additions to LIQUID_TOTALS. All but the pulses are in parts of their unit."""

    def __init__(self, k_factor: str, base_density_parts: int) -> None:
        self._pulses, litres = ratio(k_factor)
        self._picolitres = litres * PARTS
        self._density_parts = base_density_parts
        self._remainder = 0

    def additions(
        self, pulses: int, gross_less_one: float, standard_less_one: float
    ) -> "tuple[int, int, int, int, int]":
        """Only the corrections pass through floats, so their rounding is of a small amount."""
        indicated, self._remainder = divmod(
            pulses * self._picolitres + self._remainder, self._pulses
        )
        rough = float(indicated)
        standard = indicated + round(rough * standard_less_one)
        return (
            pulses,
            indicated,
            indicated + round(rough * gross_less_one),
            standard,
            standard * self._density_parts // PARTS,
        )

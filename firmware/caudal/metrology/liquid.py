"""What every liquid offers. Factors are given as their distance from 1; pressure is gauge."""

from caudal.metrology.decimals import scaled

KPA_PER_PSI = 6.894757
BASE_60F_C = 140 / 9
# The limits of API MPMS 11.1.
LOW_C = -50.0
HIGH_C = 150.0
HIGH_KPA = 10342.1355  # 1500 psig


class Liquid:
    low_c = LOW_C
    high_c = HIGH_C
    base_density_parts = 0  # kg/L, in parts of 10¹²

    def at_temperature(self, temperature_c: float) -> "tuple[float, float]":
        """CTL − 1, and the compressibility in 1/kPa."""
        raise NotImplementedError

    def corrections(self, temperature_c: float, pressure_kpa: float) -> "tuple[float, float]":
        """CTL − 1 and CPL − 1, held at the standard's limits. Vacuum counts as no pressure."""
        if not LOW_C <= temperature_c <= HIGH_C:
            temperature_c = LOW_C if temperature_c < LOW_C else HIGH_C
        if not 0.0 <= pressure_kpa <= HIGH_KPA:
            pressure_kpa = 0.0 if pressure_kpa < 0.0 else HIGH_KPA
        ctl_less_one, per_kpa = self.at_temperature(temperature_c)
        squeeze = per_kpa * pressure_kpa
        return ctl_less_one, squeeze / (1.0 - squeeze)

    def covers(self, temperature_c: float, pressure_kpa: float) -> bool:
        return self.low_c <= temperature_c <= self.high_c and pressure_kpa <= HIGH_KPA

    def may_boil(self, temperature_c: float, pressure_kpa: float) -> bool:
        """Whether the pressure is near the liquid's vapour pressure, or under it."""
        return False

    def set_base_density(self, density_kg_m3: str) -> None:
        self.base_density_parts = scaled(density_kg_m3, 9)


def compound(first_less_one: float, second_less_one: float) -> float:
    """The product of two factors, each and the result as a distance from 1."""
    return first_less_one + second_less_one + first_less_one * second_less_one

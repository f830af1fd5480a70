"""The volume of water that was weighed in air, and how far each input can move it."""

from math import sqrt

from caudal.metrology.water import Water
from caudal_host.water.bench import Scale

HOTTEST_C = Water.high_c
_WEIGHTS_KG_M3 = 8000  # the conventional density of the weights that a scale is set by


def water_density_kg_m3(scale: Scale, temperature_c: float) -> float:
    return Water(temperature_c).base_density_parts / 1e9 + scale.dissolved_kg_m3


def litres_per_kg(scale: Scale, temperature_c: float) -> float:
    """For a kilogram as the scale shows it. The air lifts water more than it lifts steel."""
    air_kg_m3 = scale.air_density_kg_m3
    weighed_kg = (1 + scale.correction_pct / 100) * (1 - air_kg_m3 / _WEIGHTS_KG_M3)
    return 1000 * weighed_kg / (water_density_kg_m3(scale, temperature_c) - air_kg_m3)


def reading_pct(scale: Scale, volume_l: float, temperature_c: float) -> float | None:
    """The standard uncertainty of two readings, empty and full, each to half a division."""
    if scale.division_kg is None:
        return None
    return 100 * scale.division_kg / sqrt(6) * litres_per_kg(scale, temperature_c) / volume_l


def other_terms_pct(scale: Scale, temperature_c: float) -> dict[str, float | None]:
    """The standard uncertainties that more water does not reduce."""
    air_kg_m3 = scale.air_density_kg_m3
    per_kg_m3 = 1 / (water_density_kg_m3(scale, temperature_c) - air_kg_m3)
    warmer, colder = (water_density_kg_m3(scale, temperature_c + step) for step in (0.5, -0.5))
    half_widths = {
        "water_temperature": scale.thermometer_band_c * abs(warmer - colder) * per_kg_m3,
        "water_density": scale.dissolved_band_kg_m3 * per_kg_m3,
        "air_density": scale.air_density_band_kg_m3
        * (per_kg_m3 - 1 / (_WEIGHTS_KG_M3 - air_kg_m3)),
    }
    calibration_pct = scale.calibration_pct and scale.calibration_pct / scale.calibration_k
    return {"scale_calibration": calibration_pct} | {
        name: 100 * half_width / sqrt(3) for name, half_width in half_widths.items()
    }

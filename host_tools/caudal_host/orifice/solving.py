"""One orifice in one state, solved with the rig's equations: for the calculator and the budget."""

from dataclasses import dataclass, replace

from caudal.metrology.fluid import ZERO_C_K
from caudal.metrology.orifice import (
    HELD_DP_RATIO,
    HELD_REYNOLDS,
    TINY_DP_KPA,
    Plate,
    at_temperature,
)
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.wording import Wording

# Wide enough for any real duty, and narrow enough to catch a wrong unit.
RANGES = {
    "dp_kpa": (-1e5, 1e5),
    "pressure_kpa_abs": (1e-3, 1e6),
    "temperature_c": (-273, 2000),
    "density_kg_m3": (1e-4, 3e4),
    "viscosity_pa_s": (1e-7, 1e3),
    "kappa": (0.5, 20),
    "bore_mm": (0.1, 1e4),
    "pipe_mm": (1, 1e4),
    "bore_alpha": (0, 3e-4),
    "pipe_alpha": (0, 3e-4),
}
LIGHTEST_LIQUID_KG_M3 = 200
_SIZING_BETAS = (0.01, 0.9)
_MOST_USUAL_DP_KPA = 1000
_GAS_CONSTANT_J_MOL_K = 8.314462618
# Molar mass over Z, in g/mol: from hydrogen at 1000 bar to a heavy vapour at its critical point.
_GASES_G_MOL = (1, 1000)


def range_problem(name: str, value: float) -> str | None:
    low, high = RANGES[name]
    if low <= value <= high:
        return None
    return tr(
        "{value:g} is not from {low:g} to {high:g}. Check its unit.",
        value=value,
        low=low,
        high=high,
    )


def gas_problem(density_kg_m3: float, pressure_kpa_abs: float, temperature_c: float) -> str | None:
    """A pressure in pascals or in bar can be within its range, but then no gas fits it."""
    kelvin = temperature_c + ZERO_C_K
    g_mol = density_kg_m3 * _GAS_CONSTANT_J_MOL_K * kelvin / pressure_kpa_abs
    if _GASES_G_MOL[0] <= g_mol <= _GASES_G_MOL[1]:
        return None
    return tr(
        "No gas has {density_kg_m3:g} kg/m³ at {pressure_kpa_abs:g} kPa and "
        "{temperature_c:g} °C: its molar mass would be {g_mol:.3g} g/mol. Give pressures in "
        "kPa, not in Pa or bar.",
        density_kg_m3=density_kg_m3,
        pressure_kpa_abs=pressure_kpa_abs,
        temperature_c=temperature_c,
        g_mol=g_mol,
    )


@dataclass(frozen=True, slots=True)
class Duty:
    """The sizes are those at `reference_c`. Any number may be one of GTC's uncertain ones."""

    edition: str
    taps: str
    pipe_mm: float
    bore_mm: float
    dp_kpa: float
    density_kg_m3: float
    viscosity_pa_s: float
    pressure_kpa_abs: float | None = None
    kappa: float | None = None  # None for a liquid
    temperature_c: float = 20.0
    reference_c: float = 20.0
    pipe_alpha: float = 0.0
    bore_alpha: float = 0.0


@dataclass(frozen=True, slots=True)
class Solution:
    plate: Plate
    mass_flow_kg_s: float
    discharge_coefficient: float | None  # None at no flow
    expansibility: float
    reynolds: float
    dp_ratio: float  # Δp/p1 for a gas, 0 for a liquid


def solve(duty: Duty, discharge_factor: float = 1.0, expansibility_error: float = 0.0) -> Solution:
    """The last two let a budget express its doubt of the equations for C and ε."""
    rise_c = duty.temperature_c - duty.reference_c
    plate = Plate(
        duty.edition,
        duty.taps,
        at_temperature(duty.pipe_mm, duty.pipe_alpha, rise_c),
        at_temperature(duty.bore_mm, duty.bore_alpha, rise_c),
    )
    if duty.dp_kpa <= TINY_DP_KPA:
        return Solution(plate, 0.0, None, 1.0, 0.0, 0.0)
    dp_ratio, expansibility = 0.0, 1.0
    if duty.kappa is not None and duty.pressure_kpa_abs is not None:
        dp_ratio = duty.dp_kpa / duty.pressure_kpa_abs
        expansibility = plate.expansibility(dp_ratio, duty.kappa) + expansibility_error
    flow, discharge, reynolds = plate.solve(
        duty.dp_kpa, duty.density_kg_m3, duty.viscosity_pa_s, expansibility * discharge_factor
    )
    return Solution(plate, flow, discharge, expansibility, reynolds, dp_ratio)


def sized(duty: Duty, mass_flow_kg_s: float) -> Duty:
    """The duty with the bore that passes this flow."""
    from scipy.optimize import brentq

    def flow_kg_s(beta: float) -> float:
        return solve(replace(duty, bore_mm=beta * duty.pipe_mm)).mass_flow_kg_s

    least, most = map(flow_kg_s, _SIZING_BETAS)
    if not least <= mass_flow_kg_s <= most:
        raise InputError(
            tr(
                "no bore passes {mass_flow_kg_s:g} kg/s at {dp_kpa:g} kPa: this pipe gives "
                "{least:.4g} to {most:.4g} kg/s. Choose a {direction} differential or another "
                "pipe.",
                mass_flow_kg_s=mass_flow_kg_s,
                dp_kpa=duty.dp_kpa,
                least=least,
                most=most,
                direction=tr("higher") if mass_flow_kg_s > most else tr("lower"),
            )
        )
    beta = brentq(lambda beta: flow_kg_s(beta) - mass_flow_kg_s, *_SIZING_BETAS, xtol=1e-15)
    return replace(duty, bore_mm=beta * duty.pipe_mm)


def broken_limits(
    solution: Solution, reynolds_min: float | None = None, beta: list[float] | None = None
) -> tuple[str, ...]:
    """The rig's names for the limits of use that are broken. The arguments replace two of them."""
    plate = solution.plate
    plate.reynolds_min = reynolds_min or plate.reynolds_min
    if not solution.mass_flow_kg_s:
        return plate.size_alarms(beta)
    return plate.size_alarms(beta) + plate.flow_alarms(solution.reynolds, solution.dp_ratio)


def doubts(solution: Solution, dp_kpa: float) -> tuple[str, ...]:
    """What else makes the result less than it seems, as names for `limit_sentence`."""
    conditions = {
        "discharge_held": 0 < solution.reynolds < HELD_REYNOLDS,
        "expansibility_held": solution.dp_ratio > HELD_DP_RATIO,
        "large_dp": dp_kpa > _MOST_USUAL_DP_KPA,
    }
    return tuple(name for name, applies in conditions.items() if applies)


def limit_sentence(name: str, solution: Solution, words: Wording) -> str:
    plate = solution.plate
    return words(
        name,
        beta=words.fixed(plate.beta, 4),
        bore=words.fixed(plate.bore_mm, 2),
        pipe=words.fixed(plate.pipe_mm, 2),
        reynolds=words.fixed(solution.reynolds, 0),
        reynolds_min=words.fixed(plate.reynolds_min, 0),
        ratio=words.fixed(1 - solution.dp_ratio, 3),
    )

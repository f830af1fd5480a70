"""The orifice calculator: the flow through a plate, or the bore for a flow, and what to doubt."""

import math
from dataclasses import dataclass, replace
from typing import Any

from caudal_host.orifice.solving import (
    LIGHTEST_LIQUID_KG_M3,
    Duty,
    Solution,
    broken_limits,
    doubts,
    gas_problem,
    limit_sentence,
    sized,
    solve,
)
from caudal_host.words.errors import InputError
from caudal_host.words.messages import shown, tr
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording


@dataclass(frozen=True)
class Question:
    """Each number is within its range in `solving.RANGES`."""

    taps: str
    pipe_mm: float
    dp_kpa: float
    density_kg_m3: float
    viscosity_pa_s: float
    edition: str = "2003"
    bore_mm: float | None = None
    mass_flow_kg_s: float | None = None
    pressure_kpa_abs: float | None = None
    kappa: float | None = None
    temperature_c: float | None = None
    reference_c: float = 20.0
    pipe_alpha: float | None = None
    bore_alpha: float | None = None
    reynolds_min: float | None = None
    beta_limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Answer:
    question: Question
    duty: Duty
    solution: Solution
    alarms: tuple[str, ...]

    def warnings(self, words: Wording) -> list[str]:
        asked, duty = self.question, self.duty
        names = self.alarms + doubts(self.solution, duty.dp_kpa)
        found = [limit_sentence(name, self.solution, words) for name in names]
        if duty.kappa and duty.pressure_kpa_abs:
            problem = gas_problem(duty.density_kg_m3, duty.pressure_kpa_abs, duty.temperature_c)
            found += filter(None, [problem])
        if duty.temperature_c != duty.reference_c and None in (asked.pipe_alpha, asked.bore_alpha):
            found.append(tr("Thermal expansion is left out without --pipe-alpha and --bore-alpha."))
        if duty.kappa is None and duty.density_kg_m3 < LIGHTEST_LIQUID_KG_M3:
            found.append(
                tr(
                    "A fluid of {density:g} kg/m³ was taken as a liquid. A gas needs --kappa.",
                    density=duty.density_kg_m3,
                )
            )
        return found

    def document(self, words: Wording) -> dict[str, Any]:
        solution = self.solution
        return {
            "mass_flow_kg_s": solution.mass_flow_kg_s,
            "discharge_coefficient": solution.discharge_coefficient,
            "expansibility": solution.expansibility,
            "beta": solution.plate.beta,
            "reynolds": solution.reynolds,
            "bore_mm": self.duty.bore_mm,
            "alarms": self.alarms,
            "warnings": self.warnings(words),
        }

    def rows(self, units: Units) -> list[tuple[str, str]]:
        """The bore and the flow come first."""
        solution, words = self.solution, units.words
        flow, discharge = (
            units.value(solution.mass_flow_kg_s, "kg/s"),
            solution.discharge_coefficient,
        )
        reference = words.plain(round(units.value(self.duty.reference_c, "°C"), 4))
        bore = tr("Bore at {temperature}", temperature=f"{reference} {units.symbol('°C')}")
        return [
            (f"{bore}, {units.symbol('mm')}", units.fixed(self.duty.bore_mm, "mm", 3)),
            (f"{tr('Mass flow')}, {units.symbol('kg')}/s", words.significant(flow, 6)),
            (f"{tr('Mass flow')}, {units.symbol('kg')}/h", words.significant(3600 * flow, 6)),
            (tr("Discharge coefficient"), "-" if discharge is None else shown(discharge, ".6f")),
            (tr("Expansibility"), shown(solution.expansibility, ".6f")),
            ("Beta", shown(solution.plate.beta, ".6f")),
            (tr("Reynolds number"), f"{solution.reynolds:.0f}"),
        ]

    def flow_kg_s_at(self, dp_kpa: float) -> float:
        return solve(replace(self.duty, dp_kpa=dp_kpa)).mass_flow_kg_s


def calculate(asked: Question) -> Answer:
    _check(asked)
    duty = Duty(
        asked.edition,
        asked.taps,
        asked.pipe_mm,
        asked.bore_mm or 0.0,
        asked.dp_kpa,
        asked.density_kg_m3,
        asked.viscosity_pa_s,
        asked.pressure_kpa_abs,
        asked.kappa,
        asked.reference_c if asked.temperature_c is None else asked.temperature_c,
        asked.reference_c,
        asked.pipe_alpha or 0.0,
        asked.bore_alpha or 0.0,
    )
    try:
        duty = duty if asked.mass_flow_kg_s is None else sized(duty, asked.mass_flow_kg_s)
        solution = solve(duty)
    except ValueError:
        raise InputError(
            tr(
                "--bore-mm must be under --pipe-mm {pipe_mm:g}, at the fluid's temperature too. "
                "Check the diameters and their expansion.",
                pipe_mm=asked.pipe_mm,
            )
        ) from None
    betas = list(asked.beta_limits) if asked.beta_limits else None
    return Answer(asked, duty, solution, broken_limits(solution, asked.reynolds_min, betas))


def _check(asked: Question) -> None:
    if (asked.bore_mm is None) == (asked.mass_flow_kg_s is None):
        raise InputError(tr("give either --bore-mm, or --mass-flow-kg-s to size the bore."))
    if asked.kappa is not None and asked.pressure_kpa_abs is None:
        raise InputError(tr("--kappa makes it a gas, which needs --pressure-kpa-abs. Add it."))
    if asked.kappa is not None and asked.dp_kpa >= (asked.pressure_kpa_abs or math.inf):
        raise InputError(
            tr(
                "--dp-kpa {dp_kpa:g} is not under --pressure-kpa-abs {pressure_kpa_abs:g}. Give "
                "both in kPa, and the pressure as absolute.",
                dp_kpa=asked.dp_kpa,
                pressure_kpa_abs=asked.pressure_kpa_abs,
            )
        )

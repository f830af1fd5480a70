"""What the orifice tests share: a rig file's section, a seeded sweep, and the `fluids` peer."""

import math
import random
from dataclasses import dataclass

import fluids

NATURAL_GAS = {"methane": "90", "ethane": "6", "propane": "2", "nitrogen": "1", "CO2": "1"}


def section(**changes):
    """The plate of CENAM's steam example, as `push` sends it."""
    return {
        "edition": "2003",
        "taps": "D",
        "pipe_mm": "202.21",
        "bore_mm": "141.28",
        "reference_c": "19.85",
        "pipe_alpha": "12.3e-6",
        "bore_alpha": "17e-6",
        "cutoff_kpa": "0",
        "atmospheric_kpa": "101.325",
        "dp": {"low_kpa": "0", "high_kpa": "50", "square_root": False},
        "pressure": {"low_kpa_abs": "0", "high_kpa_abs": "1000"},
        "temperature": {"r0_ohm": "100"},
        "fluid": {"density_kg_m3": "1.2567", "viscosity_pa_s": "2.44e-5", "kappa": "1.287"},
        "range": None,
        "uncertainty": {
            "dp_pct_of_span": "0.075",
            "pressure_pct": "0.25",
            "temperature_c": "0.5",
            "density_pct": "0.1",
            "bore_pct": "0.07",
            "pipe_pct": "0.4",
        },
        "reynolds_min": None,
        "beta": None,
        "properties": None,
    } | changes


@dataclass(frozen=True)
class Case:
    taps: str
    pipe_mm: float
    bore_mm: float
    dp_kpa: float
    kpa_abs: float
    density: float
    viscosity: float
    kappa: float | None

    def section(self):
        fluid = {"density_kg_m3": str(self.density), "viscosity_pa_s": str(self.viscosity)}
        return section(
            taps=self.taps,
            pipe_mm=str(self.pipe_mm),
            bore_mm=str(self.bore_mm),
            fluid=fluid | {"kappa": self.kappa and str(self.kappa)},
        )

    def peer(self, rise_c=0.0):
        """Mass flow, C and ε from `fluids`, with the section's expansion over `rise_c`."""
        pipe = self.pipe_mm / 1000 * (1 + 12.3e-6 * rise_c)
        bore = self.bore_mm / 1000 * (1 + 17e-6 * rise_c)
        p1, p2 = self.kpa_abs * 1000, (self.kpa_abs - self.dp_kpa) * 1000
        eps = fluids.orifice_expansibility(pipe, bore, p1, p2, self.kappa) if self.kappa else 1.0
        c = 0.6
        for _ in range(30):
            flow = fluids.flow_meter_discharge(pipe, bore, p1, p2, self.density, c, eps)
            c = fluids.C_Reader_Harris_Gallagher(
                pipe, bore, self.density, self.viscosity, flow, self.taps
            )
        return flow, c, eps


def sweep(count):
    """Gases and liquids inside the 2003 limits of use, in numbers of six digits."""
    draw = random.Random(5167)

    def between(low, high):
        return float(f"{math.exp(draw.uniform(math.log(low), math.log(high))):.6g}")

    cases = []
    while len(cases) < count:
        pipe_mm, beta, kpa_abs = between(50, 1000), draw.uniform(0.101, 0.745), between(100, 1e4)
        fluid = (
            (between(0.5, 100), between(8e-6, 4e-5), between(1.1, 1.67))
            if draw.random() < 0.6
            else (between(500, 1200), between(2e-4, 2e-2), None)
        )
        case = Case(
            draw.choice(["corner", "flange", "D"]),
            pipe_mm,
            round(pipe_mm * beta, 2),
            between(0.1, min(250, 0.249 * kpa_abs)),
            kpa_abs,
            *fluid,
        )
        reynolds = 4000 * case.peer()[0] / (math.pi * case.viscosity * pipe_mm)
        least = 170 * beta**2 * pipe_mm if case.taps == "flange" else 16000 * beta**2
        if case.bore_mm >= 12.5 and reynolds > 1.02 * max(5000, least):
            cases.append(case)
    return cases

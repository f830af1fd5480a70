"""Does a proving's 95 % interval hold the truth, when the master's factor comes from a fit?

Each seeded synthetic history is fitted into a rig file, and the firmware's budget is worked from
that file. The proving falls on a new day, and shares the prover's error with every calibration.
"""

import sys
from dataclasses import dataclass
from itertools import pairwise, product
from math import hypot
from pathlib import Path
from random import Random
from statistics import NormalDist, fmean, median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import histories
from caudal.metrology.factor import MeterFactor
from caudal.metrology.products import liquid_of
from caudal.metrology.proving_budget import uncertainty
from caudal_host.files.rig_file import read_settings
from caudal_host.fitting import FitOptions, fit_history, write_fits

HISTORIES = 500
BAR_PCT = 93
BAR_DAY_SD_PCT = 0.045
# Every other input is exact, so that nothing but the prover dilutes the fit's share.
RIG = """format = 1
rig = { name = "Rig 1", product = "GOA" }
master.serial = "MM-01"
master.k_factor = 100.0
master.temperature = { fixed_c = 20 }
master.pressure = { fixed_kpa = 300 }
products.GOA = { commodity = "refined", density_kg_m3 = 840.0 }

[uncertainty]
calibration_pct = 0.04
temperature_c = 0
pressure_kpa = 0
density_kg_m3 = 0
edge_time_us = 0
"""
PROVER_SD = 2e-4
RUN_SD = 6e-5
RUNS = 5
GIVEN_C_PER_C, GIVEN_C_SD = 5e-5, 3e-5


@dataclass(frozen=True)
class Coverage:
    held_pct: float
    median_uncertainty_pct: float


def stated_pct(rig: dict[str, Any], flow_l_min: float, celsius: float, runs: list[float]) -> float:
    """The U that the firmware states for runs with these factors."""
    record = {key: rig[key] for key in ("master", "uncertainty")}
    record |= {"product": rig["products"]["GOA"], "method": "fly", "base": "15C"}
    record["meter"] = {"serial": "ARM-07"}
    conditions = {"flow_l_min": flow_l_min, "held_flow_l_min": flow_l_min, "gate_us": 60_000_000}
    conditions |= {"master_c": celsius, "meter_c": celsius, "master_kpa": 300, "meter_kpa": 300}
    stored = [{**conditions, "factor": f"{factor:.12f}"} for factor in runs]
    return float(
        uncertainty(record, liquid_of(record["product"], "15C"), stored)["uncertainty_pct"]
    )


def coverage(
    folder: Path, calibrations: int, day_sd_pct: float, c_is_given: bool, count: int = HISTORIES
) -> dict[str, Coverage]:
    """By where the proving lies among the history's flows and temperatures.

    The calibrations spread over 5 to 35 °C, or with a given c they are all near 20 °C.
    """
    random = Random(f"{calibrations} {c_is_given}")
    a, b, _ = histories.PUBLISHED["MM-01", "GOA"]
    day_sd = day_sd_pct / 100
    options = FitOptions(c=GIVEN_C_PER_C if c_is_given else None)
    outcomes: dict[str, list[tuple[float, float]]] = {}
    for _ in range(count):
        c = random.gauss(GIVEN_C_PER_C, GIVEN_C_SD)
        days_c = _temperatures_c(random, calibrations, *((19, 21) if c_is_given else (5, 35)))
        runs = histories.series(random, truth=(a, b, c), temperatures_c=days_c, day_sd=day_sd)
        rig = _fitted_rig(folder, histories.as_csv(runs, places=6), options)
        places = {
            "inside": (2000, fmean(days_c)),
            "edge": (3000, max(days_c)),
            "10 °C beyond": (3000, max(days_c) + 10),
        }
        for place, (flow_l_min, celsius) in places.items():
            truth = a + b * flow_l_min + c * celsius
            outcome = _proving(random, rig, flow_l_min, celsius, truth, day_sd)
            outcomes.setdefault(place, []).append(outcome)
    return {place: _summed(pairs) for place, pairs in outcomes.items()}


def table_coverage(folder: Path, day_sd_pct: float, count: int = HISTORIES) -> dict[int, Coverage]:
    """For a turbine fitted with a table, by flow: at each point, and midway between each two."""
    random, day_sd = Random("turbine"), day_sd_pct / 100
    points = histories.TURBINE_FLOWS_L_MIN
    flows = sorted([*points, *((low + high) // 2 for low, high in pairwise(points))])
    outcomes: dict[int, list[tuple[float, float]]] = {flow: [] for flow in flows}
    for _ in range(count):
        runs = histories.as_csv(histories.turbine(random, day_sd), places=6)
        rig = _fitted_rig(folder, runs, FitOptions(shape="table"))
        for flow_l_min in flows:
            truth = histories.turbine_factor(flow_l_min, 25)
            outcomes[flow_l_min].append(_proving(random, rig, flow_l_min, 25, truth, day_sd))
    return {flow: _summed(pairs) for flow, pairs in outcomes.items()}


def _proving(
    random: Random,
    rig: dict[str, Any],
    flow_l_min: float,
    celsius: float,
    truth: float,
    day_sd: float,
) -> tuple[float, float]:
    """How often, in %, its interval holds the truth; and its U."""
    factors = [random.gauss(1, RUN_SD) for _ in range(RUNS)]
    fitted = 1 + MeterFactor(rig["products"]["GOA"]["factor"]).less_one(flow_l_min, celsius)
    # The day's and the prover's errors leave no trace in U, so they need not be drawn.
    error = NormalDist(fitted - truth + fmean(factors) - 1, hypot(day_sd, PROVER_SD))
    u_pct = stated_pct(rig, flow_l_min, celsius, factors)
    return 100 * (error.cdf(u_pct / 100) - error.cdf(-u_pct / 100)), u_pct


def _summed(pairs: list[tuple[float, float]]) -> Coverage:
    return Coverage(fmean(held for held, _ in pairs), median(u_pct for _, u_pct in pairs))


def _temperatures_c(random: Random, count: int, low_c: float, high_c: float) -> list[float]:
    """One in each equal band of the range, in any order."""
    band_c = (high_c - low_c) / count
    return [
        low_c + band_c * (band + random.random()) for band in random.sample(range(count), count)
    ]


def _fitted_rig(folder: Path, history_csv: str, options: FitOptions) -> dict[str, Any]:
    history, rig = folder / "history.csv", folder / "rig.toml"
    history.write_text(history_csv, encoding="utf-8")
    rig.write_text(RIG, encoding="utf-8")
    # A short history may give an odd c by chance. Leaving those out would flatter the coverage.
    write_fits(fit_history(history, options.answered("--accept", "GOA")), rig)
    return read_settings(rig)


def main() -> int:
    is_met = True
    cases = product((False, True), range(1, 6), (0, 0.02, BAR_DAY_SD_PCT, 0.09))
    with TemporaryDirectory() as name:
        for c_is_given, calibrations, day_sd_pct in cases:
            places = coverage(Path(name), calibrations, day_sd_pct, c_is_given)
            figures = "; ".join(
                f"{place} {each.held_pct:.1f} % (U {each.median_uncertainty_pct:.3f} %)"
                for place, each in places.items()
            )
            case = f"{calibrations} calibrations {day_sd_pct} % apart"
            print(f"{case}, c {'given' if c_is_given else 'fitted'}: {figures}", flush=True)
            if day_sd_pct == BAR_DAY_SD_PCT:
                is_met &= all(each.held_pct >= BAR_PCT for each in places.values())
        for day_sd_pct in (0.01, BAR_DAY_SD_PCT):
            by_flow = table_coverage(Path(name), day_sd_pct)
            flow, worst = min(by_flow.items(), key=lambda item: item[1].held_pct)
            print(
                f"A turbine's table, {day_sd_pct} % apart: {worst.held_pct:.1f} % at worst, at "
                f"{flow} L/min (U {worst.median_uncertainty_pct:.3f} %)"
            )
            is_met &= worst.held_pct >= BAR_PCT
    print(f"Fit, coverage at {BAR_DAY_SD_PCT} % (bar {BAR_PCT}): {'met' if is_met else 'MISSED'}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())

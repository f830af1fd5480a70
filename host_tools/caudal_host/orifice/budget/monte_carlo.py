"""Checks the two things that the law of propagation assumes: a linear model, a normal result."""

from contextlib import suppress
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from caudal_host.orifice.budget.gum import Budget
from caudal_host.orifice.budget.model import Model
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

TOLERANCE = 0.05  # of the interval's half-width, at each end


@dataclass(frozen=True)
class MonteCarlo:
    """In kg/s. Degrees of freedom play no part, so `expected` has the normal coverage factor."""

    trials: int
    seed: int
    discarded: int  # trials that drew an impossible state, such as a negative viscosity
    value: float
    standard_uncertainty: float
    interval: tuple[float, float]
    expected: tuple[float, float]
    agrees: bool


def simulate(model: Model, budget: Budget, trials: int, seed: int) -> MonteCarlo:
    generator = np.random.default_rng(seed)
    errors = {influence.input: np.zeros(trials) for influence in model.influences}
    for influence in model.influences:
        is_normal = influence.source.shape == "normal"
        draws = (
            generator.standard_normal(trials)
            if is_normal
            else generator.uniform(-(3**0.5), 3**0.5, trials)
        )
        errors[influence.input] += influence.standard_uncertainty * draws
    flows = []
    # One trial at a time, because the equations branch: these are the very ones the rig runs.
    for row in np.column_stack(list(errors.values())):
        with suppress(ValueError):
            flows.append(model.mass_flow_kg_s(dict(zip(errors, row.tolist(), strict=True))))
    if len(flows) < 0.9 * trials:
        raise InputError(
            tr(
                "the uncertainties are as large as their inputs: over a tenth of the Monte Carlo "
                "trials are impossible. Give each in its input's unit, or add percent = true."
            )
        )
    tail = (1 - model.file.coverage_pct / 100) / 2
    low, high = map(float, np.quantile(flows, [tail, 1 - tail]))
    reach = NormalDist().inv_cdf(1 - tail) * budget.standard_uncertainty
    expected = budget.value - reach, budget.value + reach
    return MonteCarlo(
        trials,
        seed,
        trials - len(flows),
        float(np.mean(flows)),
        float(np.std(flows, ddof=1)),
        (low, high),
        expected,
        max(abs(low - expected[0]), abs(high - expected[1])) <= TOLERANCE * reach,
    )

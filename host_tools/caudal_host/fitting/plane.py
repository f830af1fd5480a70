"""The plane f = a + b·Q + c·T + d·Q·T through one series, with its uncertainty.

A table of points is the same plane with a bend added at each inner point, and no d.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from caudal_host.fitting import published
from caudal_host.fitting.clustered import (
    SMALLEST_VARIANCE,
    ClusteredFit,
    Variance,
    basis_of,
    t_factor,
    unexplained,
    within,
)
from caudal_host.fitting.curve import bend_columns, interpolation_sd, knots_of
from caudal_host.fitting.history import Floats, Series

TERMS = "abcd"
LEAST_TEMPERATURE_SPAN_C = 5.0
LEAST_FLOW_SPAN = 0.05
# What is customary for a figure that is judged and not counted.
JUDGED_DEGREES_OF_FREEDOM = 50
# A day's variance with one degree of freedom has the whole usual deviation added, which is evidence
# for one more. Left at one, Student's t of 12.7 would double the interval for nothing.
_FEWEST_DEGREES_OF_FREEDOM = 2.0
# Runs with no temperature are taken to lie anywhere within 10 °C of the one that is assumed.
_UNKNOWN_TEMPERATURE_SD_C = 10 / 3**0.5
_NO_KNOTS = np.zeros(0)


@dataclass(frozen=True)
class Given:
    """A coefficient from outside the series, with its standard uncertainty."""

    value: float
    uncertainty: float
    source: str


_UNKNOWN = {
    "b": Given(0.0, published.UNKNOWN_B_UNCERTAINTY_MIN_L, "unknown"),
    "c": Given(0.0, published.UNKNOWN_C_UNCERTAINTY_PER_C, "unknown"),
}


@dataclass(frozen=True)
class Spread:
    """How far a plane can be trusted. On a new day, u²(f) = xᵀ·covariance·x + scatter_sd²."""

    covariance: Floats
    term_degrees_of_freedom: Floats
    run_sd: float
    day_sd: float
    bend_sd: float
    allowance_sd: float
    scatter_sd: float
    degrees_of_freedom: float


@dataclass(frozen=True)
class Plane:
    """`sources` says of each term: "fitted", "unknown" (zero stands in), or who gave it.

    `solution` is the least-squares fit of the fitted terms, before any anchoring, to `target`:
    the factor less one and less the terms that are given. Its last columns are the `repairs`.
    In a table, the `coefficients` go on with the bend at each inner one of `knots_l_min`.
    """

    coefficients: Floats
    sources: dict[str, str]
    spread: Spread | None
    solution: ClusteredFit
    target: Floats
    repairs: list[date]
    knots_l_min: Floats

    @property
    def is_table(self) -> bool:
        return len(self.knots_l_min) > 0

    def columns(self, flow_l_min: Floats, temperature_c: Floats) -> Floats:
        """What the coefficients multiply."""
        terms = term_columns(flow_l_min, temperature_c)[:, : len(self.sources)]
        return np.column_stack([terms, bend_columns(flow_l_min, self.knots_l_min)])

    def value(self, term: str) -> float | None:
        if term not in self.sources:
            return 0.0
        unknown = self.sources[term] == "unknown" or (self.is_table and term in "ab")
        return None if unknown else float(self.coefficients[TERMS.index(term)])

    def uncertainty(self, term: str) -> float | None:
        if self.spread is None or term not in self.sources or self.value(term) is None:
            return None
        return float(np.sqrt(self.spread.covariance.diagonal()[TERMS.index(term)]))

    def interval(self, term: str) -> tuple[float, float] | None:
        """The interval that holds the true coefficient 95 % of the time."""
        value, uncertainty = self.value(term), self.uncertainty(term)
        if self.spread is None or value is None or uncertainty is None:
            return None
        reach = uncertainty * t_factor(self.spread.term_degrees_of_freedom[TERMS.index(term)])
        return value - reach, value + reach

    def differs_from_zero(self, term: str) -> bool:
        interval = self.interval(term)
        return interval is not None and not interval[0] <= 0 <= interval[1]

    def factor(self, flow_l_min: Floats, temperature_c: Floats) -> Floats:
        return self.columns(flow_l_min, temperature_c) @ self.coefficients

    def reach_95(self, flow_l_min: Floats, temperature_c: Floats) -> Floats | None:
        """How far a new day's factor may lie from the plane, 95 % of the time."""
        if self.spread is None:
            return None
        x = self.columns(flow_l_min, temperature_c)
        variance: Floats = (x @ self.spread.covariance * x).sum(axis=1) + self.spread.scatter_sd**2
        return t_factor(self.spread.degrees_of_freedom) * np.sqrt(variance)

    def repair_steps(self) -> Floats:
        """How much the factor rose at each repair."""
        return -(self.solution.weights @ self.target)[len(self.fitted_terms()) :]

    def fitted_terms(self) -> list[str]:
        """In the order of the solution's columns."""
        terms = [term for term, source in self.sources.items() if source == "fitted"]
        return terms + ["bend"] * len(self.knots_l_min[1:-1])


def term_columns(flow_l_min: Floats, temperature_c: Floats) -> Floats:
    ones = np.ones_like(flow_l_min)
    return np.column_stack([ones, flow_l_min, temperature_c, flow_l_min * temperature_c])


def fit_plane(
    series: Series,
    *,
    cross_term: bool,
    as_table: bool,
    anchored: bool,
    repairs: Sequence[date],
    given_c: Given | None,
    assumed_day: Variance,
    usual_day_sd: float,
) -> Plane:
    """`assumed_day` is used only if the series cannot show its own day-to-day variance.

    `usual_day_sd` is known from outside the file, and sizes the allowance for a short history.
    """
    columns = term_columns(series.flow_l_min, series.temperature_c)
    repairs, before_repairs = _repair_columns(series, repairs)
    knots = _usable_knots(series, before_repairs) if as_table else _NO_KNOTS
    bends = bend_columns(series.flow_l_min, knots)
    others = np.column_stack([before_repairs, bends])
    given, terms = _choose_terms(columns, others, given_c, cross_term)
    columns = np.column_stack([columns[:, :terms], bends])
    count = columns.shape[1]
    coefficients = np.zeros(count)
    for term, outside in given.items():
        coefficients[TERMS.index(term)] = outside.value
    fitted = [index for index in range(count) if index >= terms or TERMS[index] not in given]
    target = series.factor - 1 - columns @ coefficients
    design = np.column_stack([columns[:, fitted], before_repairs])
    solution = ClusteredFit(design, target, series.calibration)

    weights = np.zeros((count, len(target)))
    weights[fitted] = solution.weights[: len(fitted)]
    if anchored:
        # a gains the latest calibration's mean residual, which is as linear in the data as a is.
        latest = (series.calibration == len(series.sizes) - 1) / series.sizes[-1]
        weights[0] += latest - (latest @ design) @ solution.weights
    coefficients += weights @ target
    coefficients[0] += 1

    spread = None
    # A table may have one run for each point, which is then known no better than a day is.
    if run := solution.run or (assumed_day if len(knots) else None):
        day = solution.day or assumed_day
        covariance, freedom = solution.spread(weights, run, day)
        for term, outside in given.items():
            # An error in a given term moves the fitted ones: the plane still meets its data.
            index = TERMS.index(term)
            effect = np.eye(count)[index] - weights @ columns[:, index]
            covariance += np.outer(effect, effect) * outside.uncertainty**2
            freedom[index] = JUDGED_DEGREES_OF_FREEDOM
        if not series.has_temperature:
            covariance[0, 0] += (_UNKNOWN["c"].uncertainty * _UNKNOWN_TEMPERATURE_SD_C) ** 2
        if len(knots):
            bend_variance = interpolation_sd(knots, np.r_[0, coefficients[terms:], 0]) ** 2
        else:
            bend_variance = _bend_variance(series, solution, run)
        spread = _spread(series, bend_variance, run, day, usual_day_sd, covariance, freedom)
    sources = {term: given[term].source if term in given else "fitted" for term in TERMS[:terms]}
    return Plane(coefficients, sources, spread, solution, target, repairs, knots)


def _usable_knots(series: Series, before_repairs: Floats) -> Floats:
    """None at all where there are only two flows, or a point could not be told from a repair."""
    knots = knots_of(series)
    bends = bend_columns(series.flow_l_min, knots)
    design = np.column_stack([np.ones(len(bends)), series.flow_l_min, bends, before_repairs])
    return knots if len(knots) > 2 and basis_of(design).shape == design.shape else _NO_KNOTS


def _repair_columns(series: Series, repairs: Sequence[date]) -> tuple[list[date], Floats]:
    """The repairs that have calibrations on both sides, and for each the runs before it."""
    by_count = {sum(day < repair for day in series.dates): repair for repair in sorted(repairs)}
    counts = [count for count in by_count if 0 < count < len(series.dates)]
    before = series.calibration[:, None] < np.array(counts, dtype=int)
    return [by_count[count] for count in counts], before.astype(float)


def _choose_terms(
    columns: Floats, others: Floats, given_c: Given | None, cross_term: bool
) -> tuple[dict[str, Given], int]:
    """The terms that cannot be fitted, and how many terms the plane has.

    A slope is fitted only if its variable still varies once the terms before it are allowed for.
    """
    ones, flow, temperature, product = columns.T
    known = [ones, *others.T]
    given: dict[str, Given] = {}

    def free_span(values: Floats) -> float:
        return float(np.ptp(unexplained(values, basis_of(np.column_stack(known)))))

    if free_span(flow) < LEAST_FLOW_SPAN * flow.max():
        given["b"] = _UNKNOWN["b"]
    else:
        known.append(flow)
    # The margin lets a span of just 5 °C pass, whatever the rounding.
    if given_c or free_span(temperature) < LEAST_TEMPERATURE_SPAN_C - 1e-6:
        given["c"] = given_c or _UNKNOWN["c"]
    else:
        known.append(temperature)
    least_product_span = LEAST_FLOW_SPAN * flow.max() * LEAST_TEMPERATURE_SPAN_C / 2
    has_d = cross_term and not given and free_span(product) >= least_product_span
    return given, 4 if has_d else 3


def _spread(
    series: Series,
    bend_variance: float,
    run: Variance,
    day: Variance,
    usual_day_sd: float,
    covariance: Floats,
    freedom: Floats,
) -> Spread:
    day_variance = max(day.value, 0.0)
    # A day's error smaller than the noise in a calibration's mean could not have been seen.
    unseen = run.value / float(series.sizes.mean())
    # A few calibrations may agree by chance. Student's t allows for that, but not once the rig has
    # combined it with the prover's term: the smaller the scatter came out, the less
    # Welch-Satterthwaite heeds its few degrees of freedom. See benchmarks/fit_coverage.py.
    allowance_sd = usual_day_sd / max(1.0, day.degrees_of_freedom)
    return Spread(
        covariance=(covariance + covariance.T) / 2,
        term_degrees_of_freedom=freedom,
        run_sd=run.value**0.5,
        day_sd=day_variance**0.5,
        bend_sd=bend_variance**0.5,
        allowance_sd=allowance_sd,
        scatter_sd=(day_variance + unseen + bend_variance + allowance_sd**2) ** 0.5,
        degrees_of_freedom=max(_FEWEST_DEGREES_OF_FREEDOM, day.degrees_of_freedom),
    )


def _bend_variance(series: Series, solution: ClusteredFit, run: Variance) -> float:
    """The mean square of a curvature in flow that the runs show at 99 %, or else zero.

    A steady leak adds to the factor a term in 1/Q, which is real and which the plane misses.
    """
    bent = np.column_stack([solution.design, 1 / series.flow_l_min])
    left, _, freedom = within(bent, solution.residuals, series.calibration)
    if not 0 < freedom < run.degrees_of_freedom:
        return 0.0
    noise = max(float(left @ left) / freedom, SMALLEST_VARIANCE)
    explained = run.value * run.degrees_of_freedom - noise * freedom
    return explained / len(left) if explained > noise * t_factor(freedom, 0.01) ** 2 else 0.0

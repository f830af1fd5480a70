"""Least-squares polynomials in the form that `caudal.metrology.fluid` evaluates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array = NDArray[np.float64]

_HIGHEST_DEGREE = 14
_UNIT = 1e-7
_FLOAT32_STEP = 2.0**-24


@dataclass(frozen=True)
class Surface:
    table: list[Any]
    error: float  # relative; the worst at the fitted states, with `rounding`
    rounding: float  # what 32-bit floats may add

    @property
    def terms(self) -> int:
        return sum(map(len, self.table[4:]))


def text(value: float) -> str:
    """Seven digits, which the rig reads correctly."""
    return f"{value:.7g}"


def normalised(values: Array) -> tuple[Array, list[str]]:
    """The values from −1 to 1, and the middle and half-width that take them there."""
    middle, half = text((values.max() + values.min()) / 2), text(np.ptp(values) / 2)
    return (values - float(middle)) / float(half), [middle, half]


def fit_surface(
    kpa: Array, y: Array | None, values: Array, target: float, powers: tuple[float, ...]
) -> Surface:
    """The fewest terms that meet a relative error, or else the closest fit found."""
    fits = [_fit(kpa, y, values, target, power) for power in powers]
    return min(fits, key=lambda fit: (max(fit.error, 1.5 * target), fit.terms))


def _fit(kpa: Array, y: Array | None, values: Array, target: float, power: float) -> Surface:
    logs = np.log(values)
    scale = text(np.exp((logs.max() + logs.min()) / 2))
    x, axis = normalised(kpa**power)
    problem = _Problem(x, np.zeros_like(x) if y is None else y, logs - np.log(float(scale)))
    best: tuple[float, list[int]] = np.inf, []
    for degree in range(_HIGHEST_DEGREE + 1):
        lengths = [1 if y is None else degree + 1 - row for row in range(degree + 1)]
        best = min(best, (problem.solve(lengths)[1], lengths))
        if best[0] <= target:
            break
    lengths = _pruned(problem, best[1], max(target, 1.1 * best[0]))
    powers, error, rounding = problem.solve(lengths)
    rows = [[int(each) for each in powers[row, :size][::-1]] for row, size in enumerate(lengths)]
    return Surface([scale, text(power), *axis, *rows[::-1]], error, rounding)


def _pruned(problem: "_Problem", lengths: list[int], allowed: float) -> list[int]:
    """Shorten the rows while the error allows. None may outgrow the row before it."""
    lengths, settled = [*lengths, 0], set()
    while rows := [
        row
        for row in range(len(lengths) - 1)
        if row not in settled and lengths[row] > max(lengths[row + 1], row == 0)
    ]:
        for row in reversed(rows):
            lengths[row] -= 1
            if problem.solve([size for size in lengths if size])[1] > allowed:
                lengths[row] += 1
                settled.add(row)
    return [size for size in lengths if size]


class _Problem:
    """Solved in Chebyshev polynomials, which are well conditioned, and judged as it is sent."""

    def __init__(self, x: Array, y: Array, logs: Array) -> None:
        size = _HIGHEST_DEGREE + 1
        self._logs = logs
        design = chebyshev.chebvander2d(x, y, [size - 1, size - 1])
        # A slight ridge tames the corner beyond the saturation line, which holds no states.
        self._normal = design.T @ design + 1e-9 * np.eye(size * size)
        self._moments = design.T @ logs
        self._powers = [np.vander(each, size, increasing=True) for each in (x, y)]
        self._to_powers = np.zeros((size, size))
        for degree in range(size):
            self._to_powers[: degree + 1, degree] = chebyshev.cheb2poly([0] * degree + [1])

    def solve(self, lengths: list[int]) -> tuple[Array, float, float]:
        """The integer coefficients of xⁱ·yʲ, the worst error, and rounding's share of it."""
        i, j = np.array([(i, j) for i, size in enumerate(lengths) for j in range(size)]).T
        chosen = i * (_HIGHEST_DEGREE + 1) + j
        series = np.zeros_like(self._to_powers)
        series[i, j] = np.linalg.solve(self._normal[np.ix_(chosen, chosen)], self._moments[chosen])
        powers = np.rint(self._to_powers @ series @ self._to_powers.T / _UNIT)
        x, y = self._powers
        residual = _UNIT * ((x @ powers) * y).sum(axis=1) - self._logs
        # Each term is rounded about twice on its way into the sum.
        sizes = _UNIT * np.sqrt(((x**2 @ powers**2) * y**2).sum(axis=1))
        rounding = float(2 * _FLOAT32_STEP * sizes.max())
        return powers, float(np.abs(residual).max()) + rounding, rounding

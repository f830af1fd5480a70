"""A master's factor in the form that a rig file takes, whether it was fitted or published."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from caudal_host.fitting.history import Series
from caudal_host.fitting.plane import Plane

# Enough to keep a covariance positive definite once it is rounded, even to 32-bit floats.
_DIAGONAL_MARGIN = 1e-6


@dataclass(frozen=True)
class MasterFactor:
    """`keys` are those of a rig file's `factor`. A name that the file does not give is ""."""

    meter: str
    product: str
    keys: dict[str, Any]
    gives_c: bool
    k_factor: float | None = None


def fitted_factor(series: Series, plane: Plane) -> MasterFactor:
    keys: dict[str, Any]
    if plane.is_table:
        t0_c = reference_c(series)
        keys = {"points": points_of(plane, t0_c), "t0_c": t0_c, "c": plane.value("c") or 0.0}
    else:
        keys = dict(zip(plane.sources, plane.coefficients.tolist(), strict=True))
        keys["flow_l_min"] = [series.flow_l_min.min(), series.flow_l_min.max()]
    if series.has_temperature:
        keys["temperature_c"] = [series.temperature_c.min(), series.temperature_c.max()]
    if series.dates:
        keys["calibrated"] = str(series.dates[-1])
    if spread := plane.spread:
        covariance = np.array(covariance_for_rig(series, plane))
        keys["scatter_sd"] = float(f"{spread.scatter_sd:.3e}")
        keys["degrees_of_freedom"] = round(spread.degrees_of_freedom)
        margin = _DIAGONAL_MARGIN * np.diag(covariance.diagonal())
        keys["covariance"] = (covariance + margin).tolist()
    gives_c = plane.value("c") is not None
    return MasterFactor(series.meter, series.product, keys, gives_c, series.k_factor)


def reference_c(series: Series) -> float:
    """The temperature at which a table's points are stated."""
    return float(round(series.temperature_c.mean()))


def points_of(plane: Plane, t0_c: float) -> list[list[float]]:
    factors = plane.factor(plane.knots_l_min, np.full_like(plane.knots_l_min, t0_c))
    return [[float(q), float(f)] for q, f in zip(plane.knots_l_min, factors, strict=True)]


def covariance_for_rig(series: Series, plane: Plane) -> list[list[float]] | None:
    """Over (1, Q, T). A table is given, at every flow, that of its least certain point."""
    if plane.spread is None:
        return None
    covariance = plane.spread.covariance
    if plane.is_table:
        t0_c = reference_c(series)
        at_points = plane.columns(plane.knots_l_min, np.full_like(plane.knots_l_min, t0_c))
        worst = at_points[(at_points @ covariance * at_points).sum(axis=1).argmax()]
        per_c = np.eye(len(worst))[2]
        terms = np.array([worst - t0_c * per_c, 0 * per_c, per_c])
        covariance = terms @ covariance @ terms.T
    rows: list[list[float]] = ((covariance + covariance.T) / 2).tolist()
    return rows

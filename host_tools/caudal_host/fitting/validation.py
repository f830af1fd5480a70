"""What each term buys: every calibration in turn is left out, and predicted from the others."""

from dataclasses import dataclass

import numpy as np

from caudal_host.fitting.clustered import sums_by
from caudal_host.fitting.history import Floats, Series
from caudal_host.fitting.plane import Plane

MODELS = ("fixed", "flow", "plane", "cross_term")


@dataclass(frozen=True)
class PredictionError:
    rms_pct: float
    worst_pct: float


def leave_one_out(series: Series, plane: Plane) -> dict[str, PredictionError]:
    """The error of each of MODELS that the remaining calibrations can always determine."""
    if len(series.sizes) < 2:
        return {}
    terms = plane.fitted_terms()
    design = plane.solution.design
    # With the steps of known repairs taken out, every model is judged on the same meter.
    steps = design[:, len(terms) :] @ plane.repair_steps()
    measured = series.factor - 1 + steps
    models = {"fixed": (measured, 1)}
    if "b" in terms:
        models["flow"] = (measured, 2)
    if plane.value("c") is not None or plane.is_table:
        models["plane"] = (plane.target + steps, len(terms) - ("d" in terms))
    if "d" in terms:
        models["cross_term"] = (plane.target + steps, len(terms))

    # Each model is the first few columns, so one orthonormal basis serves them all.
    basis = np.linalg.qr(design[:, : len(terms)])[0]
    products = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
    own = sums_by(series.calibration, products).reshape(-1, len(terms), len(terms))
    others = np.eye(len(terms)) - own
    errors = {}
    for model, (values, count) in models.items():
        error = _errors(series, basis[:, :count], others[:, :count, :count], values)
        if error is not None:
            error_pct = 100 * np.abs(error) / series.factor
            rms_pct = float(np.sqrt(error_pct @ error_pct / len(error_pct)))
            errors[model] = PredictionError(rms_pct, float(error_pct.max()))
    return errors


def _errors(series: Series, basis: Floats, others: Floats, values: Floats) -> Floats | None:
    """`others` holds, for each calibration, the normal matrix of all the rest."""
    if np.linalg.det(others).min() < 1e-3:
        return None
    moments = sums_by(series.calibration, basis * values[:, None])
    solutions = np.linalg.solve(others, (moments.sum(axis=0) - moments)[:, :, None])[:, :, 0]
    predicted: Floats = (basis * solutions[series.calibration]).sum(axis=1)
    return predicted - values

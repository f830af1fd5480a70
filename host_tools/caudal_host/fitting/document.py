"""A study as the JSON document of `caudal fit --json`."""

from typing import Any

from caudal_host.fitting.findings import cross_term_earns_its_place
from caudal_host.fitting.master_factor import (
    MasterFactor,
    covariance_for_rig,
    points_of,
    reference_c,
)
from caudal_host.fitting.model import Fit, Study
from caudal_host.fitting.plane import TERMS
from caudal_host.fitting.validation import MODELS
from caudal_host.words.wording import Wording


def study_document(study: Study) -> dict[str, Any]:
    words = Wording("fit", "en", minus="-")
    return {
        "fits": [_fit_document(fit, words) for fit in study.fits]
        + [_published_document(factor) for factor in study.published],
        "fleet": [
            {"product": product} | {term: _fleet_document(terms.get(term)) for term in "bc"}
            for product, terms in study.fleet.items()
        ],
        "notes": study.notes,
    }


def _published_document(factor: MasterFactor) -> dict[str, Any]:
    unknown = dict.fromkeys(("c", "calibrated", "flow_l_min", "temperature_c"))
    names = {"meter": factor.meter, "product": factor.product, "n": 0}
    return names | unknown | {"d": 0.0} | factor.keys | {"warnings": []}


def _fleet_document(term: Any) -> dict[str, Any] | None:
    return term and {"meters": term.meters, "mean": term.mean, "sd": term.sd, "odd": term.odd}


def _fit_document(fit: Fit, words: Wording) -> dict[str, Any]:
    series, plane, spread = fit.series, fit.plane, fit.plane.spread
    drift, change = fit.stability.drift, fit.stability.change
    step = change if change and change.kind == "step" else None
    temperatures = [series.temperature_c.min(), series.temperature_c.max()]
    t0_c = reference_c(series) if plane.is_table else None
    return {
        "meter": series.meter,
        "product": series.product,
        "n": len(series.lines),
        "calibrations": len(series.sizes),
        "calibrated": str(series.dates[-1]) if series.dates else None,
        "k_factor": series.k_factor,
        "flow_l_min": [series.flow_l_min.min(), series.flow_l_min.max()],
        "temperature_c": temperatures if series.has_temperature else None,
        **{term: plane.value(term) for term in TERMS},
        **{f"u_{term}": plane.uncertainty(term) for term in TERMS},
        "points": None if t0_c is None else points_of(plane, t0_c),
        "t0_c": t0_c,
        "a_line_fits": None if plane.is_table else fit.miss_of_line is None,
        "c_source": plane.sources["c"],
        "c_interval": plane.interval("c"),
        "d_earns_its_place": cross_term_earns_its_place(fit) if "d" in plane.sources else None,
        "covariance": covariance_for_rig(series, plane),
        "residual_sd": plane.solution.residual_sd,
        "run_sd": spread and spread.run_sd,
        "day_sd": spread and spread.day_sd,
        "allowance_sd": spread and spread.allowance_sd,
        "scatter_sd": spread and spread.scatter_sd,
        "degrees_of_freedom": spread and spread.degrees_of_freedom,
        "leave_one_out": {
            model: vars(fit.prediction[model]) if model in fit.prediction else None
            for model in MODELS
        },
        "drift_pct_per_year": drift and 100 * drift.size,
        "u_drift_pct_per_year": drift and 100 * drift.uncertainty,
        "step": step and {"date": str(series.dates[step.calibration]), "pct": 100 * step.size},
        "repairs": [
            {"date": str(day), "pct": 100 * size}
            for day, size in zip(plane.repairs, plane.repair_steps(), strict=True)
        ],
        "outliers": [
            {"line": each.line, "error_pct": each.error_pct}
            | ({"sheet": sheet} if (sheet := series.sheets[each.run]) else {})
            for each in fit.outliers
        ],
        "warnings": [finding.text(words) for finding in fit.findings],
    }

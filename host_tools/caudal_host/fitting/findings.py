"""What a user must know about a fit. The sentences are in words/catalogues/fit.toml."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from caudal_host.fitting.fleet import Fleet
from caudal_host.fitting.model import Finding, Fit
from caudal_host.fitting.options import FitOptions
from caudal_host.fitting.plane import LEAST_TEMPERATURE_SPAN_C
from caudal_host.fitting.published import USUAL_C_PER_C
from caudal_host.fitting.stability import MALFUNCTION_SHIFT

_SMALLEST_BEND = 2e-5
_LARGEST_INTERPOLATION_SD = 2e-4


def findings_on(fit: Fit, fleet: Fleet, options: FitOptions, day_source: str) -> Iterator[Finding]:
    if fit.miss_of_line:
        flow_l_min, miss = fit.miss_of_line
        yield Finding(
            "no_line",
            {
                "flow": f"{flow_l_min:.0f}" if flow_l_min >= 100 else flow_l_min,
                "size": 100 * abs(miss),
            },
        )
    yield from _on_terms(fit, fleet, options)
    yield from _on_uncertainty(fit, day_source)
    yield from _on_changes(fit, options)
    for outlier in fit.outliers:
        yield Finding(
            "outlier", {"line": fit.series.place(outlier.run), "error": outlier.error_pct}
        )
    for term, usual in fleet[fit.series.product].items():
        if fit.series.meter in usual.odd:
            yield Finding("odd_in_fleet", {"term": term, "mean": usual.mean})


def _on_terms(fit: Fit, fleet: Fleet, options: FitOptions) -> Iterator[Finding]:
    series, plane = fit.series, fit.plane
    if plane.sources["b"] == "unknown":
        yield Finding("no_b")
    c, c_source = float(plane.coefficients[2]), plane.sources["c"]
    if not series.has_temperature:
        yield Finding("no_temperature")
    elif c_source == "unknown":
        span_c = float(np.ptp(series.temperature_c))
        close = "close" if "c" in fleet[series.product] else "close_alone"
        reason = close if span_c < LEAST_TEMPERATURE_SPAN_C else "confounded"
        yield Finding(f"temperatures_{reason}", {"span": span_c, "least": LEAST_TEMPERATURE_SPAN_C})
        if options.c == "fleet":
            yield Finding("no_fleet_c")
    elif c_source != "fitted":
        meters = fleet[series.product]["c"].meters if c_source == "fleet" else 0
        yield Finding(f"c_{c_source}", {"c": c, "meters": meters})
    elif "d" not in plane.sources:
        if not USUAL_C_PER_C[0] <= c <= USUAL_C_PER_C[1]:
            yield Finding("c_unusual", {"c": c})
        if (interval := plane.interval("c")) and not plane.differs_from_zero("c"):
            yield Finding("c_weak", {"low": interval[0], "high": interval[1]})
    if options.cross_term and not cross_term_earns_its_place(fit):
        yield Finding("d_idle" if "d" in plane.sources else "no_d")


def cross_term_earns_its_place(fit: Fit) -> bool:
    """It differs from zero at 95 %, and does not make left-out calibrations harder to predict."""
    with_d, without = fit.prediction.get("cross_term"), fit.prediction.get("plane")
    predicts_worse = with_d is not None and without is not None and with_d.rms_pct > without.rms_pct
    return fit.plane.differs_from_zero("d") and not predicts_worse


def _on_uncertainty(fit: Fit, day_source: str) -> Iterator[Finding]:
    series, spread = fit.series, fit.plane.spread
    if not series.dates:
        yield Finding("no_dates", {"count": len(series.sizes)})
    elif series.dates[-1] > date.today():
        yield Finding("future_date", {"date": series.dates[-1]})
    if spread is None:
        yield Finding("too_few_runs")
        return
    if fit.plane.solution.day is None:
        yield Finding(f"day_{day_source}", {"sd": 100 * spread.day_sd})
    if fit.plane.solution.run is None:
        yield Finding("one_run_a_point")
    if fit.plane.is_table:
        if spread.bend_sd > _LARGEST_INTERPOLATION_SD:
            yield Finding("few_points", {"size": 100 * spread.bend_sd})
    elif spread.bend_sd > _SMALLEST_BEND and not fit.miss_of_line:
        yield Finding("bend", {"size": 100 * spread.bend_sd})


def _on_changes(fit: Fit, options: FitOptions) -> Iterator[Finding]:
    series, change = fit.series, fit.stability.change
    for repair in options.repairs:
        if repair > series.dates[-1]:
            yield Finding("repair_since", {"date": repair})
    if fit.stability.temperature_follows_time:
        yield Finding("temperature_follows_time")
    if change is None:
        # Too few calibrations for a test can still show a shift that the rule forbids.
        shifts = np.diff(series.means(fit.plane.solution.residuals))
        if series.dates and len(shifts) and np.abs(shifts).max() > MALFUNCTION_SHIFT:
            index = int(np.abs(shifts).argmax())
            yield _step(series.dates[index : index + 2], float(shifts[index]))
    elif change.kind == "step":
        yield _step(series.dates[change.calibration - 1 : change.calibration + 1], change.size)
    elif change.kind == "drift":
        yield Finding("drift", {"size": 100 * change.size})
    else:
        runs = np.flatnonzero(series.calibration == change.calibration).tolist()
        lines = ", ".join(dict.fromkeys(map(series.place, runs)))
        yield Finding("odd_calibration", {"lines": lines, "size": 100 * change.size})


def _step(between: list[date], size: float) -> Finding:
    key = "malfunction" if abs(size) > MALFUNCTION_SHIFT else "step"
    return Finding(key, {"before": between[0], "after": between[1], "size": 100 * size})

"""From a history file to its fits."""

from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from caudal_host.fitting import published
from caudal_host.fitting.clustered import Variance
from caudal_host.fitting.coefficients import holds_coefficients, read_coefficients
from caudal_host.fitting.curve import miss_of_line
from caudal_host.fitting.findings import findings_on
from caudal_host.fitting.fleet import Fleet, borrowed_c, survey_fleet
from caudal_host.fitting.history import Series, matching, read_history
from caudal_host.fitting.master_factor import MasterFactor
from caudal_host.fitting.model import Fit, Study
from caudal_host.fitting.options import FitOptions
from caudal_host.fitting.outliers import find_outliers
from caudal_host.fitting.plane import JUDGED_DEGREES_OF_FREEDOM, Given, Plane, fit_plane
from caudal_host.fitting.stability import assess_stability
from caudal_host.fitting.validation import leave_one_out
from caudal_host.tables import Choice, Doubt, ReadOptions, TooLarge
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_FEWEST_POOLED_DEGREES_OF_FREEDOM = 3

_Named = TypeVar("_Named", Series, MasterFactor)


def fit_history(
    path: Path, options: FitOptions | None = None, reading: ReadOptions | None = None
) -> Study:
    """Read a history and fit each meter and product in it, or raise InputError."""
    options, reading = options or FitOptions(), reading or ReadOptions()
    options.check_agreement()
    try:
        history, table = read_history(path, reading, options)
    except InputError as error:
        if isinstance(error, TooLarge) or not holds_coefficients(path, reading):
            raise
        return _as_published(path, options, reading)
    chosen = _choose(path, history, options)
    _check_needs(path, chosen, options)
    repaired_meter = chosen[0].meter
    usual_day_sd = published.DAY_SD if options.day_sd_pct is None else options.day_sd_pct / 100

    def solve(series: Series, given_c: Given | None, day: Variance) -> Plane:
        return fit_plane(
            series,
            cross_term=options.cross_term,
            as_table=options.shape == "table",
            anchored=options.anchor_latest,
            repairs=options.repairs if series.meter == repaired_meter else (),
            given_c=given_c,
            assumed_day=day,
            usual_day_sd=usual_day_sd,
        )

    # What one series lacks may come from the others, so each is first fitted on its own.
    day = Variance(usual_day_sd**2, JUDGED_DEGREES_OF_FREEDOM)
    alone = {(each.meter, each.product): (each, solve(each, None, day)) for each in history}
    fleet = survey_fleet(alone.values())
    day_source, day = _assumed_day([plane for _, plane in alone.values()], options, day)
    fits = []
    for series in chosen:
        _, plane = alone[series.meter, series.product]
        lacks_c = plane.sources["c"] != "fitted"
        given_c = _given_c(series, fleet, options) if lacks_c or options.force_c else None
        if given_c or plane.solution.day is None:
            plane = solve(series, given_c, day)
        fits.append(_examine(series, plane, fleet, options, day_source))
    notes = table.notes + _unused(fits, options)
    return Study(
        path, options, reading, fits, fleet, notes, table.titles, table.headings, table.source.sheet
    )


def _as_published(path: Path, options: FitOptions, reading: ReadOptions) -> Study:
    # A c cannot be added to a published level, whose temperature is not known. It can be dropped.
    drops_c = options.c == 0
    naming = FitOptions(meter=options.meter, product=options.product, c=0.0 if drops_c else None)
    if replace(options, master_k_factor=None, accepted=()) != naming:
        problem = tr(
            "holds coefficients and no runs, so it takes no flag that shapes a fit, but --c 0."
        )
        raise InputError(f"{path}: " + problem)
    factors, table = read_coefficients(path, reading)
    factors = [
        replace(
            factor,
            meter=factor.meter or options.meter or "",
            product=factor.product or options.product or "",
            gives_c=factor.gives_c or drops_c,
        )
        for factor in factors
    ]
    chosen = _choose(path, factors, options)
    return Study(
        path,
        options,
        reading,
        [],
        {},
        table.notes,
        table.titles,
        table.headings,
        table.source.sheet,
        chosen,
    )


def _choose(path: Path, found: list[_Named], options: FitOptions) -> list[_Named]:
    if options.meter is not None:
        missing = tr("{path}: no rows for the meter '{name}'.", path=path, name=options.meter)
        meter = matching(options.meter, (each.meter for each in found), missing)
        found = [each for each in found if each.meter == meter]
    if options.product is not None:
        missing = tr("{path}: no rows for the product '{name}'.", path=path, name=options.product)
        product = matching(options.product, (each.product for each in found), missing)
        found = [each for each in found if each.product == product]
    return found


def _check_needs(path: Path, chosen: list[Series], options: FitOptions) -> None:
    """What the options need of the history."""
    several = any(len(series.sizes) > 1 for series in chosen)
    if not chosen[0].dates and (options.repairs or (options.anchor_latest and several)):
        flag = "--repaired" if options.repairs else "--anchor latest"
        raise InputError(
            tr(
                "{path}: has no dates, which {flag} needs. Add a column 'date'.",
                path=path,
                flag=flag,
            )
        )
    meters = list(dict.fromkeys(series.meter for series in chosen))
    if options.repairs and len(meters) > 1:
        question = tr("{path}: holds several meters. Which was repaired?", path=path)
        raise Doubt(question, "--meter", [Choice(meter) for meter in meters[:10]])
    if options.c and not chosen[0].has_temperature:
        question = tr("{path}: has no temperatures, and --c needs that of the runs.", path=path)
        choice = Choice("temperature_c=", tr("in °C"), is_open=True)
        raise Doubt(question, "--value", [choice])


def _assumed_day(
    planes: list[Plane], options: FitOptions, fallback: Variance
) -> tuple[str, Variance]:
    """The day-to-day variance for a series that cannot show its own, and where it comes from."""
    if options.day_sd_pct is not None:
        return "given", fallback
    days = [plane.solution.day for plane in planes if plane.solution.day]
    freedom = sum(day.degrees_of_freedom for day in days)
    if round(freedom) < _FEWEST_POOLED_DEGREES_OF_FREEDOM:
        return "published", fallback
    pooled = sum(day.value * day.degrees_of_freedom for day in days) / freedom
    return "pooled", Variance(max(pooled, 0.0), freedom)


def _given_c(series: Series, fleet: Fleet, options: FitOptions) -> Given | None:
    if options.c is None:
        return None
    if options.c == "fleet":
        given = borrowed_c(fleet, series.product)
    else:
        given = Given(options.c, published.GIVEN_C_UNCERTAINTY_PER_C, "given")
    return replace(given, uncertainty=options.u_c) if given and options.u_c else given


def _examine(
    series: Series, plane: Plane, fleet: Fleet, options: FitOptions, day_source: str
) -> Fit:
    stability = assess_stability(series, plane)
    outliers = find_outliers(series, plane)
    miss = None if plane.is_table else miss_of_line(series, plane.solution)
    fit = Fit(series, plane, leave_one_out(series, plane), stability, outliers, [], miss)
    return replace(fit, findings=list(findings_on(fit, fleet, options, day_source)))


def _unused(fits: list[Fit], options: FitOptions) -> list[str]:
    """A flag that changed nothing must not seem to have."""
    if options.c is not None and all(fit.plane.sources["c"] == "fitted" for fit in fits):
        return [tr("--c was not used: every fit has its own c. To overrule them, add --force-c.")]
    return []

"""A study as tables of text, the same for the terminal and for the report."""

from dataclasses import dataclass

from caudal_host.fitting.findings import cross_term_earns_its_place
from caudal_host.fitting.fleet import FleetTerm
from caudal_host.fitting.master_factor import points_of, reference_c
from caudal_host.fitting.model import Fit, Study
from caudal_host.fitting.validation import MODELS
from caudal_host.words.wording import Wording, places_for

NOTHING = "–"
_SCALES = {"a": 1.0, "b": 1e6, "c": 1e5, "d": 1e9}
_MOST_PLACES = {"a": 7, "b": 4, "c": 4, "d": 3}


@dataclass(frozen=True)
class Summary:
    title: str
    headings: list[str]
    rows: list[list[str]]
    text_columns: int
    note: str


def summaries(study: Study, words: Wording) -> list[Summary]:
    """The coefficients, what they rest on, how they predict, and the fleet if there is one."""
    if study.published:
        return [_published(study, words)]
    tables = [_coefficients(study, words), _coverage(study, words), _prediction(study, words)]
    if any(fit.plane.is_table for fit in study.fits):
        tables.insert(1, _points(study, words))
    if any(term.meters > 1 for terms in study.fleet.values() for term in terms.values()):
        tables.append(_fleet(study, words))
    return tables


def _per_fit(
    study: Study, words: Wording, name: str, headings: list[str], cells: list[list[str]]
) -> Summary:
    rows = [
        [fit.series.meter or NOTHING, fit.series.product or NOTHING, *row]
        for fit, row in zip(study.fits, cells, strict=True)
    ]
    headings = [words(key) for key in ("meter", "product", *headings)]
    return Summary(words(name), headings, rows, 2, words(f"{name}_note"))


def _with_uncertainty(words: Wording, value: float, uncertainty: float | None, most: int) -> str:
    """0.99750(12), as in GUM 7.2.2."""
    if uncertainty is None:
        return words.fixed(value, most - 1)
    places = max(0, min(places_for(uncertainty), most))
    return f"{words.fixed(value, places)}({round(uncertainty * 10**places)})"


def coefficient_text(fit: Fit, study: Study, term: str, words: Wording) -> str:
    value, uncertainty = fit.plane.value(term), fit.plane.uncertainty(term)
    if value is None or term not in fit.plane.sources:
        return NOTHING
    scale = _SCALES[term]
    text = _with_uncertainty(
        words, value * scale, uncertainty and uncertainty * scale, _MOST_PLACES[term]
    )
    usual = study.fleet[fit.series.product].get(term)
    is_odd = usual is not None and fit.series.meter in usual.odd
    return ("*" if fit.plane.sources[term] != "fitted" else "!" if is_odd else "") + text


def percent_text(words: Wording, fraction: float | None) -> str:
    return NOTHING if fraction is None else words.fixed(100 * fraction, 4)


def _coefficients(study: Study, words: Wording) -> Summary:
    has_d = study.options.cross_term
    terms = "abcd" if has_d else "abc"
    rows = []
    for fit in study.fits:
        row = [coefficient_text(fit, study, term, words) for term in terms]
        if has_d:
            row.append(words("yes" if cross_term_earns_its_place(fit) else "no"))
        scatter_sd = fit.plane.spread.scatter_sd if fit.plane.spread else None
        sds = (fit.plane.solution.residual_sd, scatter_sd)
        rows.append(row + [percent_text(words, sd) for sd in sds])
    headings = [f"term_{term}" for term in terms] + ["d_earns"] * has_d + ["residual", "scatter"]
    return _per_fit(study, words, "coefficients", headings, rows)


def _published(study: Study, words: Wording) -> Summary:
    terms = [term for term in _SCALES if any(term in each.keys for each in study.published)]
    rows = [
        [each.meter or NOTHING, each.product or NOTHING]
        + [words.plain(each.keys[t] * _SCALES[t]) if t in each.keys else NOTHING for t in terms]
        for each in study.published
    ]
    headings = [words(key) for key in ("meter", "product", *(f"term_{term}" for term in terms))]
    return Summary(words("coefficients"), headings, rows, 2, words("published_note"))


def _points(study: Study, words: Wording) -> Summary:
    rows = [
        [
            fit.series.meter or NOTHING,
            fit.series.product or NOTHING,
            words.plain(t0_c),
            words.plain(float(f"{flow_l_min:.5g}")),
            words.fixed(factor, 5),
        ]
        for fit, t0_c in ((fit, reference_c(fit.series)) for fit in study.fits)
        for flow_l_min, factor in (points_of(fit.plane, t0_c) if fit.plane.is_table else ())
    ]
    keys = ("meter", "product", "reference_temperature", "flow_axis", "factor_axis")
    return Summary(words("points"), list(map(words, keys)), rows, 2, words("points_note"))


def _coverage(study: Study, words: Wording) -> Summary:
    def span(low: float, high: float) -> str:
        return words("span", low=words.plain(round(low, 1)), high=words.plain(round(high, 1)))

    rows = [
        [
            str(len(series.lines)),
            str(len(series.sizes)),
            str(series.dates[-1]) if series.dates else NOTHING,
            span(series.flow_l_min.min(), series.flow_l_min.max()),
            span(series.temperature_c.min(), series.temperature_c.max())
            if series.has_temperature
            else NOTHING,
        ]
        for series in (fit.series for fit in study.fits)
    ]
    headings = ["runs", "calibrations", "latest", "flow_axis", "temperature_range"]
    if any(fit.series.k_factor for fit in study.fits):
        headings.append("k_factor")
        for row, fit in zip(rows, study.fits, strict=True):
            k_factor = fit.series.k_factor
            row.append(words.localised(f"{k_factor:.10g}") if k_factor else NOTHING)
    return _per_fit(study, words, "coverage", headings, rows)


def _prediction(study: Study, words: Wording) -> Summary:
    models = MODELS if study.options.cross_term else MODELS[:-1]
    rows = []
    for fit in study.fits:
        errors = (fit.prediction.get(model) for model in models)
        row = [words.fixed(error.rms_pct, 4) if error else NOTHING for error in errors]
        if drift := fit.stability.drift:
            row.append(_with_uncertainty(words, 100 * drift.size, 100 * drift.uncertainty, 4))
        else:
            row.append(NOTHING)
        rows.append(row)
    headings = [f"model_{model}" for model in models] + ["drift"]
    return _per_fit(study, words, "prediction", headings, rows)


def _fleet(study: Study, words: Wording) -> Summary:
    def figures(term: str, usual: FleetTerm | None) -> list[str]:
        values = (usual.mean, usual.sd) if usual else (None, None)
        return [NOTHING if v is None else words.fixed(v * _SCALES[term], 2) for v in values]

    rows = []
    for product, terms in study.fleet.items():
        odd = [f"{meter} ({term})" for term, usual in terms.items() for meter in usual.odd]
        listed = ", ".join(odd[:5]) + (", ..." if len(odd) > 5 else "")
        meters = max((usual.meters for usual in terms.values()), default=0)
        row = [product or NOTHING, listed or NOTHING, str(meters)]
        rows.append(row + figures("b", terms.get("b")) + figures("c", terms.get("c")))
    headings = ["product", "odd_meters", "meters", "term_b", "sd", "term_c", "sd"]
    return Summary(words("fleet"), [words(key) for key in headings], rows, 2, words("fleet_note"))


def remarks(fit: Fit, words: Wording) -> list[str]:
    """The steps at the repairs that the user named."""
    return [
        words("repair_step", date=day, size=words.fixed(100 * size, 3, signed=True))
        for day, size in zip(fit.plane.repairs, fit.plane.repair_steps(), strict=True)
    ]

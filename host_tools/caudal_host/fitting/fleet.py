"""b and c of one product across meters: what is usual, which are odd, and a c to borrow."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean, median, stdev

from caudal_host.fitting import published
from caudal_host.fitting.history import Series
from caudal_host.fitting.plane import Given, Plane

_FEWEST_TO_COMPARE = 4
_ODD_BEYOND_SD = 3.5
_SD_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True)
class FleetTerm:
    """One coefficient, over the meters whose own history gives it."""

    meters: int
    mean: float
    sd: float | None
    typical_uncertainty: float
    odd: tuple[str, ...]


Fleet = dict[str, dict[str, FleetTerm]]


def survey_fleet(planes: Iterable[tuple[Series, Plane]]) -> Fleet:
    """By product, then by term. With a cross term, slopes are compared amid each one's data."""
    slopes: dict[str, dict[str, dict[str, tuple[float, float]]]] = {}
    for series, plane in planes:
        by_term = slopes.setdefault(series.product, {})
        for term in "bc":
            if plane.sources[term] == "fitted" and plane.value(term) is not None:
                by_term.setdefault(term, {})[series.meter] = _slope(series, plane, term)
    return {
        product: {term: _summary(meters) for term, meters in by_term.items()}
        for product, by_term in sorted(slopes.items())
    }


def _slope(series: Series, plane: Plane, term: str) -> tuple[float, float]:
    """The slope in flow or temperature, and its uncertainty, at the mean of the other."""
    other = series.temperature_c if term == "b" else series.flow_l_min
    weights = [0.0, term == "b", term == "c", other.mean()][: len(plane.sources)]
    weights += [0.0] * (len(plane.coefficients) - len(weights))
    variance = weights @ plane.spread.covariance @ weights if plane.spread else 0.0
    return float(plane.coefficients @ weights), max(float(variance), 0.0) ** 0.5


def _summary(meters: dict[str, tuple[float, float]]) -> FleetTerm:
    """Medians set the norm, so that an odd meter cannot widen its own allowance."""
    values = [value for value, _ in meters.values()]
    typical_uncertainty = median(uncertainty for _, uncertainty in meters.values())
    centre = median(values)
    usual_sd = _SD_PER_MEDIAN_DEVIATION * median(abs(value - centre) for value in values)
    usual_sd = max(usual_sd, typical_uncertainty, 0.05 * abs(centre))
    odd = tuple(
        meter
        for meter, (value, uncertainty) in meters.items()
        if len(values) >= _FEWEST_TO_COMPARE
        and abs(value - centre) > _ODD_BEYOND_SD * (usual_sd**2 + uncertainty**2) ** 0.5
    )
    sd = stdev(values) if len(values) > 1 else None
    return FleetTerm(len(values), fmean(values), sd, typical_uncertainty, odd)


def borrowed_c(fleet: Fleet, product: str) -> Given | None:
    """The product's mean c, as uncertain as one more meter's c is about that mean."""
    term = fleet[product].get("c")
    if term is None:
        return None
    sd = max(term.sd or 0.0, term.typical_uncertainty)
    if term.meters < _FEWEST_TO_COMPARE:
        sd = max(sd, published.GIVEN_C_UNCERTAINTY_PER_C)
    return Given(term.mean, sd * (1 + 1 / term.meters) ** 0.5, "fleet")

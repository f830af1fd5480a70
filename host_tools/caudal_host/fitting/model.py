"""What callers get back from a fit."""

from dataclasses import dataclass, field
from pathlib import Path

from caudal_host.fitting.fleet import Fleet
from caudal_host.fitting.history import Series
from caudal_host.fitting.master_factor import MasterFactor, fitted_factor
from caudal_host.fitting.options import FitOptions
from caudal_host.fitting.outliers import Outlier
from caudal_host.fitting.plane import Plane
from caudal_host.fitting.stability import Stability
from caudal_host.fitting.validation import PredictionError
from caudal_host.tables import ReadOptions
from caudal_host.words.wording import Wording


@dataclass(frozen=True)
class Finding:
    """Something that a user must know about a fit. `key` names its sentence."""

    key: str
    values: dict[str, object] = field(default_factory=dict)

    def text(self, words: Wording) -> str:
        values = {
            name: words.localised(f"{value:.3g}") if isinstance(value, float) else value
            for name, value in self.values.items()
        }
        return words(f"finding_{self.key}", **values)


@dataclass(frozen=True)
class Fit:
    series: Series
    plane: Plane
    prediction: dict[str, PredictionError]
    stability: Stability
    outliers: list[Outlier]
    findings: list[Finding]
    miss_of_line: tuple[float, float] | None  # the flow at which no line fits, and by how much


@dataclass(frozen=True)
class Study:
    """A table of coefficients gives `published` in place of `fits`."""

    path: Path
    options: FitOptions
    reading: ReadOptions | None
    fits: list[Fit]
    fleet: Fleet
    notes: list[str]
    titles: list[str]
    headings: dict[str, str]
    sheet: str | None
    published: list[MasterFactor] = field(default_factory=list)

    def meters(self) -> list[str]:
        names = [fit.series.meter for fit in self.fits] + [each.meter for each in self.published]
        return list(dict.fromkeys(names))

    def factors(self, meter: str) -> list[MasterFactor]:
        own = [fit for fit in self.fits if fit.series.meter == meter]
        fitted = [fitted_factor(fit.series, fit.plane) for fit in own]
        return fitted + [each for each in self.published if each.meter == meter]

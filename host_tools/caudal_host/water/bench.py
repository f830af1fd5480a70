"""The bench file: the tank or scale, the kind of meter, and the settings of the test."""

from datetime import date
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from caudal.metrology.water_limits import WaterMeter
from caudal_host.files.toml_models import Section
from caudal_host.words.messages import shown, tr

Percent = Annotated[float, Field(ge=0, le=10)]
Flow = Annotated[float, Field(ge=0.001, le=1e9)]

_ANY_RATIO = 100  # q1_l_h then replaces what it gives


class Tank(Section):
    alpha_per_c: float
    reference_c: float = Field(ge=0, le=40)
    reading_pct: Percent
    calibration_pct: Percent
    calibration_k: float = Field(default=2, ge=1, le=15)
    correction_l: float = Field(default=0, ge=-1e6, le=1e6)
    name: str = ""
    certificate: str = ""

    @field_validator("alpha_per_c")
    @classmethod
    def _is_an_expansion(cls, alpha_per_c: float) -> float:
        if not 0 <= alpha_per_c <= 1e-3:
            raise ValueError(
                tr(
                    "{alpha!s} is no tank's cubic expansion per °C. "
                    "Stainless steel has 5.1e-5 and mild steel 3.3e-5.",
                    alpha=alpha_per_c,
                )
            )
        return alpha_per_c


class Scale(Section):
    """Each band is the half-width of a rectangular distribution."""

    division_kg: float | None = Field(default=None, gt=0, le=1000)
    calibration_pct: Percent | None = None
    calibration_k: float = Field(default=2, ge=1, le=15)
    correction_pct: float = Field(default=0, ge=-2, le=2)
    thermometer_band_c: float = Field(default=0.5, ge=0, le=10)
    dissolved_kg_m3: float = Field(default=0, ge=0, le=50)
    dissolved_band_kg_m3: float = Field(default=0.5, ge=0, le=50)
    air_density_kg_m3: float = Field(default=1.2, ge=0.5, le=1.5)
    air_density_band_kg_m3: float = Field(default=0.1, ge=0, le=1)
    name: str = ""
    certificate: str = ""


class Meter(Section):
    accuracy_class: int = Field(ge=1, le=2)
    q3_m3_h: float = Field(ge=0.001, le=100_000)
    ratio: float | None = Field(default=None, gt=1.6, le=100_000)
    q1_l_h: Flow | None = None
    q2_l_h: Flow | None = None
    q4_l_h: Flow | None = None
    division_l: float = Field(ge=1e-6, le=100_000)
    division_parts: float = Field(default=1, ge=1, le=1000)
    in_service: bool = False
    make: str = ""
    model: str = ""
    serial: str = ""

    @model_validator(mode="after")
    def _flows_rise(self) -> Self:
        if not (self.ratio or self.q1_l_h):
            raise ValueError(tr("give ratio, or q1_l_h for a meter that is marked with Qmin."))
        q1, q2, q3, q4 = self.named_flows_l_h.values()
        if not q1 < q2 < q3 <= q4:
            flows = "; ".join(
                f"{name} {shown(flow, 'g')}" for name, flow in self.named_flows_l_h.items()
            )
            raise ValueError(
                tr(
                    "the rated flows must rise, and come to {flows} L/h. Give q3_m3_h in m³/h, and "
                    "the others in L/h.",
                    flows=flows,
                )
            )
        return self

    @cached_property
    def rating(self) -> WaterMeter:
        """With the flows that are marked on the meter in place of those that Q3 and R give."""
        rating = WaterMeter(
            self.accuracy_class, str(self.q3_m3_h), str(self.ratio or _ANY_RATIO), self.in_service
        )
        if self.q1_l_h:
            rating.q2_l_h *= self.q1_l_h / rating.q1_l_h
            rating.q1_l_h = self.q1_l_h
        rating.q2_l_h = self.q2_l_h or rating.q2_l_h
        rating.q4_l_h = self.q4_l_h or rating.q4_l_h
        return rating

    @property
    def has_older_marks(self) -> bool:
        return bool(self.q1_l_h and self.q2_l_h and self.q4_l_h)

    @property
    def named_flows_l_h(self) -> dict[str, float]:
        rating = self.rating
        names = ("Qmin", "Qt", "Qn", "Qmax") if self.has_older_marks else ("Q1", "Q2", "Q3", "Q4")
        flows_l_h = (rating.q1_l_h, rating.q2_l_h, rating.q3_l_h, rating.q4_l_h)
        return dict(zip(names, flows_l_h, strict=True))


class Rules(Section):
    """What differs from one country or laboratory to the next."""

    same_sign_rule: bool = True
    every_run_within_limit: bool = False
    allow_beyond_rating: bool = False
    limit_to_uncertainty: float = Field(default=3, ge=1, le=100)
    limit_to_scatter: float = Field(default=3, ge=1, le=100)
    same_flow_pct: float = Field(default=5, ge=0, le=25)


class Report(Section):
    number: str = ""
    laboratory: str = ""
    customer: str = ""
    test_date: date | str = ""
    performed_by: str = ""
    approved_by: str = ""


class Bench(Section):
    tank: Tank | None = None
    scale: Scale | None = None
    meter: Meter
    rules: Rules = Rules()
    report: Report = Report()

    @model_validator(mode="after")
    def _has_a_reference(self) -> Self:
        if not (self.tank or self.scale):
            raise ValueError(tr("add a [tank] section, or a [scale] if the water is weighed."))
        return self

    @property
    def reference(self) -> Tank | Scale:
        return self.tank or self.scale or Scale()

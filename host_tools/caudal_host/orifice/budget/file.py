"""What a budget file may say."""

import math
import statistics
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from caudal.metrology.orifice import TINY_DP_KPA
from caudal_host.files.toml_models import Section
from caudal_host.orifice.solving import RANGES, gas_problem, range_problem
from caudal_host.words.messages import tr

Positive = Annotated[float, Field(gt=0, lt=1e12)]


class Source(Section):
    name: str = ""
    type: Literal["A", "B"] | None = None
    distribution: Literal["normal", "rectangular"] | None = None
    standard: Positive | None = None
    expanded: Positive | None = None
    k: Annotated[float, Field(ge=1, le=100)] | None = None
    half_width: Positive | None = None
    readings: Annotated[list[float], Field(min_length=2)] | None = None
    percent: bool = False
    dof: Annotated[float, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sizes = (self.standard, self.expanded, self.half_width, self.readings)
        if sum(size is not None for size in sizes) != 1:
            raise ValueError(tr("give one of standard, expanded (with k), half_width or readings."))
        if (self.expanded is None) != (self.k is None):
            raise ValueError(tr("expanded and k go together. Give both, as the certificate does."))
        if self.half_width and self.distribution == "normal":
            raise ValueError(tr("a normal distribution has no half_width. Give expanded and k."))
        if self.readings and (self.percent or self.dof or self.type == "B"):
            raise ValueError(
                tr("readings are type A and set their own dof and unit. Remove the rest.")
            )
        if self.readings and len(set(self.readings)) == 1:
            raise ValueError(
                tr("the readings are all the same. Give their resolution as half_width.")
            )
        if self.type == "A" and not (self.dof or self.readings):
            raise ValueError(tr("a type A source needs dof, one fewer than its readings. Add it."))
        return self

    @property
    def kind(self) -> str:
        return self.type or ("A" if self.readings else "B")

    @property
    def shape(self) -> str:
        return self.distribution or ("rectangular" if self.half_width else "normal")

    @property
    def degrees_of_freedom(self) -> float:
        return len(self.readings) - 1 if self.readings else self.dof or math.inf

    def standard_uncertainty(self, value: float) -> float:
        if self.readings:
            return statistics.stdev(self.readings) / math.sqrt(len(self.readings))
        size = self.standard or self.expanded or self.half_width or 0.0
        divisor = math.sqrt(3) if self.half_width else self.k or 1.0
        return size / divisor * (abs(value) / 100 if self.percent else 1.0)


class Coefficient(Section):
    """C or ε, whose value the equations give."""

    sources: Annotated[list[Source], Field(min_length=1)]


class Input(Section):
    value: float
    sources: list[Source] = Field(default_factory=list)


class Density(Input):
    """The slopes are in kg/m³. Without them a gas follows p/T, and a liquid nothing."""

    per_kpa: float | None = None
    per_c: float | None = None


class Orifice(Section):
    edition: Annotated[Literal["1991", "2003"], BeforeValidator(str)] = "2003"
    taps: Literal["corner", "flange", "D"]
    reference_c: Annotated[float, Field(gt=-273, lt=2000)] = 20.0
    reynolds_min: Positive | None = None
    beta: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None


class Report(Section):
    laboratory: str = ""
    subject: str = ""
    performed_by: str = ""
    approved_by: str = ""


class BudgetFile(Section):
    coverage_pct: Annotated[float, Field(ge=50, le=99.9)] = 95.0
    orifice: Orifice
    report: Report = Report()
    discharge_coefficient: Coefficient | None = None
    expansibility: Coefficient | None = None
    dp_kpa: Input
    pressure_kpa_abs: Input | None = None
    temperature_c: Input | None = None
    density_kg_m3: Density
    viscosity_pa_s: Input
    kappa: Input | None = None
    bore_mm: Input
    pipe_mm: Input
    bore_alpha: Input | None = None
    pipe_alpha: Input | None = None

    @property
    def inputs(self) -> dict[str, Input]:
        return {name: given for name in RANGES if (given := getattr(self, name)) is not None}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for name, given in self.inputs.items():
            if problem := range_problem(name, given.value):
                raise ValueError(f"{name}.value: {problem}")
        if self.dp_kpa.value <= TINY_DP_KPA:
            raise ValueError(
                tr(
                    "dp_kpa.value: {value} gives no flow. Raise it.",
                    value=format(self.dp_kpa.value, "g"),
                )
            )
        if self.bore_mm.value >= self.pipe_mm.value:
            raise ValueError(
                tr(
                    "bore_mm.value: {value} must be under pipe_mm.value.",
                    value=format(self.bore_mm.value, "g"),
                )
            )
        if self.kappa and not (self.pressure_kpa_abs and self.temperature_c):
            raise ValueError(
                tr("[kappa] makes it a gas. Add [pressure_kpa_abs] and [temperature_c].")
            )
        pressure, temperature = self.pressure_kpa_abs, self.temperature_c
        if pressure and self.dp_kpa.value >= pressure.value:
            raise ValueError(
                tr("dp_kpa.value must be under pressure_kpa_abs.value. Give both in kPa.")
            )
        if self.kappa and pressure and temperature:
            problem = gas_problem(self.density_kg_m3.value, pressure.value, temperature.value)
            if problem:
                raise ValueError(f"pressure_kpa_abs.value: {problem}")
        if self.expansibility and not self.kappa:
            raise ValueError(tr("[expansibility] is for a gas. Add [kappa], or remove it."))
        if (self.bore_alpha or self.pipe_alpha) and not self.temperature_c:
            raise ValueError(tr("thermal expansion needs [temperature_c]. Add it."))
        return self

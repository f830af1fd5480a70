"""The states that a fit covers: a range of pressure and temperature, cut at the saturation line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from caudal_host.fluid_fit.substance import Substance
from caudal_host.words.errors import InputError
from caudal_host.words.messages import shown, tr

Span = tuple[float, float]

# Default temperatures in °C. Each is tried in turn, until one can be fitted.
_STEAM_C = ((0.01, 650.0),)
_WATER_C = ((0.01, 200.0),)
_GAS_C = ((-30.0, 200.0), (-10.0, 100.0), (5.0, 80.0))
_MIXTURE_C = ((-20.0, 80.0), (0.0, 60.0))
_LIQUID_C = ((-40.0, 120.0), (-20.0, 60.0))
_LOWEST_KPA = 5.0
_OVER_RANGE = 0.02  # of a transmitter's span, which it can read beyond either end
_DEW_MARGIN_C = 3.0
_NEAR_CRITICAL = 0.97  # of the critical pressure; the saturation line is followed this far


@dataclass(frozen=True)
class Region:
    substance: Substance
    phase: str
    kpa: Span
    celsius: Span
    saturation_kpa: Span | None = None  # the stretch of the saturation line that bounds it

    @property
    def is_gas(self) -> bool:
        return self.phase != "liquid"

    def edge_c(self, kpa: float) -> float:
        assert self.saturation_kpa
        low, high = self.saturation_kpa
        return self.substance.saturation_c(min(max(kpa, low), high), self.is_gas)

    def states(self, pressures: int, temperatures: int) -> list[Span]:
        """A grid of (kPa, °C), closer at the edges, where a polynomial strays most."""
        states = []
        for kpa in _nodes(self.kpa[0] ** 0.5, self.kpa[1] ** 0.5, pressures) ** 2:
            low, high = self.celsius
            if self.saturation_kpa:
                edge = self.edge_c(kpa)
                low, high = (max(low, edge), high) if self.is_gas else (low, min(high, edge))
            count = 1 if self.phase == "saturated" else temperatures
            states += [(float(kpa), float(each)) for each in _nodes(low, high, count)]
        return states

    def __str__(self) -> str:
        low, high = (shown(each, ".4g") + " °C" for each in self.celsius)
        pressures = tr("{low:.6g} to {high:.6g} kPa abs", low=self.kpa[0], high=self.kpa[1])
        if self.phase == "saturated":
            return pressures
        if self.saturation_kpa and self.is_gas and self.edge_c(self.kpa[1]) > self.celsius[0]:
            is_all_line = self.edge_c(self.kpa[0]) >= self.celsius[0]
            low = tr("saturation") if is_all_line else tr("{low} or saturation", low=low)
        elif self.saturation_kpa and not self.is_gas and self.edge_c(self.kpa[0]) < self.celsius[1]:
            high = tr("{high} or boiling", high=high)
        return tr("{pressures}, {low} to {high}", pressures=pressures, low=low, high=high)


def _nodes(low: float, high: float, count: int) -> Any:
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def candidate_regions(substance: Substance, section: dict[str, Any]) -> Iterator[Region]:
    """The region that the section asks for, or the default ones, widest first."""
    kpa = _pressures(section)
    given = _given(section, "temperature_c")
    thermometer = section.get("temperature")
    if thermometer is None and substance.phase != "saturated":
        raise InputError(
            tr(
                "orifice.temperature: missing, and the density of {label} depends on it. Give {{ "
                "r0_ohm = 100.0 }} or {{ fixed_c = ... }}.",
                label=substance.label,
            )
        )
    if given is None and thermometer and thermometer.get("fixed_c") is not None:
        fixed_c = float(thermometer["fixed_c"])
        given = max(fixed_c - 1, min(fixed_c, substance.lowest_c)), fixed_c + 1
    phase = substance.phase or _likely_phase(substance, kpa, given)
    if given and phase != "saturated":
        if given[0] < substance.lowest_c - 0.02 or given[1] > substance.highest_c:
            raise _fault(
                tr(
                    "CoolProp knows {label} from {lowest_c:.5g} to {highest_c:.5g} °C, not from "
                    "{low:g} to {high:g} °C. Narrow temperature_c.",
                    label=substance.label,
                    lowest_c=substance.lowest_c,
                    highest_c=substance.highest_c,
                    low=given[0],
                    high=given[1],
                )
            )
        yield _cut(Region(substance, phase, kpa, given), is_given=True)
        return
    for low, high in _default_temperatures(substance, phase):
        # The usual temperatures are too warm for a cryogenic liquid, and too cold for a wax.
        is_cryogenic = phase == "liquid" and low > substance.critical_c - 20
        celsius = (
            substance.lowest_c if is_cryogenic else max(low, substance.lowest_c),
            min(max(high, substance.lowest_c + 50), substance.highest_c),
        )
        yield _cut(Region(substance, phase, kpa, celsius), is_given=False)


def _fault(problem: str) -> InputError:
    return InputError(f"orifice.range: {problem}")


def _given(section: dict[str, Any], key: str) -> Span | None:
    pair = (section.get("range") or {}).get(key)
    if pair is None:
        return None
    low, high = map(float, pair)
    if not low < high:
        raise _fault(
            tr(
                "{key} runs from {low} to {high}. Give [low, high].",
                key=key,
                low=format(low, "g"),
                high=format(high, "g"),
            )
        )
    return low, high


def _pressures(section: dict[str, Any]) -> Span:
    span = _given(section, "pressure_kpa_abs")
    if span is None:
        atmosphere_kpa = float(section.get("atmospheric_kpa") or 101.325)
        ends = [
            float(text) + (0 if key.endswith("_abs") else atmosphere_kpa)
            for key, text in section["pressure"].items()
            if "_kpa" in key and text is not None
        ]
        margin = _OVER_RANGE * (max(ends) - min(ends) or max(ends))
        span = min(ends) - margin, max(ends) + margin
    if span[1] <= 0:
        raise _fault(
            tr("the pressure reaches only {kpa:g} kPa abs. Check orifice.pressure.", kpa=span[1])
        )
    return span[0] if span[0] > 0 else min(_LOWEST_KPA, span[1] / 20), span[1]


def _default_temperatures(substance: Substance, phase: str) -> tuple[Span, ...]:
    if substance.is_water:
        return _WATER_C if phase == "liquid" else _STEAM_C
    return _LIQUID_C if phase == "liquid" else _GAS_C if substance.is_pure else _MIXTURE_C


def _likely_phase(substance: Substance, kpa: Span, celsius: Span | None) -> str:
    """The phase in the middle of the range, or else at 20 °C."""
    middle_c = sum(celsius) / 2 if celsius else 20.0
    return "gas" if substance.is_gas_at(sum(kpa) / 2, middle_c) else "liquid"


def _cut(region: Region, is_given: bool) -> Region:
    substance = region.substance
    if not substance.is_pure:
        return _cut_mixture(region, is_given)
    (low_kpa, high_kpa), (low_c, high_c) = region.kpa, region.celsius
    top_kpa = _NEAR_CRITICAL * substance.critical_kpa
    triple_kpa = 1.001 * substance.saturation_kpa(substance.lowest_c)
    if region.phase == "saturated" and high_kpa > top_kpa:
        raise _fault(
            tr(
                "steam at {high_kpa:g} kPa abs cannot be saturated. Lower pressure_kpa_abs.",
                high_kpa=high_kpa,
            )
        )
    if region.phase == "saturated":
        low_kpa = max(low_kpa, triple_kpa)
    is_supercritical = low_c > substance.critical_c and region.phase == "gas"
    if is_supercritical or low_kpa > substance.critical_kpa:
        return region
    if region.is_gas and high_kpa > top_kpa and low_c <= substance.critical_c:
        raise _fault(
            tr(
                "{region} takes in the critical point of {label}, {critical_kpa:.0f} kPa abs and "
                "{critical_c:.1f} °C. Give range = {{ pressure_kpa_abs = [low, high], "
                "temperature_c = [low, high] }} clear of it.",
                region=region,
                label=substance.label,
                critical_kpa=substance.critical_kpa,
                critical_c=substance.critical_c,
            )
        )
    line = max(min(low_kpa, 0.9 * top_kpa), triple_kpa), min(high_kpa, top_kpa)
    if line[0] >= line[1] and region.is_gas:
        return replace(region, kpa=(low_kpa, high_kpa))
    cold_c, hot_c = (substance.saturation_c(max(each, line[0]), region.is_gas) for each in line)
    if (high_c <= cold_c) if region.is_gas else (low_c >= hot_c - 0.5):
        other = tr("liquid") if region.is_gas else tr("gas")
        name = '"water"' if region.is_gas else '"steam"'
        raise _fault(
            tr(
                "{label} is a {phase} throughout {region}. Check the range",
                label=substance.label,
                phase=other,
                region=region,
            )
            + (tr(", or say fluid = {name}.", name=name) if substance.is_water else ".")
        )
    if region.phase == "saturated":
        low_c, high_c = cold_c - 1, hot_c + 1
    elif region.is_gas:
        # Every pressure keeps its saturated state, on which the rig falls back.
        low_c, high_c = max(low_c, cold_c - 1), max(high_c, hot_c + 1)
    else:
        high_c = min(high_c, hot_c)
        low_kpa = max(low_kpa, substance.saturation_kpa(low_c + 0.25))
    return Region(substance, region.phase, (low_kpa, high_kpa), (low_c, high_c), line)


def _cut_mixture(region: Region, is_given: bool) -> Region:
    low_c, high_c = region.celsius
    dry_c = float(np.ceil(region.substance.warmest_dew_c(region.kpa[1]) + _DEW_MARGIN_C))
    if dry_c > (low_c if is_given else high_c - 20):
        raise _fault(
            tr(
                "this gas may condense within {region}. Give temperature_c from {dry_c} °C up, "
                "or a lower pressure_kpa_abs.",
                region=region,
                dry_c=format(dry_c, "g"),
            )
        )
    return replace(region, celsius=(max(low_c, dry_c), high_c))

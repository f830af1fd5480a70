"""Fits a region, then checks the fit at other states with the rig's own code."""

import copy
import json
from typing import Any

import numpy as np

from caudal.metrology.fluid import ZERO_C_K, FittedFluid
from caudal_host.fluid_fit.region import Region, Span, candidate_regions
from caudal_host.fluid_fit.result import FluidFit
from caudal_host.fluid_fit.substance import Substance
from caudal_host.fluid_fit.surface import Array, fit_surface, normalised, text
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

DENSITY_LIMIT = 1e-4
BASE_KPA_ABS = 101.325
_LIMIT_BYTES = 2500
_SUPERHEAT_OFFSET_C = 70.0  # 1/(superheat + this) gives steam the shortest polynomials
# Relative errors of density, viscosity and isentropic exponent. The flow feels about a half,
# a two-hundredth and a thirtieth of each.
_TARGETS = (2.5e-5, 3e-3, 7e-4)
_LIMITS = np.array([DENSITY_LIMIT, 2e-2, 1e-2])
_GAS_WINDOW_COSTS = (1.2e-5, 8e-3, 6e-3)
_LIQUID_WINDOW_COSTS = (1.2e-5, 1e-3)
_WINDOW_RATIOS = (0.1, 0.05, 0.03, 0.02, 0.014, 0.01, 0.007, 0.005, 0.003, 0.002, 0.001)
_WINDOWS_C = (5.0, 3.0, 2.0, 1.5, 1.0, 0.7, 0.5, 0.3, 0.2, 0.15, 0.1, 0.05)
# 32-bit floats outside the polynomial: the inputs, the scale and the planes' slopes.
_FLOAT32_MARGIN = 3e-6


def fit_section(section: dict[str, Any], base_temperature_c: float) -> FluidFit:
    substance = Substance(section["fluid"])
    for region in candidate_regions(substance, section):
        try:
            properties, errors = _fit_region(region, base_temperature_c)
        except ValueError as error:
            problem = tr("CoolProp fails there ({error})", error=error)
            continue
        if not (errors <= _LIMITS).all():
            worst = int(np.argmax(errors / _LIMITS))
            name = (tr("density"), tr("viscosity"), tr("isentropic exponent"))[worst]
            problem = tr(
                "its {name} is out by {error:.3%}, over {limit:.2%}",
                name=name,
                error=errors[worst],
                limit=_LIMITS[worst],
            )
        elif len(json.dumps(properties, separators=(",", ":"))) > _LIMIT_BYTES:
            problem = tr("the fit is too large for the rig")
        else:
            return FluidFit(properties, 100 * float(errors[0]), _describe(region, errors[0]))
    raise InputError(
        tr(
            "orifice.range: {label} cannot be fitted over {region}: {problem}. Narrow it to the "
            "states in service, with range = {{ pressure_kpa_abs = [low, high], temperature_c = "
            "[low, high] }}.",
            label=substance.label,
            region=str(region),
            problem=problem,
        )
    )


def _describe(region: Region, error: float) -> str:
    substance = region.substance
    is_plain = substance.phase or substance.critical_c < -50
    label = substance.label + (
        "" if is_plain else tr(" as a {phase}", phase=tr("gas") if region.is_gas else tr("liquid"))
    )
    note = tr("; viscosity is an estimate") if substance.is_viscosity_estimated else ""
    percent = np.ceil(error * 1e6) / 1e4
    return tr(
        "{label}, {region}: density within {percent:.4f} % of CoolProp{note}",
        label=label,
        region=str(region),
        percent=percent,
        note=note,
    )


def _fit_region(region: Region, base_temperature_c: float) -> tuple[dict[str, Any], Array]:
    states = region.states(40, 26)
    values = _true_values(region, states)
    kpa, celsius = np.array(states).T
    follows = region.phase == "steam" and region.saturation_kpa == region.kpa
    offset_c = _SUPERHEAT_OFFSET_C if follows else ZERO_C_K
    edge_c = np.array([region.edge_c(each) for each in kpa]) if follows else 0.0
    y, axis = normalised(1 / (celsius - edge_c + offset_c))
    if region.is_gas:
        values[:, 0] *= (celsius + ZERO_C_K) / kpa
    is_line = region.phase == "saturated"
    powers = (1.0, 0.75, 0.5, 0.25) if region.saturation_kpa else (1.0,)
    surfaces = [
        fit_surface(kpa, None if is_line else y, column, target, powers)
        for column, target in zip(values.T, _TARGETS, strict=False)
    ]
    properties: dict[str, Any] = {
        "phase": region.phase,
        "range": [text(each) for each in (*region.kpa, *region.celsius)],
        "axis": [int(follows), text(offset_c), *axis],
        "surfaces": [surface.table for surface in surfaces],
        "saturation": _fit_saturation(region),
        "base_density_kg_m3": _base_density(region, base_temperature_c),
    }
    properties["window"] = _window(properties, region.states(7, 5))
    states = region.states(200 if is_line else 29, 15)
    truth = _true_values(region, states)
    ratio, width_c = (0.99 * float(each) for each in properties["window"])
    errors = np.max(
        [
            np.abs(_rig_values(properties, states, up * ratio, warm * width_c) / truth - 1)
            for up, warm in ((0, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))
        ],
        axis=(0, 1),
    )
    errors[0] += surfaces[0].rounding + _FLOAT32_MARGIN
    return properties, np.pad(errors, (0, 3 - len(errors)))


def _true_values(region: Region, states: list[Span]) -> Array:
    values = np.array([region.substance.properties(*state, region.is_gas) for state in states])
    if not (np.isfinite(values) & (values > 0)).all():
        raise ValueError(tr("a property is not a positive number"))
    return values[:, : 3 if region.is_gas else 2]


def _rig_values(properties: dict[str, Any], states: list[Span], ratio: float, by_c: float) -> Array:
    """What the rig finds at each state, coming from planes laid this far away."""
    fresh = FittedFluid(properties)
    # It starts at a corner of the range, where it would keep its planes and flatter the check.
    fresh.update(0.41 * fresh.range[0] + 0.59 * fresh.range[1], fresh.range[3])
    values = []
    for kpa, celsius in states:
        fluid = copy.copy(fresh)
        fluid.update(kpa / (1 + ratio), celsius + by_c)
        fluid.update(kpa, celsius)
        values.append((fluid.density_kg_m3, fluid.viscosity_pa_s, fluid.kappa))
    return np.array([each[: len(properties["surfaces"])] for each in values])


def _window(properties: dict[str, Any], states: list[Span]) -> list[str]:
    """The widest steps in pressure and temperature over which the tangent planes hold."""

    def values(window: Span, ratio: float, by_c: float) -> Array:
        return _rig_values({**properties, "window": window}, states, ratio, by_c)

    exact = values((1e-4, 1e-2), 0, 0)
    costs = _LIQUID_WINDOW_COSTS if properties["phase"] == "liquid" else _GAS_WINDOW_COSTS

    def holds(window: Span, ratio: float, by_c: float) -> bool:
        return all(
            (abs(values(window, sign * ratio, sign * by_c) / exact - 1) <= costs).all()
            for sign in (0.99, -0.99)
        )

    width_c = next((each for each in _WINDOWS_C if holds((1e-4, each), 0, each)), _WINDOWS_C[-1])
    ratio = next(
        (each for each in _WINDOW_RATIOS if holds((each, width_c), each, 0)), _WINDOW_RATIOS[-1]
    )
    return [text(ratio), text(width_c)]


def _fit_saturation(region: Region) -> list[Any] | None:
    if region.saturation_kpa is None:
        return None
    low, high = region.saturation_kpa
    kpa = np.linspace(low**0.25, high**0.25, 200) ** 4
    kelvin = np.array([region.edge_c(each) + ZERO_C_K for each in kpa])
    line = fit_surface(kpa, None, kelvin, 2e-6, (0.1, 0.2, 0.3, 0.4))
    return [*map(text, region.saturation_kpa), line.table]


def _base_density(region: Region, base_temperature_c: float) -> str | None:
    """None for what is no gas at base conditions, such as steam: it has no standard volume."""
    substance = region.substance
    if not (region.is_gas and substance.is_gas_at(BASE_KPA_ABS, base_temperature_c)):
        return None
    return text(substance.properties(BASE_KPA_ABS, base_temperature_c, is_gas=True)[0])

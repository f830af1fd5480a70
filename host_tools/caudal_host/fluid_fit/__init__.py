"""A fluid's properties from CoolProp, fitted on the laptop for the rig to evaluate."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class FluidFit:
    properties: dict[str, Any] | None  # None for fixed properties, which need no fit
    density_error_pct: float
    description: str


def fit_fluid(section: dict[str, Any], base_temperature_c: float) -> FluidFit:
    """Fit the fluid of a rig file's [orifice], over its `range` or else its transmitters' spans."""
    fluid = section["fluid"]
    if isinstance(fluid, dict) and "density_kg_m3" in fluid:
        kind = "liquid" if fluid.get("kappa") is None else "gas"
        return FluidFit(None, 0.0, f"a {kind} of fixed density, {fluid['density_kg_m3']} kg/m³")
    # CoolProp takes seconds to load.
    from caudal_host.fluid_fit.fitting import fit_section

    return fit_section(section, base_temperature_c)

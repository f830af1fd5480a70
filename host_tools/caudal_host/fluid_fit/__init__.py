"""A fluid's properties from CoolProp, fitted on the laptop for the rig to evaluate."""

from typing import Any

from caudal_host.fluid_fit.result import FluidFit
from caudal_host.words.messages import shown, tr


def fit_fluid(section: dict[str, Any], base_temperature_c: float) -> FluidFit:
    """Fit the fluid of a rig file's [orifice], over its `range` or else its transmitters' spans."""
    fluid = section["fluid"]
    if isinstance(fluid, dict) and "density_kg_m3" in fluid:
        kind = tr("liquid") if fluid.get("kappa") is None else tr("gas")
        return FluidFit(
            None,
            0.0,
            tr(
                "a {kind} of fixed density, {density} kg/m³",
                kind=kind,
                density=shown(fluid["density_kg_m3"]),
            ),
        )
    # CoolProp takes seconds to load.
    from caudal_host.fluid_fit.fitting import fit_section

    return fit_section(section, base_temperature_c)

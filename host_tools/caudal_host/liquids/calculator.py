"""The rig's equations for a thermometer and a master's factor, one evaluation at a time."""

from math import isfinite
from pathlib import Path
from typing import Any

from caudal.metrology import rtd
from caudal.metrology.factor import MeterFactor
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr


def require_finite(**flags: float | None) -> None:
    for name, value in flags.items():
        if value is not None and not isfinite(value):
            flag = "--" + name.replace("_", "-")
            raise InputError(
                tr("{flag}: {value} is not a number. Give one.", flag=flag, value=value)
            )


def rtd_temperature_c(ohm: float, r0_ohm: float) -> float:
    if r0_ohm <= 0:
        raise InputError(tr("--r0-ohm: {ohm:g} is not possible. A Pt100 has 100.", ohm=r0_ohm))
    excess = (ohm - r0_ohm) / r0_ohm
    if not rtd.LOW_EXCESS <= excess <= rtd.HIGH_EXCESS:
        raise InputError(
            tr(
                "--ohm: {ohm:g} is outside -200 to 850 °C for a probe of {r0_ohm:g} ohm. "
                "For a Pt1000, give --r0-ohm 1000.",
                ohm=ohm,
                r0_ohm=r0_ohm,
            )
        )
    return rtd.temperature_c(excess)


def master_factor(
    terms: dict[str, str], rig: Path | None, product: str | None, flow_l_min: float, at_c: float
) -> tuple[float, list[str]]:
    """From the terms given as flags, or else from a rig file. Also gives its warnings."""
    point = [name in terms for name in ("f0", "q0_l_min", "t0_c")]
    forms = ("a" in terms) + any(point) + (rig is not None)
    if forms != 1 or any(point) != all(point) or (terms if rig else product):
        raise InputError(
            tr(
                "give one of: --a, with --b and --c; or --f0, --q0-l-min and --t0-c, with --b "
                "and --c; or --rig, with --product."
            )
        )
    plane = MeterFactor(_factor_in(rig, product) if rig else terms)
    warnings: list[str] = []
    held_l_min = plane.held_flow_l_min(flow_l_min)
    if held_l_min != flow_l_min:
        warnings.append(
            tr(
                "The flow is outside the fitted range, and is held at {flow:g} L/min.",
                flow=held_l_min,
            )
        )
    if not plane.covers_temperature(at_c):
        warnings.append(tr("The temperature is outside the fitted range, and is extrapolated."))
    return 1 + plane.less_one(flow_l_min, at_c), warnings


def _factor_in(path: Path, product: str | None) -> dict[str, Any]:
    from caudal_host.files.rig_file import read_settings

    settings = read_settings(path)
    name, products = product or settings["rig"]["product"] or "", settings["products"]
    if name not in products:
        raise InputError(
            tr(
                "--product: {path} has no '{name}'. {hint}",
                path=path,
                name=name,
                hint=suggestion(name, products),
            )
        )
    if not products[name]["factor"]:
        raise InputError(
            tr(
                "{path}: products.{name} has no factor. Add one with caudal fit --into.",
                path=path,
                name=name,
            )
        )
    return dict(products[name]["factor"])

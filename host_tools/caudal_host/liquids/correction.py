"""A volume's correction by the rig's own equations, refusing what lies outside them."""

from dataclasses import dataclass
from typing import Any

from caudal.metrology import lpg
from caudal.metrology.decimals import PARTS, divide, to_parts
from caudal.metrology.density import base_density_kg_m3, follows_density, glass_corrected, sampled
from caudal.metrology.ethanol import Ethanol
from caudal.metrology.formulas import StraightLine
from caudal.metrology.liquid import HIGH_KPA, Liquid, compound
from caudal.metrology.products import liquid_of
from caudal.metrology.water import Water
from caudal.storage import checks
from caudal.storage.schema import further
from caudal_host.files.expansion_cautions import slope_cautions
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed
from caudal_host.words.units import density_hint

Table = dict[str, Any]

_LIMITS: dict[str, type[Liquid]] = {"water": Water, "ethanol": Ethanol, "lpg": lpg.Lpg}


@dataclass(frozen=True)
class Correction:
    ctl: float
    cpl: float
    ctpl: float
    ctpl_rounded: float
    base_density_kg_m3: float
    table: str | None  # water has but one
    mass_fraction: float | None  # of ethanol
    relative_density: float | None  # of LPG, at 60 °F
    vapour_pressure_kpa: float | None  # of LPG, gauge
    warnings: tuple[str, ...]


def volume_correction(
    commodity: str,
    density_kg_m3: float | None,
    temperature_c: float,
    pressure_kpa: float,
    base: str,
    table: str | None = None,
    observed: bool = False,
    alpha_per_f: float | None = None,
    hydrometer: bool = False,
    **more: float | None,
) -> Correction:
    """`more` are a rig file's further keys for a product, such as `k_per_c`."""
    _check_conditions(commodity, temperature_c, pressure_kpa)
    _check_inputs(commodity, density_kg_m3, alpha_per_f, hydrometer, observed)
    if hydrometer and density_kg_m3:
        density_kg_m3 = glass_corrected(density_kg_m3, temperature_c, base)
    product = _product(commodity, density_kg_m3, base, more | {"table": table})
    product["alpha_per_f"] = alpha_per_f
    try:
        if observed and density_kg_m3:
            sample = density_kg_m3, temperature_c, pressure_kpa
            liquid, density_kg_m3 = _from_sample(product, base, sample)
        else:
            liquid = liquid_of(product, base)
    except ValueError as error:
        flag = "--table-density" if product["table_density_kg_m3"] else "--density"
        problem = tr("{flag}: {error}. Check it, and --commodity.", flag=flag, error=relayed(error))
        raise InputError(problem) from None
    ctl, cpl = liquid.corrections(temperature_c, pressure_kpa)
    ctpl = compound(ctl, cpl)
    own = liquid.liquid if isinstance(liquid, StraightLine) else liquid
    gas = own if isinstance(own, lpg.Lpg) else None
    warnings = _lpg_warnings(gas, temperature_c, pressure_kpa) if gas else ()
    warnings += tuple(slope_cautions(product | {"density_kg_m3": _text(density_kg_m3)}, base))
    return Correction(
        ctl=1 + ctl,
        cpl=1 + cpl,
        ctpl=1 + ctpl,
        ctpl_rounded=divide(to_parts(ctpl), PARTS // 10**5) / 1e5,
        base_density_kg_m3=density_kg_m3 or liquid.base_density_parts / 1e9,
        table=None if commodity == "water" and own is liquid else product["table"],
        mass_fraction=own.mass_fraction if isinstance(own, Ethanol) else None,
        relative_density=gas.relative_density if gas else None,
        vapour_pressure_kpa=gas.vapour_kpa(temperature_c) if gas else None,
        warnings=warnings,
    )


def checked_liquid(
    product: Table, base: str, at: tuple[float, float], flag: str = "--"
) -> tuple[Liquid, tuple[str, ...]]:
    """And the warnings, if its table holds at this °C and kPa, whose flags start with `flag`."""
    given = dict(product)
    commodity, density, alpha_per_f = map(given.pop, ("commodity", "density_kg_m3", "alpha_per_f"))
    _check_conditions(commodity, *at, flag)
    found = volume_correction(commodity, density, *at, base, alpha_per_f=alpha_per_f, **given)
    return liquid_of(
        _product(commodity, density, base, given) | {"alpha_per_f": alpha_per_f}, base
    ), found.warnings


def _check_conditions(
    commodity: str, temperature_c: float, pressure_kpa: float, flag: str = "--"
) -> None:
    limits = _LIMITS.get(commodity, Liquid)
    if not limits.low_c <= temperature_c <= limits.high_c:
        raise InputError(
            tr(
                "{flag}: {value:g} is outside the range for {commodity}, {low:g} to {high:g} °C.",
                flag=flag + "temperature-c",
                value=temperature_c,
                commodity=commodity,
                low=limits.low_c,
                high=limits.high_c,
            )
        )
    high_kpa = lpg.HIGH_KPA if commodity == "lpg" else HIGH_KPA
    if not -101.325 <= pressure_kpa <= high_kpa:
        raise InputError(
            tr(
                "{flag}: {value:g} is outside the range, a vacuum to {high:.0f} kPa gauge.",
                flag=flag + "pressure-kpa",
                value=pressure_kpa,
                high=high_kpa,
            )
        )


def _check_inputs(
    commodity: str, density: float | None, alpha: float | None, hydrometer: bool, observed: bool
) -> None:
    if (commodity == "special") != (alpha is not None):
        raise InputError(tr("--alpha-per-f goes with --commodity special, which needs it."))
    if alpha is not None and not 230e-6 <= alpha <= 930e-6:
        problem = tr(
            "--alpha-per-f: {value:g} is outside the range, 230e-6 to 930e-6.", value=alpha
        )
        raise InputError(problem)
    if hydrometer and not observed:
        raise InputError(tr("--hydrometer goes with --observed: it corrects a reading."))
    if density is None and (commodity != "water" or hydrometer):
        raise InputError(tr("--density: missing. Give the liquid's density, in kg/m3."))
    if hint := density_hint(density):
        raise InputError(tr("{flag}: {problem}", flag="--density", problem=hint))
    if commodity == "water" and density is not None and not 980 <= density <= 1050:
        raise InputError(tr("--density: {value:g} is not water's. Leave it out.", value=density))


def _product(commodity: str, density_kg_m3: float | None, base: str, given: Table) -> Table:
    """Checked as a rig file's product is. Its table is left to judge the density."""
    try:
        product: Table = checks.walk(
            checks.table(further.more_fields()),
            {key: value for key, value in given.items() if value is not None},
            (),
            str,
        )
        product.update(commodity=commodity, density_kg_m3=_text(density_kg_m3))
        further.settle_method(product, (), base)
    except checks.ConfigurationError as error:
        (key,), problem, word, known = error.args
        flag = "--" + key.removesuffix("_kg_m3").replace("_", "-")
        message = tr("{flag}: {problem}", flag=flag, problem=relayed(problem))
        raise InputError(message + " " + suggestion(word, known) if known else message) from None
    return product


def _from_sample(
    product: Table, base: str, sample: tuple[float, float, float]
) -> tuple[Liquid, float]:
    """The liquid, and its density at the base."""
    if follows_density(product):
        liquid = sampled(product, base, sample)
        return liquid, liquid.base_density_kg_m3
    if not (product["table_density_kg_m3"] or product["commodity"] in ("water", "aqueous")):
        # The sample's own density may lie outside the commodity's table, which the base's must not.
        start_kg_m3 = sampled(product, base, sample).base_density_kg_m3
        product = product | {"density_kg_m3": _text(start_kg_m3)}
    density_kg_m3 = base_density_kg_m3(product, base, *sample)
    return liquid_of(product | {"density_kg_m3": _text(density_kg_m3)}, base), density_kg_m3


def _text(number: float | None) -> str | None:
    return None if number is None else repr(number)


def _lpg_warnings(gas: lpg.Lpg, temperature_c: float, pressure_kpa: float) -> tuple[str, ...]:
    """No pressure stands for the vapour pressure, where only the wider table for CTL is needed."""
    if temperature_c > gas.high_c:
        raise InputError(
            tr(
                "--temperature-c: {value:g} is above this gas's critical temperature, "
                "{high:.1f} °C, so it is no liquid.",
                value=temperature_c,
                high=gas.high_c,
            )
        )
    if pressure_kpa <= 0:
        return (tr("With no --pressure-kpa, the liquid is taken to be at its vapour pressure."),)
    if pressure_kpa < gas.vapour_kpa(temperature_c):
        return (tr("The pressure is under the vapour pressure: the liquid boils. CPL is 1."),)
    if not gas.covers(temperature_c, pressure_kpa):
        raise InputError(
            tr(
                "--pressure-kpa: API 11.2.2 has no CPL here. It covers relative densities up to "
                "0.637, from -45.6 to 60 °C, and not near the critical temperature. "
                "Leave the pressure out to get CTL alone."
            )
        )
    if gas.may_boil(temperature_c, pressure_kpa):
        return (tr("The pressure is near the vapour pressure, and a rig would raise its alarm."),)
    return ()

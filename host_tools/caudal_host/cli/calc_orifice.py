import math
from enum import StrEnum
from typing import Annotated, Any

import typer

from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.words.language import language
from caudal_host.words.messages import shown, tr


class Taps(StrEnum):
    CORNER = "corner"
    FLANGE = "flange"
    D = "D"


class Edition(StrEnum):
    STOLZ = "1991"
    READER_HARRIS_GALLAGHER = "2003"


def _option(quantity: str | None = None, *, help: str) -> Any:
    """A number in the range of a quantity of `Duty`, or else any positive one."""

    def check(parameter: typer.CallbackParam, value: float | None) -> float | None:
        from caudal_host.orifice.solving import range_problem
        from caudal_host.words.errors import InputError

        if value is not None and quantity and (problem := range_problem(quantity, value)):
            raise InputError(f"{parameter.opts[0]}: {problem}")
        if value is not None and not quantity and not 0 < value < math.inf:
            raise InputError(
                tr(
                    "{flag}: {value:g} will not do. Give a positive number.",
                    flag=parameter.opts[0],
                    value=value,
                )
            )
        return value

    return typer.Option(help=help, callback=check, show_default=False)


def orifice(
    pipe_mm: Annotated[float, _option("pipe_mm", help="The pipe's inside diameter.")],
    taps: Annotated[Taps, typer.Option(case_sensitive=False, help="D means D and D/2.")],
    dp_kpa: Annotated[float, _option("dp_kpa", help="The differential pressure.")],
    density: Annotated[float, _option("density_kg_m3", help="Upstream, in kg/m³.")],
    viscosity: Annotated[
        float, _option("viscosity_pa_s", help="Dynamic, in Pa·s (1 cP is 0.001).")
    ],
    bore_mm: Annotated[float | None, _option("bore_mm", help="The plate's bore.")] = None,
    mass_flow_kg_s: Annotated[
        float | None, _option(help="Size the bore for this flow, in place of --bore-mm.")
    ] = None,
    edition: Annotated[
        Edition, typer.Option(help="Of ISO 5167.")
    ] = Edition.READER_HARRIS_GALLAGHER,
    pressure_kpa_abs: Annotated[
        float | None, _option("pressure_kpa_abs", help="Upstream; for a gas.")
    ] = None,
    kappa: Annotated[
        float | None, _option("kappa", help="A gas's isentropic exponent. Without it, a liquid.")
    ] = None,
    temperature_c: Annotated[
        float | None, _option("temperature_c", help="The fluid's temperature.")
    ] = None,
    reference_c: Annotated[
        float, _option("temperature_c", help="Where the diameters were measured; 20 if not given.")
    ] = 20.0,
    pipe_alpha: Annotated[
        float | None, _option("pipe_alpha", help="Linear expansion, per °C.")
    ] = None,
    bore_alpha: Annotated[
        float | None, _option("bore_alpha", help="The same, for the plate.")
    ] = None,
    reynolds_min: Annotated[float | None, _option(help="Replaces that limit of use.")] = None,
    beta_limits: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="Replace those of β.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Mass flow through an orifice plate, or the bore for a wanted flow."""
    from caudal_host.orifice.solving import (
        LIGHTEST_LIQUID_KG_M3,
        Duty,
        broken_limits,
        doubts,
        gas_problem,
        limit_sentence,
        sized,
        solve,
    )
    from caudal_host.words.errors import InputError
    from caudal_host.words.wording import Wording

    if (bore_mm is None) == (mass_flow_kg_s is None):
        raise InputError(tr("give either --bore-mm, or --mass-flow-kg-s to size the bore."))
    if kappa is not None and pressure_kpa_abs is None:
        raise InputError(tr("--kappa makes it a gas, which needs --pressure-kpa-abs. Add it."))
    if kappa is not None and dp_kpa >= (pressure_kpa_abs or math.inf):
        raise InputError(
            tr(
                "--dp-kpa {dp_kpa:g} is not under --pressure-kpa-abs {pressure_kpa_abs:g}. Give "
                "both in kPa, and the pressure as absolute.",
                dp_kpa=dp_kpa,
                pressure_kpa_abs=pressure_kpa_abs,
            )
        )
    duty = Duty(
        edition.value,
        taps.value,
        pipe_mm,
        bore_mm or 0.0,
        dp_kpa,
        density,
        viscosity,
        pressure_kpa_abs,
        kappa,
        reference_c if temperature_c is None else temperature_c,
        reference_c,
        pipe_alpha or 0.0,
        bore_alpha or 0.0,
    )
    try:
        duty = duty if mass_flow_kg_s is None else sized(duty, mass_flow_kg_s)
        solution = solve(duty)
    except ValueError:
        raise InputError(
            tr(
                "--bore-mm must be under --pipe-mm {pipe_mm:g}, at the fluid's temperature too. "
                "Check the diameters and their expansion.",
                pipe_mm=pipe_mm,
            )
        ) from None
    words = Wording("budget", "en" if as_json else language(), minus="-")
    alarms = broken_limits(solution, reynolds_min, list(beta_limits) if beta_limits else None)
    warnings = [limit_sentence(name, solution, words) for name in alarms + doubts(solution, dp_kpa)]
    if kappa and pressure_kpa_abs:
        warnings += filter(None, [gas_problem(density, pressure_kpa_abs, duty.temperature_c)])
    if duty.temperature_c != reference_c and None in (pipe_alpha, bore_alpha):
        warnings.append(tr("Thermal expansion is left out without --pipe-alpha and --bore-alpha."))
    if kappa is None and density < LIGHTEST_LIQUID_KG_M3:
        warnings.append(
            tr(
                "A fluid of {density:g} kg/m³ was taken as a liquid. A gas needs --kappa.",
                density=density,
            )
        )
    result = {
        "mass_flow_kg_s": solution.mass_flow_kg_s,
        "discharge_coefficient": solution.discharge_coefficient,
        "expansibility": solution.expansibility,
        "beta": solution.plate.beta,
        "reynolds": solution.reynolds,
        "bore_mm": duty.bore_mm,
        "alarms": alarms,
        "warnings": warnings,
    }
    if as_json:
        print_json(result)
        return
    discharge = solution.discharge_coefficient
    rows = [
        (tr("Bore at {reference_c:g} °C, mm", reference_c=reference_c), shown(duty.bore_mm, ".3f")),
        (tr("Mass flow, kg/s"), words.significant(solution.mass_flow_kg_s, 6)),
        (tr("Mass flow, kg/h"), words.significant(3600 * solution.mass_flow_kg_s, 6)),
        (tr("Discharge coefficient"), "-" if discharge is None else shown(discharge, ".6f")),
        (tr("Expansibility"), shown(solution.expansibility, ".6f")),
        ("Beta", shown(solution.plate.beta, ".6f")),
        (tr("Reynolds number"), f"{solution.reynolds:.0f}"),
    ]
    console().print(table([f"ISO 5167:{edition}, {words('taps_' + taps)}", ""], rows))
    for warning in warnings:
        console().print(tr("Warning: {warning}", warning=warning), style="yellow", soft_wrap=True)

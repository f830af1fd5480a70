import math
from enum import StrEnum
from typing import Annotated, Any

import typer

from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.cli.report_options import ReportOption
from caudal_host.words.language import language
from caudal_host.words.messages import tr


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
    report: ReportOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Mass flow through an orifice plate, or the bore for a wanted flow."""
    from caudal_host.orifice.calculator import Question, calculate
    from caudal_host.words.units import Units
    from caudal_host.words.wording import Wording

    question = Question(
        taps.value,
        pipe_mm,
        dp_kpa,
        density,
        viscosity,
        edition=edition.value,
        bore_mm=bore_mm,
        mass_flow_kg_s=mass_flow_kg_s,
        pressure_kpa_abs=pressure_kpa_abs,
        kappa=kappa,
        temperature_c=temperature_c,
        reference_c=reference_c,
        pipe_alpha=pipe_alpha,
        bore_alpha=bore_alpha,
        reynolds_min=reynolds_min,
        beta_limits=beta_limits,
    )
    answer = calculate(question)
    if report:
        from caudal_host.reports.orifice import orifice_report
        from caudal_host.reports.writing import write_report

        write_report(orifice_report(answer, Units(Wording("budget", language()))), report)
    words = Wording("budget", "en" if as_json else language(), minus="-")
    if as_json:
        print_json(answer.document(words))
        return
    heading = f"ISO 5167:{edition}, {words('taps_' + taps)}"
    console().print(table([heading, ""], answer.rows(Units(words))))
    for warning in answer.warnings(words):
        console().print(tr("Warning: {warning}", warning=warning), style="yellow", soft_wrap=True)
    if report:
        print(words("wrote", path=report))

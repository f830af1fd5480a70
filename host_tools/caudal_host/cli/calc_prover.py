from typing import TYPE_CHECKING, Annotated, Literal

import typer

from caudal_host.cli.calc_vcf import Commodity
from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.cli.unit_options import require_gravity_at_60f, with_twins
from caudal_host.words.messages import shown, tr

if TYPE_CHECKING:
    from caudal_host.liquids.prover_run import WorkedRun

Figure = float | None


@with_twins(
    *("volume_l", "reference_c", "cubic_per_c", "diameter_mm", "wall_mm", "modulus_kpa"),
    *("area_per_c", "rod_per_c", "rod_c", "density", "k_per_c", "k_factor"),
    *("table_density", "vapour_pressure_kpa", "atmospheric_kpa"),
    *("temperature_c", "pressure_kpa", "meter_temperature_c", "meter_pressure_kpa"),
)
def prover(
    volume_l: Annotated[
        float, typer.Option(help="The certified volume, or what a tank's scale shows.")
    ],
    temperature_c: Annotated[float, typer.Option(help="At the prover.")],
    pulses: Annotated[float, typer.Option(help="The meter's, whole or interpolated.")],
    k_factor: Annotated[float, typer.Option(help="The meter's pulses a litre.")],
    reference_c: Annotated[
        Figure, typer.Option(help="At which the volume is certified. Without it, the base.")
    ] = None,
    steel: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="mild-carbon, 304, 316 or 17-4PH, for the figures that are left out.",
        ),
    ] = None,
    cubic_per_c: Annotated[Figure, typer.Option(help="The steel's cubic expansion.")] = None,
    diameter_mm: Annotated[
        Figure, typer.Option(help="Inside. Leave it out for an open tank or a double wall.")
    ] = None,
    wall_mm: Annotated[Figure, typer.Option(help="The wall's thickness.")] = None,
    modulus_kpa: Annotated[Figure, typer.Option(help="The steel's modulus of elasticity.")] = None,
    area_per_c: Annotated[
        Figure, typer.Option(help="Small-volume: the area expansion of its tube.")
    ] = None,
    rod_per_c: Annotated[
        Figure, typer.Option(help="Small-volume: the linear expansion of its detectors' rod.")
    ] = None,
    rod_steel: Annotated[
        str | None, typer.Option(metavar="NAME", help="Or the rod's: invar, or a --steel.")
    ] = None,
    rod_c: Annotated[Figure, typer.Option(help="The rod's. Without it, the prover's.")] = None,
    commodity: Annotated[Commodity, typer.Option(case_sensitive=False)] = "refined",
    density: Annotated[Figure, typer.Option(help="In kg/m3, at the base.")] = None,
    base: Annotated[Literal["15C", "20C", "60F"], typer.Option(case_sensitive=False)] = "15C",
    table_name: Annotated[
        str | None, typer.Option("--table", metavar="NAME", help="As in calc vcf.")
    ] = None,
    alpha_per_f: Annotated[Figure, typer.Option(help="As in calc vcf.")] = None,
    k_per_c: Annotated[Figure, typer.Option(help="As in calc vcf.")] = None,
    table_density: Annotated[Figure, typer.Option(help="As in calc vcf.")] = None,
    vapour_pressure_kpa: Annotated[Figure, typer.Option(help="As in calc vcf.")] = None,
    atmospheric_kpa: Annotated[Figure, typer.Option(help="As in calc vcf.")] = None,
    pressure_kpa: Annotated[float, typer.Option(help="At the prover, gauge.")] = 0.0,
    meter_temperature_c: Annotated[Figure, typer.Option(help="Without it, the prover's.")] = None,
    meter_pressure_kpa: Annotated[Figure, typer.Option(help="Without it, the prover's.")] = None,
    detectors_s: Annotated[
        Figure, typer.Option(help="To interpolate: the time between the detectors.")
    ] = None,
    pulses_s: Annotated[
        Figure, typer.Option(help="To interpolate: the time over the whole pulses.")
    ] = None,
    compensated: Annotated[
        Literal["no", "temperature", "both"],
        typer.Option(case_sensitive=False, help="What the meter's pulses are corrected for."),
    ] = "no",
    ticket_unit: Annotated[
        Literal["L", "gal", "bbl"] | None,
        typer.Option(
            case_sensitive=False,
            help="In which the ticket rounds its volumes. Without it, L, or gal at 60F.",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Work out one run against a prover, with each step of its ticket."""
    from caudal_host.liquids.prover_run import work_run

    require_gravity_at_60f(base, density=density, table_density=table_density)
    described = {
        "volume_l": volume_l,
        "reference_c": reference_c,
        "steel": steel,
        "cubic_per_c": cubic_per_c,
        "diameter_mm": diameter_mm,
        "wall_mm": wall_mm,
        "modulus_kpa": modulus_kpa,
        "area_per_c": area_per_c,
        "rod_per_c": rod_per_c,
        "rod_steel": rod_steel,
    }
    product = {
        "commodity": commodity,
        "density_kg_m3": density,
        "table": table_name and table_name.lower(),
        "alpha_per_f": alpha_per_f,
        "k_per_c": k_per_c,
        "table_density_kg_m3": table_density,
        "vapour_pressure_kpa": vapour_pressure_kpa,
        "atmospheric_kpa": atmospheric_kpa,
    }
    meter = {
        "pulses": pulses,
        "k_factor": k_factor,
        "compensated": compensated,
        "ticket_unit": ticket_unit,
        "meter_temperature_c": meter_temperature_c,
        "meter_pressure_kpa": meter_pressure_kpa,
        "detectors_s": detectors_s,
        "pulses_s": pulses_s,
    }
    read = {"temperature_c": temperature_c, "pressure_kpa": pressure_kpa, "rod_c": rod_c}
    worked = work_run(described, product, base, meter, read)
    if as_json:
        print_json(worked.document())
    else:
        _print_ticket(worked)


def _print_ticket(worked: "WorkedRun") -> None:
    from caudal_host.reports.proving.ticket import steps
    from caudal_host.words.language import language
    from caudal_host.words.wording import Wording

    words = Wording("certificate", language(), minus="-")
    headings, sides = steps(worked.record, worked.liquid, worked.run, words)
    names, *rows = zip(headings, *sides, strict=True)
    console().print(table(["", *names[1:]], rows), "")
    figures = worked.document()
    for warning in worked.warnings:
        print(warning)
    print(
        tr(
            "Factor {factor}, on a ticket {ticket}",
            factor=shown(figures["factor"], ".8f"),
            ticket=shown(figures["ticket_factor"], ".5f"),
        )
    )

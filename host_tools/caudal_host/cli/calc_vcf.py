from typing import TYPE_CHECKING, Annotated, Literal

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.cli.unit_options import require_gravity_at_60f, with_twins
from caudal_host.files.rig_twins import Stored
from caudal_host.words.messages import shown, tr

if TYPE_CHECKING:
    from caudal_host.liquids.correction import Correction

Commodity = Literal["crude", "refined", "lube", "special", "water", "ethanol", "lpg", "aqueous"]


@with_twins(
    *("temperature_c", "density", "pressure_kpa", "k_per_c", "table_density"),
    *("vapour_pressure_kpa", "atmospheric_kpa"),
)
def vcf(
    temperature_c: Annotated[float, typer.Option(help="Of the liquid as metered.")],
    commodity: Annotated[Commodity, typer.Option(case_sensitive=False)] = "refined",
    density: Annotated[float | None, typer.Option(help="In kg/m3, at the base.")] = None,
    pressure_kpa: Annotated[float, typer.Option(help="Gauge.")] = 0.0,
    base: Annotated[Literal["15C", "20C", "60F"], typer.Option(case_sensitive=False)] = "15C",
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="2004, 1980, or a law's formula, such as de-diesel or us-ethanol. "
            "Without it, the commodity's own.",
        ),
    ] = None,
    observed: Annotated[
        bool,
        typer.Option(
            "--observed", help="The density was measured at that temperature and pressure."
        ),
    ] = False,
    hydrometer: Annotated[
        bool, typer.Option("--hydrometer", help="With --observed: it was read on glass.")
    ] = False,
    alpha_per_f: Annotated[
        float | None, typer.Option(help="The expansion of a special liquid, per °F.")
    ] = None,
    k_per_c: Annotated[
        float | None, typer.Option(help="For a straight line: CTL = 1 - k (t - base).")
    ] = None,
    table_density: Annotated[
        float | None, typer.Option(help="Enter the table at this density, whatever the liquid's.")
    ] = None,
    vapour_pressure_kpa: Annotated[
        float | None, typer.Option(help="Of LPG, gauge. Without it, by API 11.2.5.")
    ] = None,
    atmospheric_kpa: Annotated[
        float | None, typer.Option(help="For LPG: the site's atmosphere, if not 101.325.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Correct a liquid's volume to base conditions."""
    from dataclasses import asdict

    from caudal_host.liquids.calculator import require_finite
    from caudal_host.liquids.correction import volume_correction

    require_finite(density=density)
    require_gravity_at_60f(base, density=None if observed else density, table_density=table_density)
    result = volume_correction(
        commodity,
        density,
        temperature_c,
        pressure_kpa,
        base,
        table and table.lower(),
        observed,
        alpha_per_f,
        hydrometer,
        k_per_c=k_per_c,
        table_density_kg_m3=table_density,
        vapour_pressure_kpa=vapour_pressure_kpa,
        atmospheric_kpa=atmospheric_kpa,
    )
    if as_json:
        print_json(asdict(result))
    else:
        _show(result, base, isinstance(density, Stored) or isinstance(temperature_c, Stored))


def _show(result: "Correction", base: str, is_us: bool) -> None:
    from caudal_host.words.units import Units

    units = Units.for_terminal({"us_volume": "gal" if is_us else None})
    print(f"CTL   {shown(result.ctl, '.8f')}\nCPL   {shown(result.cpl, '.8f')}")
    print(
        tr(
            "CTPL  {ctpl:.8f}, on a ticket {ticket:.5f}",
            ctpl=result.ctpl,
            ticket=result.ctpl_rounded,
        )
    )
    print(tr("Density at {base}: {value:.3f} kg/m3", base=base, value=result.base_density_kg_m3))
    if is_us and base == "60F":
        print(tr("API gravity: {value}", value=units.amount(result.base_density_kg_m3, "kg/m³", 2)))
    if result.mass_fraction is not None:
        print(tr("Ethanol by mass: {value:.2f} %", value=100 * result.mass_fraction))
    if result.relative_density is not None:
        print(tr("Relative density at 60F: {value:.4f}", value=result.relative_density))
        vapour = units.amount(result.vapour_pressure_kpa or 0, "kPa", 1)
        print(tr("Vapour pressure: {value} gauge", value=vapour))
    if result.table == "1980":
        print(tr("CTL follows the 1980 tables, and CPL the 2004 equation."))
    for warning in result.warnings:
        print(warning)

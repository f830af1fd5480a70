from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.cli.unit_options import converted, with_twins
from caudal_host.words.messages import joined, shown, tr


@with_twins("temperature_c")
def density(
    value: Annotated[
        str,
        typer.Argument(
            help="The sample's density as it was read: in kg/m3, or with US units in °API."
        ),
    ],
    temperature_c: Annotated[str, typer.Option(metavar="NUMBER", help="Of the sample.")],
    hydrometer: Annotated[
        bool, typer.Option("--hydrometer", help="It was read on glass, not on a digital meter.")
    ] = False,
    product: Annotated[str | None, typer.Option(help="Select this product first.")] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Set the selected product's density of the day. The seal may be closed."""
    from caudal_host.device.day_data import typed_number, typed_text
    from caudal_host.device.link import Refusal, connect
    from caudal_host.device.proving import Request, selecting
    from caudal_host.device.readings import call_in, units_of, with_unit
    from caudal_host.words.units import LEAST_KG_M3, density_hint

    typed = typed_number(tr("the density"), value)
    sample_c = typed_number("--temperature-c", temperature_c)
    instrument = "hydrometer" if hydrometer else "digital"
    chosen = None if product is None else typed_text("--product", product, 24)
    with connect(port) as link, selecting(link, Request(product=chosen)):
        before, base = link.call("in_force"), link.call("status")["base"]
        units = units_of(link)
        # The two scales do not overlap, so a script's kg/m³ are never taken for °API.
        is_gravity = units.us_volume and float(typed) < LEAST_KG_M3
        observed = converted(tr("the density"), typed, "°API") if is_gravity else typed
        sample = with_unit(observed, "kg/m³", units), with_unit(sample_c, "°C", units)
        try:
            base_kg_m3 = call_in(units, ("kg/m³", "°C"), link, "set_density", *sample, instrument)
        except Refusal:
            if not (hint := density_hint(typed, "°API" if is_gravity else "kg/m³")):
                raise
            raise Refusal(joined(": ", (tr("the density"), hint))) from None
    old = before["density_kg_m3"]
    if as_json:
        print_json(
            {
                "product": before["product"],
                "base": base,
                "base_density_kg_m3": base_kg_m3,
                "previous_kg_m3": old and float(old),
                "density_kg_m3": float(observed),
                "temperature_c": float(sample_c),
                "instrument": instrument,
            }
        )
        return
    glass = tr("corrected for the glass") if hydrometer else tr("with no correction for glass")
    read = units.given(observed, "kg/m³") if is_gravity else f"{shown(observed)} kg/m³"
    at = units.with_symbol(units.typed(sample_c, "°C"), "°C")
    print(tr("{observed} at {temperature}, {glass}.", observed=read, temperature=at, glass=glass))
    was = " " + tr("It was {old}.", old=units.density(old)) if old else ""
    print(
        tr(
            "{product} is now {density} at {base}.{was}",
            product=before["product"],
            density=units.amount(base_kg_m3, "kg/m³", 2),
            base=units.base(base),
            was=was,
        )
    )

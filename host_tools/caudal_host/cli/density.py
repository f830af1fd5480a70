from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.words.messages import shown, tr


def density(
    value: Annotated[str, typer.Argument(help="The sample's density as it was read, in kg/m3.")],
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
    from caudal_host.device.link import connect
    from caudal_host.device.proving import Request, selecting

    observed = typed_number(tr("the density"), value)
    sample_c = typed_number("--temperature-c", temperature_c)
    instrument = "hydrometer" if hydrometer else "digital"
    chosen = None if product is None else typed_text("--product", product, 24)
    with connect(port) as link, selecting(link, Request(product=chosen)):
        before, base = link.call("in_force"), link.call("status")["base"]
        base_kg_m3 = link.call("set_density", observed, sample_c, instrument)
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
    print(
        tr(
            "{observed} kg/m3 at {sample_c} °C, {glass}.",
            observed=shown(observed),
            sample_c=shown(sample_c),
            glass=glass,
        )
    )
    was = " " + tr("It was {old}.", old=shown(old)) if old else ""
    print(
        tr(
            "{product} is now {base_kg_m3:.2f} kg/m3 at {base}.{was}",
            product=before["product"],
            base_kg_m3=base_kg_m3,
            base=base,
            was=was,
        )
    )

from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.messages import shown


def rtd(
    ohm: Annotated[float, typer.Option(help="The probe's resistance.")],
    r0_ohm: Annotated[float, typer.Option(help="At 0 °C: 100 for a Pt100.")] = 100.0,
    as_json: JsonFlag = False,
) -> None:
    """A platinum thermometer's temperature."""
    from caudal_host.liquids.calculator import rtd_temperature_c

    temperature_c = rtd_temperature_c(ohm, r0_ohm)
    if as_json:
        print_json({"temperature_c": temperature_c})
    else:
        print(f"{shown(temperature_c, '.3f')} °C")

"""The options of the commands that run a virtual rig."""

from pathlib import Path
from typing import Annotated, Literal

import typer

TargetOption = Annotated[
    Literal["cpython", "micropython", "pico"],
    typer.Option(
        help="What runs the firmware. The emulated Pico is 10 to 30 times slower than life."
    ),
]
StateOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep the rig's flash and FRAM in this folder.")
]
ImageOption = Annotated[
    Path | None, typer.Option(metavar="UF2", help="MicroPython for --target pico; else downloaded.")
]

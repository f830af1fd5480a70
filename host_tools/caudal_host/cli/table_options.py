"""The flags that settle what a table does not, for every command that reads one.

Declare `decimal: DecimalOption = None` and so on, under these parameter names or any others, and
pass them on as `ReadOptions(decimal, date_order, sheet, encoding)`.
"""

from typing import Annotated, Literal

import typer

DecimalOption = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The table's decimal mark, if the file leaves it in doubt."),
]
DateOrderOption = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--date-order", help="Day or month first, if the file leaves it in doubt."),
]
SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The workbook's sheet, if several hold a table."),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The code page of a text table that is not UTF-8, UTF-16 or cp1252.",
    ),
]

"""The flags that settle what a table does not, for every command that reads one.

A command takes them all with `@reads_table()` and a keyword parameter `reading: "ReadOptions"`.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, Literal

import typer

_DecimalOption = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The table's decimal mark, if the file leaves it in doubt."),
]
_DateOrderOption = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--date-order", help="Day or month first, if the file leaves it in doubt."),
]
_SheetOption = Annotated[
    str | None,
    typer.Option(
        "--sheet",
        metavar="NAME",
        help="The workbook's sheet, if several hold a table; or all, per-meter or per-product.",
    ),
]
_EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The code page of a text table that is not UTF-8, UTF-16 or cp1252.",
    ),
]
_SummaryRowsOption = Annotated[
    Literal["skip", "keep"] | None,
    typer.Option("--summary-rows", help="Whether rows marked as means or totals are left out."),
]
_ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help="Which heading is this column. With nothing after the =, none is.",
    ),
]
_UnitOption = Annotated[
    list[str] | None,
    typer.Option("--unit", metavar="NAME=UNIT", help="The unit of a column that names none."),
]
_ValueOption = Annotated[
    list[str] | None,
    typer.Option(
        "--value", metavar="NAME=VALUE", help="Every row's value in a column that the table lacks."
    ),
]
_FLAGS = {
    "decimal": _DecimalOption,
    "date_order": _DateOrderOption,
    "sheet": _SheetOption,
    "encoding": _EncodingOption,
    "summary_rows": _SummaryRowsOption,
    "column": _ColumnOption,
    "unit": _UnitOption,
    "value": _ValueOption,
}

Command = Callable[..., None]


def reads_table(without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Gives a command these flags, and hands it their values as `reading`."""
    flags = {name: flag for name, flag in _FLAGS.items() if name not in without}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(**given: Any) -> None:
            from caudal_host.tables import ReadOptions

            answers = {name: given.pop(name) for name in flags}
            kept: dict[str, Any] = {
                n: tuple(a) if isinstance(a, list) else a for n, a in answers.items() if a
            }
            command(**given, reading=ReadOptions(**kept))

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for name, flag in flags.items()
        ]
        vars(with_flags)["__signature__"] = inspect.Signature([*own, *added])
        with_flags.__annotations__ = {each.name: each.annotation for each in [*own, *added]}
        return with_flags

    return decorate

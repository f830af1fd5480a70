"""The `caudal` command. Each module here parses, calls and prints.

They import the rest inside their functions, so that `--help` does not wait for numpy.
"""

import gc
import os
import sys
from importlib import import_module
from typing import Annotated, Literal

import typer

from caudal import __version__
from caudal_host.cli.localising import language_in, run
from caudal_host.cli.safe_output import guarded_streams
from caudal_host.files.text import refused_file
from caudal_host.words.errors import InputError
from caudal_host.words.language import speaking
from caudal_host.words.messages import tr

# Each is the function of that name in the module of that name, in the order of the help.
_COMMANDS = (
    "demo",
    "app",
    "init",
    "check",
    "fit",
    "flash",
    "push",
    "pull",
    "status",
    "density",
    "job",
    "prove",
    "withdraw",
    "records",
    "verify",
    "report",
    "laboratory",
    "history",
    "water",
    "budget",
    "sim",
    "replay",
    "examples",
)
_CALCULATORS = ("vcf", "prover", "factor", "rtd", "orifice", "slippage")

_METER_COMMANDS = ("import", "export", "list", "add")


def _group(help: str) -> typer.Typer:
    return typer.Typer(
        help=help,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"caudal {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    language: Annotated[
        Literal["en", "es"] | None,
        typer.Option(
            case_sensitive=False,
            expose_value=False,
            help="English or Spanish. By default, the rig's, or else the system's.",
        ),
    ] = None,
) -> None:
    pass


def build_app() -> typer.Typer:
    app = _group(help="An open flow computer for a master-meter rig. Start with: caudal demo")
    app.callback()(_options)
    calc = _group(help="The rig's equations as a calculator.")
    for group, prefix, names in ((app, "", _COMMANDS), (calc, "calc_", _CALCULATORS)):
        for name in names:
            group.command(name)(getattr(import_module(f"{__name__}.{prefix}{name}"), name))
    meters = _group(help="A terminal's meters: in a spreadsheet, a rig file, or the rig.")
    for name in _METER_COMMANDS:
        meters.command(name)(getattr(import_module(f"{__name__}.meters"), f"{name}_meters"))
    app.add_typer(meters, name="meters")
    app.add_typer(calc, name="calc")
    return app


def main(arguments: list[str] | None = None) -> None:
    # By default, the collector goes over a large history again and again while it is read.
    gc.set_threshold(50_000)
    with speaking(language_in(sys.argv[1:] if arguments is None else arguments)), guarded_streams():
        sys.exit(_status_of(arguments))


def _status_of(arguments: list[str] | None) -> int:
    try:
        return run(build_app(), arguments)
    except InputError as error:
        problem = str(error)
    except Exception as error:
        if os.environ.get("CAUDAL_DEBUG") and not refused_file(error):
            raise
        problem = refused_file(error) or tr(
            "a fault in Caudal itself: {error!r}. "
            "Run it again with CAUDAL_DEBUG=1 and report the output.",
            error=error,
        )
    print(f"caudal: {problem}", file=sys.stderr)
    return 2

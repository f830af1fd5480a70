from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json, table
from caudal_host.cli.table_options import DecimalOption, EncodingOption, SheetOption
from caudal_host.words.messages import shown, tr


def import_meters(
    file: Annotated[Path, typer.Argument(metavar="SHEET", help="A CSV file or a workbook.")],
    into: Annotated[Path, typer.Option(metavar="RIG", help="The rig file to add them to.")],
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Put a sheet's meters into a rig file: serial, k_factor, product, flow_l_min, factor."""
    from dataclasses import asdict

    from caudal_host.meters.importing import import_sheet
    from caudal_host.tables import ReadOptions
    from caudal_host.words.errors import some_of

    result = import_sheet(file, into, ReadOptions(decimal, None, sheet, encoding))
    if as_json:
        print_json(asdict(result))
        return
    for note in result.notes:
        print(note)
    for label, serials in (
        (tr("Added"), result.added),
        (tr("Updated"), result.updated),
        (tr("Unchanged"), result.unchanged),
        (tr("Not in the sheet, and kept"), result.not_in_sheet),
    ):
        if serials:
            print(f"{label}: {len(serials)} ({some_of(serials)})")
    if result.added or result.updated:
        print(tr("Wrote {path}. Send it with: caudal push {path}", path=into))


def export_meters(
    file: Annotated[Path, typer.Argument(metavar="RIG", help="The rig file.")],
    out: Annotated[Path, typer.Option(metavar="SHEET", help="A new CSV file.")],
    decimal: Annotated[
        Literal["point", "comma"] | None,
        typer.Option(help="Its decimal mark. By default, this computer's."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a rig file's meters as a sheet."""
    from caudal_host.files.rig_file import read_settings
    from caudal_host.files.rig_meters import all_meters
    from caudal_host.files.text import write_file
    from caudal_host.meters.exporting import sheet_text
    from caudal_host.tables.writer import laptop_mark
    from caudal_host.words.errors import InputError

    if out.suffix.lower() != ".csv":
        raise InputError(
            tr("{path}: the sheet is CSV, which Excel opens. End its name in .csv.", path=out)
        )
    if out.exists():
        raise InputError(
            tr("{path}: already exists, and was left as it is. Give another name.", path=out)
        )
    settings = read_settings(file)
    count = len(all_meters(settings))
    if not count:
        raise InputError(tr("{file}: has no [meter], so there is nothing to export.", file=file))
    mark = {"point": ".", "comma": ","}[decimal] if decimal else laptop_mark()
    write_file(out, sheet_text(settings, mark))
    if as_json:
        print_json({"meters": count, "sheet": str(out)})
    else:
        print(tr("Wrote {path}. Meters: {count}", path=out, count=count))


def list_meters(
    text: Annotated[str, typer.Argument(help="Only the serials that hold this.")] = "",
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """List the rig's meters, with the factors in force and their last provings."""
    from caudal_host.device.link import connect
    from caudal_host.device.pulling import pull_rig

    with connect(port) as link:
        pulled = pull_rig(link)
    meters = [each for each in pulled.meters() if text.casefold() in each["serial"].casefold()]
    if as_json:
        print_json({"meters": meters, "warnings": pulled.day.warnings})
        return
    headings = (tr("Serial"), tr("K, a litre"), tr("Factors"), tr("Last provings"))
    console().print(
        table(headings, map(_row, meters), text_columns=4) if meters else tr("No meters.")
    )
    for warning in pulled.day.warnings:
        print(tr("Warning: {warning}", warning=warning))


def _row(meter: dict[str, Any]) -> list[str]:
    from caudal_host.device.overrides import points_text
    from caudal_host.words.proving_text import verdict_word

    factors = [
        f"{product}: {points_text(points) if isinstance(points, list) else shown(points)}"
        for product, points in (meter["factors"] | {tr("Any product"): meter["factor"]}).items()
        if points
    ]
    return [
        meter["serial"] + (tr(" (added at the rack)") if meter["added_at_rack"] else ""),
        shown(meter["k_factor"]) if meter["k_factor"] else tr("register"),
        "\n".join(factors) or tr("none known"),
        "\n".join(
            f"{r['product']}: {r['number']}, {verdict_word(r['verdict'])}"
            for r in meter["last_results"]
        ),
    ]


def add_meters(
    serial: Annotated[str, typer.Argument(help="Of a meter that the rig file lacks.")],
    k_factor: Annotated[str | None, typer.Option(metavar="NUMBER", help="Pulses a litre.")] = None,
    register: Annotated[
        bool, typer.Option("--register", help="It gives no pulses: its register is read.")
    ] = False,
    factor: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The factor in its preset.")
    ] = None,
    factor_applied: Annotated[
        bool, typer.Option("--factor-applied", help="Its pulses already include that factor.")
    ] = False,
    compensated: Annotated[
        Literal["no", "temperature", "both"], typer.Option(help="Both is with pressure.")
    ] = "no",
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Add one meter to the rig, or correct one that was added. The seal may be closed."""
    from caudal_host.device.day_data import typed_number, typed_text
    from caudal_host.device.link import connect
    from caudal_host.words.errors import InputError

    if register == (k_factor is not None):
        raise InputError(tr("give one of --k-factor, for a meter with pulses, and --register."))
    serial = typed_text(tr("the serial"), serial, 24)
    k_factor = k_factor and typed_number("--k-factor", k_factor)
    factor = factor and typed_number("--factor", factor)
    output = "register" if register else "applied" if factor_applied else "raw"
    with connect(port) as link:
        link.call("add_meter", serial, output, k_factor, factor, compensated)
    if as_json:
        print_json({"serial": serial})
    else:
        k_text = f"K {shown(k_factor)}" if k_factor else tr("a register")
        factor_text = (
            tr("factor {factor}", factor=shown(factor)) if factor else tr("no factor given")
        )
        print(
            tr(
                "{serial} now has {k_text} and {factor_text}.",
                serial=serial,
                k_text=k_text,
                factor_text=factor_text,
            )
        )
        print(tr('Prove it with: caudal prove --meter "{serial}"', serial=serial))

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json, table
from caudal_host.cli.table_options import reads_table
from caudal_host.cli.unit_options import StoredText, one_of, with_twins
from caudal_host.words.messages import shown, tr
from caudal_host.words.typed import as_argument

if TYPE_CHECKING:
    from caudal_host.tables import ReadOptions
    from caudal_host.words.units import Units


@reads_table(without=("date_order",))
def import_meters(
    file: Annotated[Path, typer.Argument(metavar="SHEET", help="A CSV file or a workbook.")],
    into: Annotated[Path, typer.Option(metavar="RIG", help="The rig file to add them to.")],
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Put a sheet's meters into a rig file: serial, k_factor, product, flow_l_min, factor."""
    from dataclasses import asdict

    from caudal_host.meters.importing import import_sheet
    from caudal_host.words.errors import some_of

    result = import_sheet(file, into, reading)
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
        print(tr("Wrote {path}. Send it with: caudal push {path}", path=as_argument(into)))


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
    from caudal_host.device.readings import units_of

    with connect(port) as link:
        pulled, units = pull_rig(link), units_of(link)
    meters = [each for each in pulled.meters() if text.casefold() in each["serial"].casefold()]
    if as_json:
        print_json({"meters": meters, "warnings": pulled.day.warnings})
        return
    headings = (
        tr("Serial"),
        "K, " + units.with_symbol("", "/L").strip(),
        tr("Factors"),
        tr("Last provings"),
    )
    rows = [_row(meter, units) for meter in meters]
    console().print(table(headings, rows, text_columns=4) if meters else tr("No meters."))
    for warning in pulled.day.warnings:
        print(tr("Warning: {warning}", warning=warning))


def _row(meter: dict[str, Any], units: "Units") -> list[str]:
    from caudal_host.device.overrides import points_text
    from caudal_host.words.proving_text import verdict_word

    factors = [
        f"{product}: {points_text(points, units) if isinstance(points, list) else shown(points)}"
        for product, points in (meter["factors"] | {tr("Any product"): meter["factor"]}).items()
        if points
    ]
    return [
        meter["serial"] + (tr(" (added at the rack)") if meter["added_at_rack"] else ""),
        units.typed(meter["k_factor"], "/L") if meter["k_factor"] else tr("register"),
        "\n".join(factors) or tr("none known"),
        "\n".join(
            f"{r['product']}: {r['number']}, {verdict_word(r['verdict'])}"
            for r in meter["last_results"]
        ),
    ]


@with_twins("k_factor")
def add_meters(
    serial: Annotated[str, typer.Argument(help="Of a meter that the rig file lacks.")],
    k_factor: Annotated[str | None, typer.Option(metavar="NUMBER", help="Pulses a litre.")] = None,
    k_factor_per_l: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The same, for a rig with US units.")
    ] = None,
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
    from caudal_host.device.readings import call_in, units_of, with_unit
    from caudal_host.words.errors import InputError

    is_bare = k_factor is not None and not isinstance(k_factor, StoredText)
    k_factor = one_of(k_factor=k_factor, k_factor_per_l=k_factor_per_l)
    if register == (k_factor is not None):
        raise InputError(tr("give one of --k-factor, for a meter with pulses, and --register."))
    serial = typed_text(tr("the serial"), serial, 24)
    k_factor = k_factor and typed_number("--k-factor", k_factor)
    factor = factor and typed_number("--factor", factor)
    output = "register" if register else "applied" if factor_applied else "raw"
    with connect(port) as link:
        units = units_of(link)
        if is_bare and units.us_volume:
            raise InputError(
                tr(
                    "--k-factor names no unit, and the rig has US units. Give "
                    "--k-factor-per-{volume} or --k-factor-per-l.",
                    volume=units.us_volume,
                )
            )
        named = k_factor and with_unit(k_factor, "/L", units)
        call_in(units, ("/L",), link, "add_meter", serial, output, named, factor, compensated)
    if as_json:
        print_json({"serial": serial})
    else:
        k_text = "K " + units.given(k_factor, "/L") if k_factor else tr("a register")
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

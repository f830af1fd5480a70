from pathlib import Path
from typing import Annotated, Literal

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json
from caudal_host.words.messages import tr


def records(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="This rig's folder. What is there is added to.")
    ],
    decimal: Annotated[
        Literal["point", "comma"] | None,
        typer.Option(help="The CSV files' decimal mark. By default, this computer's."),
    ] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Save the rig's proving records and its audit trail."""
    from caudal_host.device.day_data import save_day
    from caudal_host.device.link import connect
    from caudal_host.records import download

    with connect(port) as link, console(stderr=True).status(tr("Reading the rig"), spinner="line"):
        result = download(link, out, decimal and {"point": ".", "comma": ","}[decimal])
        result.damage += save_day(link, out)
    if as_json:
        paths = {key: list(map(str, getattr(result, key))) for key in ("records", "tables")}
        print_json({**vars(result), **paths, "folder": str(out)})
    else:
        print(
            tr(
                "Records in {out}: {count} ({new} new)",
                out=out,
                count=len(result.records),
                new=len(result.new_records),
            )
        )
        print(
            tr(
                "Events in its audit trail: {events} ({new} new)",
                events=result.events,
                new=result.new_events,
            )
        )
        print(tr("To read: {names}", names=", ".join(path.name for path in result.tables)))
        for line in result.notes + result.damage:
            print(line)
    if result.damage:
        raise typer.Exit(1)

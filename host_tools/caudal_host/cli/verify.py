from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json


def verify(
    path: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder from `caudal records`, or one record.")
    ],
    as_json: JsonFlag = False,
) -> None:
    """Check saved records and events, and work each record out again."""
    from caudal_host import records

    result = records.verify(path)
    ends = result.ends.chains if result.ends else {}
    if as_json:
        print_json(
            {
                "verdict": "fail" if result.faults else "pass",
                "records": len(result.records),
                "events": result.events,
                "faults": [vars(each) for each in result.faults],
                "notes": [vars(each) for each in result.notes],
                "ends": {
                    name: {"count": end.count, "checksum": end.checksum}
                    for name, end in ends.items()
                },
            }
        )
    else:
        for note in result.notes:
            print(f"Note: {note}")
        for fault in result.faults:
            print(fault)
        counts = f"Records worked out again: {len(result.records)}."
        if path.is_dir():
            counts += f" Events checked: {result.events}."
        print(
            f"FAIL. Faults: {len(result.faults)}. {counts}" if result.faults else f"PASS. {counts}"
        )
        if not result.faults:
            for name, end in ends.items():
                print(f"The rig's {name} ended at {end.count}, on checksum {end.checksum}.")
            print(
                "The checksums have no key, so they cannot show a forgery that renews them all.\n"
                "For that, compare with the rig: its event counter, or a fresh download."
            )
    if result.faults:
        raise typer.Exit(1)

from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.words.messages import tr


def pull(
    out: Annotated[Path | None, typer.Option(help="Write it to this new file.")] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Read the rig back as a rig file, with the factors and meters entered at the rack."""
    import sys

    from caudal_host.device.link import connect
    from caudal_host.device.pulling import pull_rig
    from caudal_host.files.text import write_file
    from caudal_host.words.errors import InputError

    if out and out.exists():
        raise InputError(
            tr("{path}: already exists, and was left as it is. Give another name.", path=out)
        )
    with connect(port) as link:
        pulled = pull_rig(link)
    for warning in pulled.day.warnings:
        print(tr("Warning: {warning}", warning=warning), file=sys.stderr)
    if out:
        write_file(out, pulled.as_toml())
    if as_json:
        print_json(pulled.as_json())
    elif out:
        print(tr("Wrote {path}", path=out))
    else:
        # As bytes, because TOML is UTF-8 whatever the console's code page.
        sys.stdout.flush()
        sys.stdout.buffer.write(pulled.as_toml().encode())

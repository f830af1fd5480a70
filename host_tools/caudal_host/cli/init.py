from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.messages import tr
from caudal_host.words.typed import as_argument


def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("rig.toml"),
    as_json: JsonFlag = False,
) -> None:
    """Write a commented rig file to start from."""
    from caudal_host.examples import sample
    from caudal_host.files.text import write_file
    from caudal_host.words.errors import InputError

    if file.exists():
        raise InputError(
            tr("{path}: already exists, and was left as it is. Give another name.", path=file)
        )
    write_file(file, sample("rig.toml"))
    if as_json:
        print_json({"file": str(file)})
    else:
        print(
            tr(
                "Wrote {file}. Put in your own values, then run: caudal check {file}",
                file=as_argument(file),
            )
        )

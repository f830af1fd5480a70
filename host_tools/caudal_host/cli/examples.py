from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.messages import tr


def examples(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path("."),
    as_json: JsonFlag = False,
) -> None:
    """Copy the sample files that the manual uses."""
    from caudal_host.examples import sample, sample_files
    from caudal_host.files.text import write_file

    outcome: dict[str, list[str]] = {"written": [], "kept": []}
    for path in sample_files():
        target = folder / path.name
        outcome["kept" if target.exists() else "written"].append(str(target))
        if not target.exists():
            write_file(target, sample(path.name))
    if as_json:
        print_json(outcome)
        return
    for name in outcome["written"]:
        print(tr("Wrote {path}", path=name))
    for name in outcome["kept"]:
        print(tr("Kept your {path}", path=name))

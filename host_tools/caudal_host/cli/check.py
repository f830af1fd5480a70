from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.messages import tr


def check(
    file: Annotated[Path, typer.Argument(help="The rig file.")], as_json: JsonFlag = False
) -> None:
    """Check a rig file by the rules that the rig itself applies."""
    from caudal.storage.checked import SHORT_CHARS
    from caudal_host.files.rig_file import read_rig
    from caudal_host.records.defaults import DEFAULTS

    rig = read_rig(file)
    warnings = list(rig.cautions)
    inputs = rig.settings["uncertainty"] if rig.settings["master"] else {}
    defaults = {key: float(text) for key, text in inputs.items() if text == DEFAULTS.get(key)}
    if as_json:
        print_json(
            {
                "checksum": rig.checksum,
                "fluid": rig.fluid_fit,
                "warnings": warnings,
                "defaults": defaults,
            }
        )
        return
    print(
        tr(
            "{file} is valid. Its checksum is {checksum}.",
            file=file,
            checksum=rig.checksum[:SHORT_CHARS],
        )
    )
    if rig.fluid_fit:
        print(rig.fluid_fit)
    for warning in warnings:
        print(tr("Warning: {warning}", warning=warning))
    if defaults:
        print(tr("These keys of [uncertainty] take defaults, and certificates will say so:"))
        for key, value in defaults.items():
            print(f"  {key} = {value:g}")

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json
from caudal_host.words.messages import later, tr

if TYPE_CHECKING:
    from caudal_host.device.pushing import Plan

_MOST_LINES = 20  # of one kind
_MORE = {
    "+": later("... and {count} more additions to [meters]. --json lists them all."),
    "~": later("... and {count} more changes in [meters]. --json lists them all."),
    "-": later("... and {count} more removals from [meters]. --json lists them all."),
}


def push(
    file: Annotated[Path, typer.Argument(help="The rig file.")],
    port: PortOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
    ] = False,
    replace_entries: Annotated[
        bool,
        typer.Option(
            "--replace-entries", help="Go ahead where the file replaces an entry made at the rack."
        ),
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Send a rig file to the rig, and set its clock."""
    from dataclasses import asdict

    from caudal.storage.checked import SHORT_CHARS
    from caudal_host.device.configuring import set_clock
    from caudal_host.device.link import connect
    from caudal_host.device.pushing import carry_out, plan_push
    from caudal_host.files.rig_file import read_rig

    rig = read_rig(file)
    with connect(port) as link:
        with console(stderr=True).status(tr("Reading the rig"), spinner="line"):
            plan = plan_push(link, rig)
        warnings = list(plan.warnings)
        if not as_json:
            print("\n".join(_lines(plan)))
        if not dry_run:
            with console(stderr=True).status(tr("Sending"), spinner="line"):
                carry_out(link, plan, replace_entries)
            if not set_clock(link):
                warnings.append(tr("the rig's clock does not answer, so its records have no time."))
    if as_json:
        print_json(
            {
                "applied": not dry_run,
                "checksum": plan.rig.checksum,
                "changes": [asdict(change) for change in plan.changes],
                "kept": list(map(str, plan.kept)),
                "replaced": list(map(str, plan.replaced)),
                "fluid": rig.fluid_fit,
                "warnings": warnings,
            }
        )
        return
    if rig.fluid_fit:
        print(rig.fluid_fit)
    for warning in warnings:
        print(tr("Warning: {warning}", warning=warning))
    done = tr("Nothing was sent") if dry_run else tr("Applied")
    print(
        tr(
            "{done}. The configuration's checksum is {checksum}.",
            done=done,
            checksum=plan.rig.checksum[:SHORT_CHARS],
        )
    )


def _lines(plan: "Plan") -> Iterator[str]:
    """A terminal's list of meters must not bury the rest."""
    if not plan.changes:
        yield tr("The rig already has this configuration.")
    yield from (str(change) for change in plan.changes if not change.key.startswith("meters."))
    meters = [str(change) for change in plan.changes if change.key.startswith("meters.")]
    for sign, more in _MORE.items():
        yield from _some([line for line in meters if line[0] == sign], more)
    yield from _some(
        [tr("Stays in force over the file: {entry}.", entry=each) for each in plan.kept],
        later("... and {count} more that stay. --json lists them all."),
    )
    yield from (tr("The file replaces {entry}.", entry=each) for each in plan.replaced)


def _some(lines: list[str], more: str) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    shown = _MOST_LINES // 2
    return [*lines[:shown], tr(more, count=len(lines) - shown)]

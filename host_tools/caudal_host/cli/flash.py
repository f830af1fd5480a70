from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.device.flashing import Outcome


def flash(
    board: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="pico, pico_irq, pico2, esp32, esp32s3, or the path of your own board file.",
        ),
    ],
    rig: Annotated[
        Path | None, typer.Argument(help="A rig file to send afterwards.", show_default=False)
    ] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Install or upgrade the firmware. Configuration, totals and records are kept."""
    from dataclasses import asdict

    from caudal_host.device import flashing
    from caudal_host.device.flashing_checks import build_firmware
    from caudal_host.device.flashing_port import BoardPort
    from caudal_host.files.rig_file import read_rig

    rig_file = read_rig(rig) if rig else None
    firmware = build_firmware(board)
    with _progress_bar() as progress:
        outcome = flashing.flash(BoardPort(port), firmware, rig_file, progress)
    if as_json:
        print_json(asdict(outcome))
    else:
        _print_outcome(outcome)


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    out = console(stderr=True)
    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as bar:

        def show(step: str, done: int, total: int) -> None:
            if not bar.tasks or bar.tasks[-1].description != step:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(step, total=total or None)
            bar.update(bar.task_ids[-1], completed=done)

        yield show


def _print_outcome(outcome: "Outcome") -> None:
    from caudal.storage.checked import SHORT_CHARS

    firmware = outcome.firmware[:SHORT_CHARS]
    print(f"{outcome.port}: {outcome.board}, MicroPython {outcome.micropython}")
    if outcome.restarted:
        print(
            tr(
                "Installed firmware {firmware}. Files sent: {files_sent} ({size_kb:.1f} kB); "
                "copied on the board: {files_copied}.",
                firmware=firmware,
                files_sent=outcome.files_sent,
                size_kb=outcome.bytes_sent / 1000,
                files_copied=outcome.files_copied,
            )
        )
    else:
        print(
            tr(
                "Firmware {firmware} is already installed. The board was not restarted.",
                firmware=firmware,
            )
        )
    if outcome.configuration:
        print(
            tr(
                "Measuring with configuration {configuration}.",
                configuration=outcome.configuration[:SHORT_CHARS],
            )
        )
    elif outcome.measuring:
        print(tr("The rig has no configuration yet. Send one with `caudal push RIG`."))
    for note in outcome.notes:
        print(note)

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, console, print_json
from caudal_host.cli.proving_options import AdjustedOption, FlowsOption, MeterOption, ProductOption
from caudal_host.cli.report_options import refuse_to_overwrite
from caudal_host.cli.sim_options import ImageOption, StateOption, TargetOption
from caudal_host.cli.table_options import reads_table
from caudal_host.cli.unit_options import with_twins
from caudal_host.words.language import language
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.tables import ReadOptions


@with_twins("volume_l")
@reads_table(without=("date_order", "value"))
def replay(
    rig: Annotated[Path, typer.Argument(help="The rig file.")],
    signals: Annotated[Path, typer.Argument(help="A table of hertz, ohms and milliamps.")],
    target: TargetOption = "cpython",
    state: StateOption = None,
    runs: Annotated[
        int | None, typer.Option(help="Also prove the meter, in this many runs.")
    ] = None,
    volume_l: Annotated[str | None, typer.Option(metavar="LITRES", help="Of each run.")] = None,
    flows: FlowsOption = None,
    adjusted: AdjustedOption = None,
    meter: MeterOption = None,
    product: ProductOption = None,
    screen: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Save a picture of the display.")
    ] = None,
    image: ImageOption = None,
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Feed signals to the firmware on a virtual rig, and print its status at their end."""
    import sys

    from caudal_host.cli.proving_result import print_result
    from caudal_host.cli.status_view import status_view
    from caudal_host.device.proving import Request, volume_text
    from caudal_host.files.rig_file import read_rig
    from caudal_host.files.signal_cautions import signal_cautions
    from caudal_host.records.series import read_last
    from caudal_host.sim import replay as bench
    from caudal_host.sim.signals import read_signals
    from caudal_host.sim.virtual_rig import VirtualRig
    from caudal_host.words.errors import InputError
    from caudal_host.words.wording import Wording

    refuse_to_overwrite(screen, ".png")
    if adjusted and not state:
        raise InputError(tr("--adjusted needs the --state in which the meter was proved as found."))
    rig_file = read_rig(rig)
    rows, notes = read_signals(signals, rig_file.settings, reading)
    for note in notes:
        print(tr("Note: {note}", note=note), file=sys.stderr)
    for caution in signal_cautions(rig_file.settings):
        print(tr("Warning: {warning}", warning=caution), file=sys.stderr)
    volume = None if volume_l is None else volume_text(volume_l)
    request = Request(runs, volume, flows, None, meter, product, adjusted and adjusted.value)
    with VirtualRig(target, state, image=image) as virtual:
        status = bench.replay(virtual, rig_file, rows, request)
        if screen:
            bench.photograph(virtual, screen)
        proving = status.get("proving")
        series = proving and not as_json and read_last(virtual.link, proving["number"])
    if as_json:
        print_json(status)
    else:
        console().print(status_view(status))
        if series:
            print()
            print_result(status["proving"], series, Wording("certificate", language(), minus="-"))
    if proving and proving["verdict"] != "pass":
        raise typer.Exit(1)

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caudal_host.cli.common import JsonFlag, console
from caudal_host.cli.proving_options import MeterOption, ProductOption
from caudal_host.cli.sim_options import ImageOption, StateOption, TargetOption
from caudal_host.cli.table_options import reads_table
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.tables import ReadOptions


@reads_table(without=("date_order", "value"))
def sim(
    rig: Annotated[
        Path | None, typer.Argument(help="A rig file to start with. Or push one later.")
    ] = None,
    signals: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Play these, instead of the virtual rack.")
    ] = None,
    state: StateOption = None,
    product: ProductOption = None,
    meter: MeterOption = None,
    sealed: Annotated[
        bool, typer.Option("--sealed", help="Close the seal, after taking the rig file.")
    ] = False,
    speed: Annotated[
        float, typer.Option(metavar="X", help="How many times faster than real time.")
    ] = 1.0,
    target: TargetOption = "cpython",
    image: ImageOption = None,
    as_json: JsonFlag = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Run a virtual rig at a virtual loading rack, on a loopback port, until Ctrl-C."""
    import json
    import signal
    import sys
    from contextlib import ExitStack, closing, suppress

    from caudal_host.device.proving import Request, selecting
    from caudal_host.files.rig_file import read_rig, sample_settings
    from caudal_host.sim.plant.terminal import VirtualTerminal
    from caudal_host.sim.serving.live_panel import live_panel
    from caudal_host.sim.serving.rack_controls import reading_announcer
    from caudal_host.sim.serving.server import Server
    from caudal_host.sim.signals import Signals, read_signals
    from caudal_host.sim.virtual_rig import VirtualRig
    from caudal_host.words.errors import InputError

    if not 0.01 <= speed <= 1e6:
        raise InputError(
            tr("--speed: {speed:g} is not possible. Give 0.01 to 1000000.", speed=speed)
        )
    rig_file = read_rig(rig) if rig else None
    rows: list[Signals] = []
    if signals:
        rows, notes = read_signals(signals, rig_file.settings if rig_file else None, reading)
        for note in notes:
            print(tr("Note: {note}", note=note), file=sys.stderr)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Until it shows a configuration of its own, a rig is wired as the sample rig file says.
    settings = rig_file.settings if rig_file else sample_settings()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        virtual = stack.enter_context(VirtualRig(target, state, image=image))
        terminal = VirtualTerminal(virtual, settings)
        terminal.start(rig_file, sealed, rows)
        with selecting(virtual.link, Request(meter=meter, product=product)):
            terminal.couple()
        # Like a real rig, one with a state keeps its selection whatever file it is given.
        if (
            rig_file
            and not product
            and settings["rig"]["product"] not in (None, terminal.line.product)
        ):
            kept = terminal.line.product
            print(
                tr("Note: {kept} is still selected. --product changes it.", kept=kept),
                file=sys.stderr,
            )
        server = stack.enter_context(closing(Server(terminal)))
        port, modbus_port = server.console.name, server.modbus.name
        repl_port = server.console.terminal_name
        if as_json:
            ports = {"port": port, "repl_port": repl_port, "modbus_port": modbus_port}
            print(json.dumps(ports), flush=True)
        else:
            print(
                tr(
                    "The virtual rig is on {port}, and its Modbus on {modbus_port}",
                    port=port,
                    modbus_port=modbus_port,
                )
            )
            if repl_port:
                print(tr("For a prompt: mpremote connect {repl_port} repl", repl_port=repl_port))
            print(
                tr("In another terminal, try: caudal status --port {port}", port=port), flush=True
            )
        if as_json or not (sys.stdin.isatty() and sys.stdout.isatty()):
            server.serve(speed, reading_announcer(terminal))
        else:
            with live_panel(terminal, console()) as attend:
                server.serve(speed, attend)

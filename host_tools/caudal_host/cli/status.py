from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, console, print_json

_WATCH_S = 0.5


def status(
    watch: Annotated[
        bool, typer.Option("--watch", help="Keep it up to date, until Ctrl-C.")
    ] = False,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Show the rig's live values, totals and alarms."""
    import json
    import time
    from contextlib import suppress

    from rich.live import Live

    from caudal_host.cli.status_view import status_view
    from caudal_host.device.link import connect

    with connect(port) as link, suppress(KeyboardInterrupt):
        if not watch and as_json:
            print_json(link.call("status"))
        elif not watch:
            console().print(status_view(link.call("status")))
        elif as_json:  # one document a line
            while True:
                print(json.dumps(link.call("status")), flush=True)
                time.sleep(_WATCH_S)
        else:
            with Live(console=console(), auto_refresh=False) as live:
                while True:
                    live.update(status_view(link.call("status")), refresh=True)
                    time.sleep(_WATCH_S)

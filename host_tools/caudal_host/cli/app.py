from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption
from caudal_host.words.errors import InputError
from caudal_host.words.language import asked_language
from caudal_host.words.messages import tr


def app(
    folder: Annotated[
        Path | None,
        typer.Argument(help="The working folder. By default, the current one.", show_default=False),
    ] = None,
    demo: Annotated[
        bool, typer.Option("--demo", help="Work at a virtual terminal, with synthetic data.")
    ] = False,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Open the workbench in the browser, until Ctrl-C."""
    import json
    import signal
    import webbrowser
    from contextlib import suppress
    from threading import Thread

    from caudal_host.app.serving import Server
    from caudal_host.app.workbench import opened

    if demo and folder:
        raise InputError(tr("--demo works in a temporary folder of its own. Leave out the folder."))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if demo:
        from caudal_host.app.demo import demonstration

        workbench = demonstration(asked_language())
    else:
        workbench = opened(folder or Path(), port, asked_language())
    with suppress(KeyboardInterrupt), workbench as bench:
        server = Server(bench)
        if as_json:
            print(json.dumps({"url": server.url, "folder": str(bench.folder.root)}), flush=True)
        else:
            print(tr("The workbench is at {url}", url=server.url))
            print(tr("Its files are in {folder}", folder=bench.folder.root))
            print(tr("Leave this window open. Ctrl-C ends it."), flush=True)
        if not no_browser:  # some browsers return only once they are closed
            Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.serve()

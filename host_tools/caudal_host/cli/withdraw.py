from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.words.messages import tr


def withdraw(
    record: Annotated[int, typer.Argument(min=1, help="The proving's number.")],
    reason: Annotated[str, typer.Option(help="Why. It goes in the audit trail.")],
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Withdraw a finished proving. Its record stays, and this cannot be undone."""
    from caudal_host.device.day_data import typed_text
    from caudal_host.device.link import connect

    reason = typed_text("--reason", reason)
    with connect(port) as link:
        link.call("withdraw", record, reason)
    if as_json:
        print_json({"record": record, "reason": reason})
    else:
        print(tr("Proving {record} is withdrawn. Save that with: caudal records", record=record))

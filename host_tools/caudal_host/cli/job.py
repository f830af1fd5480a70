from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.cli.unit_options import with_twins
from caudal_host.words.messages import tr

_FOR_THE_DAY = {"technician", "witness"}


@with_twins("thermometer_c", "net_volume_l")
def job(
    technician: Annotated[str | None, typer.Option(help="For all of today.")] = None,
    witness: Annotated[str | None, typer.Option(help="For all of today.")] = None,
    seals_off: Annotated[str | None, typer.Option(help="The seals taken off this meter.")] = None,
    seals_on: Annotated[str | None, typer.Option(help="The seals fitted to it.")] = None,
    totaliser: Annotated[str | None, typer.Option(help="Its totaliser's reading.")] = None,
    remarks: Annotated[str | None, typer.Option(help="For one proving.")] = None,
    thermometer_c: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="What the rack's thermometer shows now."),
    ] = None,
    net_volume_l: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="The rack's net volume since the batch was reset."),
    ] = None,
    record: Annotated[
        int | None, typer.Option(min=1, help="Add them to this finished proving instead.")
    ] = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Enter or show the job's details, for the proving under way or the next."""
    from caudal_host.cli.status_view import detail_line
    from caudal_host.device.day_data import enter_details, in_force, typed_number, typed_text
    from caudal_host.device.link import connect
    from caudal_host.device.readings import units_of
    from caudal_host.words.errors import InputError

    given = (
        ("thermometer", "--thermometer-c", thermometer_c, typed_number),
        ("net_volume", "--net-volume-l", net_volume_l, typed_number),
        ("technician", "--technician", technician, typed_text),
        ("witness", "--witness", witness, typed_text),
        ("seals_off", "--seals-off", seals_off, typed_text),
        ("seals_on", "--seals-on", seals_on, typed_text),
        ("totaliser", "--totaliser", totaliser, typed_text),
        ("remarks", "--remarks", remarks, typed_text),
    )
    texts = {
        key: check(flag, text) if text or record else ""
        for key, flag, text, check in given
        if text is not None
    }
    if record and not texts:
        raise InputError(tr("--record: give something to add to it, such as --remarks."))
    with connect(port) as link:
        entered = enter_details(link, texts, record)
        units = units_of(link)
        now = {} if record else in_force(link) or {}
    details = entered if record else now.get("job", {})
    if as_json:
        print_json({"record": record, "job": details})
    else:
        lines = [detail_line(key, details[key], units) for key, *_ in given if details.get(key)]
        print("\n".join(lines) or tr("No details are entered. See: caudal job --help"))
        if now.get("meter") and any(details[key] for key in details.keys() - _FOR_THE_DAY):
            print(
                tr(
                    "All but the technician and witness are for {serial} alone.",
                    serial=now["meter"]["serial"],
                )
            )
        if record:
            print(tr("Added to proving {record}. Save it with: caudal records", record=record))
    if any(isinstance(each, dict) and not each["within"] for each in entered.values()):
        raise typer.Exit(1)

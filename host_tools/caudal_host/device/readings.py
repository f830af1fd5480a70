"""Numbers on their way to a rig. One with US units takes none that does not name its unit."""

from typing import Any

from caudal_host.device.link import Link, Refusal
from caudal_host.words.units import Units


def units_of(link: Link) -> Units:
    return Units.for_terminal(link.call("identity"))


def with_unit(text: str, stored: str, units: Units) -> str:
    """A number in its stored unit. Version 0.1.0, which is metric, takes it only bare."""
    return f"{text} {stored}" if text and units.us_volume else text


def call_in(units: Units, stored: tuple[str, ...], link: Link, *command: Any) -> Any:
    """A refusal quotes the numbers as they were typed. `stored` are the units that they have."""
    try:
        return link.call(*command)
    except Refusal as refusal:
        retold = units.retold(str(refusal), *stored)
        if retold == str(refusal):
            raise
        raise Refusal(retold) from None

"""The way to what is on flash of the products and meters. Its code is loaded when it is asked."""

from caudal.loading import Job
from caudal.metrology.decimals import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive
    from caudal.storage.configuration import Configuration
    from caudal.storage.in_force import InForce


def look_up(
    configuration: "Configuration", archive: "Archive", scheduler: "Scheduler"
) -> "InForce":
    with Job():
        scheduler.make_room_to_load()
        from caudal.storage.day import Day

        scheduler.make_room_to_load()
        from caudal.storage.in_force import InForce

    return InForce(configuration, Day(archive, scheduler.pause))


def output_of(meter: "dict[str, Any]") -> "list[Any]":
    """The settings that a remembered factor holds for."""
    return [scaled(meter["k_factor"] or "0", 9), meter["factor_applied"], meter["compensated"]]

"""What the panel and the links may read. To change anything, they call the operations."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from caudal.alarms import Alarms
    from caudal.clock import Clock
    from caudal.identity import Identity
    from caudal.measuring.metering import Metering
    from caudal.proving.provings import Provings
    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive
    from caudal.storage.memory import Memory


class State:
    alarms: "Alarms"
    archive: "Archive"
    clock: "Clock"
    identity: "Identity"
    is_sealed: "Callable[[], bool]"
    memory: "Memory"
    metering: "Metering"
    provings: "Provings"
    scheduler: "Scheduler"

    def is_ready(self) -> bool:
        """Whether every stream has had its first readings."""
        streams = self.metering.streams
        return self.scheduler.cycles > 0 and all(
            each.ready for each in (streams.all if streams else ())
        )

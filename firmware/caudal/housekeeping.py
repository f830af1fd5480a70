"""The slow chores between cycles: the storage, the seal and the counters."""

from time import ticks_diff, ticks_us

from micropython import const

from caudal.loading import Job
from caudal.scheduler import WHOLE_GAP_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from caudal.drivers.counter import Counter
    from caudal.operations.seal import Seal
    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive

_COUNTER_POLL_US = const(20_000)
_QUEUE_POLL_US = const(100_000)  # an event takes 3 ms to put in FRAM, too long for the cycle


def keep_storage(
    archive: "Archive",
    seal: "Seal",
    scheduler: "Scheduler",
    free_bus: "Callable[[], object]",
    should_wait: "Callable[[], bool]",
) -> "Iterator[int]":
    memory = archive.memory
    while True:
        if memory.tend_fram():
            yield from scheduler.room_to_load()
            with Job():
                from caudal.storage.recovery import attach_fram

            yield from scheduler.room(WHOLE_GAP_US)  # it reads and writes every slot
            attach_fram(memory)
            del attach_fram  # or this frame would keep its code for ever
        if not memory.has_fram:
            free_bus()
        if memory.recovered:
            memory.recovered = False
            archive.note("totals_recovered", {})
        yield 0
        if not (memory.has_fram and should_wait()) and memory.copy_is_due():
            memory.save_copy()
            yield 0
        seal.is_closed()
        if archive.write_is_due(should_wait()):
            archive.log()
        started_us = ticks_us()
        while ticks_diff(ticks_us(), started_us) < 1_000_000:
            yield 0 if archive.save() else _QUEUE_POLL_US


def poll_counters(counters: "list[Counter]") -> "Iterator[int]":
    while True:
        for counter in counters:
            counter.poll()
        yield _COUNTER_POLL_US

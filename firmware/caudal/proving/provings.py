"""A proving's life: opened, its runs taken, judged, and filed."""

from caudal.loading import Job
from caudal.proving import summary
from caudal.refusal import Refused
from caudal.storage import flash
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.identity import Identity
    from caudal.measuring.metering import Metering
    from caudal.proving.session import Session
    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive

    Table = dict[str, Any]


class Provings:
    def __init__(
        self, metering: "Metering", archive: "Archive", identity: "Identity", scheduler: "Scheduler"
    ) -> None:
        self._metering, self._archive = metering, archive
        self._identity, self._scheduler = identity, scheduler
        self.session: "Session | None" = None
        self.last: "Table | None" = None  # the headline of the last record

    def resume(self) -> None:
        """At power-up."""
        archive, scheduler = self._archive, self._scheduler
        chain = archive.chains["records"]
        if chain.last:
            self.last = summary.load(chain.checksum, scheduler.pause)[0]
        if flash.size(PROVING) or (chain.last and not self.last):
            with Job():
                from caudal.proving.resuming import resume_session, summarise_last

                self.last = self.last or summarise_last(chain, scheduler.pause)
                self.session = resume_session(archive, self._metering, scheduler)
        chain.last = chain.last and chain.last[:3]

    def refuse_if_proving(self) -> None:
        if self.session:
            raise Refused("proving", "a proving is under way. Let it end, or abort it")

    def start(self, options: "Table", source: str) -> None:
        self.refuse_if_proving()
        self._scheduler.make_room_to_load()
        with Job():
            from caudal.proving.opening import open_session

            parts = self._metering, self._archive, self._identity, self._scheduler
            self.session = open_session(options, source, *parts)

    def run(self) -> "Iterator[int]":
        """The task. After a fault it starts again, so each step may be taken twice."""
        while True:
            if self.session:
                yield from self._see_through()
            yield 100_000

    def _see_through(self) -> "Iterator[int]":
        # In a frame of its own: MicroPython keeps whatever a live frame has once held.
        session: "Any" = self.session
        yield from session.take_runs(self._scheduler)
        while not self._identity.firmware:  # for a moment after power-up
            yield 100_000
        rig = session.record["rig"]
        rig["firmware"] = rig["firmware"] or self._identity.firmware
        yield from self._scheduler.room_to_load()
        with Job():
            from caudal.proving.finishing import Finishing

        finishing = Finishing(session, self._metering.configuration, self._archive, self._scheduler)
        self.last = yield from finishing.run()
        self.session = None

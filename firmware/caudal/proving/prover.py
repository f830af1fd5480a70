"""A proving's life: opened, its runs taken, judged, and filed."""

from caudal.loading import Job
from caudal.metrology.products import neighbour_of
from caudal.proving import summary
from caudal.refusal import Refused
from caudal.scheduler import WHOLE_GAP_US
from caudal.storage import flash
from caudal.storage.lookup import look_up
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
    from caudal.storage.in_force import InForce

    Table = dict[str, Any]


class Prover:
    def __init__(
        self, metering: "Metering", archive: "Archive", identity: "Identity", scheduler: "Scheduler"
    ) -> None:
        self._metering, self._archive = metering, archive
        self._identity, self._scheduler = identity, scheduler
        self.session: "Session | None" = None
        self.last: "Table | None" = None  # the headline of the last record
        self._is_logged = True  # whether the audit trail has the last record

    def resume(self) -> None:
        """At power-up."""
        archive, configuration = self._archive, self._metering.configuration
        chain = archive.chains["records"]
        if chain.last:
            self.last = summary.load(chain.checksum)[0]
        if flash.size(PROVING) or (chain.last and not self.last):
            with Job():
                from caudal.proving.opening import session_of
                from caudal.proving.resuming import last_record, read_journal

                found = not self.last and last_record(archive)
                if found:
                    self.last = summary.save(found[0], found[1], chain.count, chain.checksum)
                checksum = configuration.checksum if configuration else None
                journal = read_journal(archive, checksum) if flash.size(PROVING) else None
                if journal:
                    streams = not journal.record["ending"] and self._metering.streams
                    self.session = session_of(journal, streams, self._scheduler)
        chain.last = chain.last and chain.last[:3]

    def refuse_if_proving(self) -> None:
        if self.session:
            raise Refused("proving", "a proving is under way. Let it end, or abort it")

    def start(self, options: "Table", source: str) -> None:
        metering, archive, scheduler = self._metering, self._archive, self._scheduler
        streams: "Any" = metering.streams
        self.refuse_if_proving()
        if not (streams and streams.master):
            raise Refused("no_master", "the rig has no master meter. Push a rig file with one")
        if "records_full" in archive.alarms:
            raise Refused("records_full", "the records are full. Save them with `caudal records`")
        in_force = look_up(streams.configuration, archive, scheduler)
        with Job():
            scheduler.make_room_to_load()
            from caudal.proving.setup import as_recorded, setup_of

            scheduler.make_room()
            setup = setup_of(options, metering, in_force)
            setup["started"] = archive.time()
            setup["rig"].update(id=self._identity.unique_id, firmware=self._identity.firmware)
            scheduler.make_room_to_load()
            from caudal.proving.opening import session_of, start_journal, take_up_adjustment

            if setup["adjusted"]:
                take_up_adjustment(setup, in_force, source)
                streams.meter.select_rack_meter(streams.master.liquid, setup["meter"])
            journal = start_journal(as_recorded(setup), archive, scheduler)
            self.session = session_of(journal, streams, scheduler)

    def run(self) -> "Iterator[int]":
        """The task. After a fault it starts again, so each step may be taken twice."""
        while True:
            if self.session:
                yield from self._see_through()
            yield 100_000

    def _see_through(self) -> "Iterator[int]":
        # In a frame of its own: MicroPython keeps whatever a live frame has once held.
        session: "Any" = self.session
        yield from session.take_runs()
        yield from self._judge(session)
        yield from self._file(session)
        self.session = None

    def _judge(self, session: "Session") -> "Iterator[int]":
        record, chain = session.record, self._archive.chains["records"]
        while not self._identity.firmware:  # for a moment after power-up
            yield 100_000
        record["rig"]["firmware"] = record["rig"]["firmware"] or self._identity.firmware
        record["finished"] = self._archive.time()
        session.journal.add(("ending", record["ending"]))
        in_force = self._in_force()
        yield from self._scheduler.room_to_load()
        with Job():
            from caudal.proving.details import job, occasion

            serial, number = summary.subject(record)["meter"], chain.count + 1
            now = occasion(record["started"], serial, number - self._archive.has_filed(record))
            record["job"] = in_force and job(in_force.day, now)
        del in_force
        yield from self._scheduler.room_to_load()
        with Job():
            neighbour = neighbour_of(record["product"], record["base"])
        yield from self._scheduler.room_to_load()
        with Job(*session.journal.modules):
            from caudal.metrology.verdict import judge

            for is_long in judge(record, session.liquid, session.journal.stored_runs, neighbour):
                yield from self._scheduler.room_to_load() if is_long else (0,)

    def _file(self, session: "Session") -> "Iterator[int]":
        record, archive = session.record, self._archive
        chain = archive.chains["records"]
        yield from self._scheduler.room_to_load()
        with Job(*session.journal.modules):
            from caudal.proving.filing import append_record, remember

            if not archive.has_filed(record):
                archive.check_ends()
                yield from append_record(chain, session.journal)
                self._is_logged = False
                archive.note_ends()
            yield 0
            if not self._is_logged:
                archive.log(("proving", {"number": chain.count, "checksum": chain.checksum}))
                self._is_logged = True
            in_force = record["meter"] and record["ending"] == "complete" and self._in_force()
            if in_force:
                remember(in_force, record, chain.count)
        yield from self._scheduler.room(WHOLE_GAP_US)
        last = summary.save(record, session.journal.runs, chain.count, chain.checksum)
        yield from self._scheduler.room(WHOLE_GAP_US)
        archive.free_room()
        yield 0
        flash.remove(PROVING)
        self.last = last

    def _in_force(self) -> "InForce | None":
        configuration = self._metering.configuration
        return look_up(configuration, self._archive, self._scheduler) if configuration else None

"""A proving that has ended is judged and filed. After a fault or a power cut, it starts again.

Each stage has a frame of its own, so that its code and data are gone before the next one's come.
"""

import json

from caudal.loading import Job
from caudal.metrology.products import neighbour_of
from caudal.proving.summary import subject
from caudal.scheduler import WHOLE_GAP_US
from caudal.storage import checked, flash
from caudal.storage.lookup import look_up
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from caudal.proving.session import Session
    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive
    from caudal.storage.configuration import Configuration


class Finishing:
    def __init__(
        self,
        session: "Session",
        configuration: "Configuration | None",
        archive: "Archive",
        scheduler: "Scheduler",
    ) -> None:
        self._session, self._configuration = session, configuration
        self._archive, self._scheduler = archive, scheduler
        self._warnings: "set[str]" = set()
        # As tables, they would be strewn over the heap, and leave no gap to open a file in.
        self._flow_texts: "list[str]" = []

    def run(self) -> "Generator[int, None, dict[str, Any]]":
        """Gives the headline. A stage yields 0 before a short step, and 1 before a long."""
        record, room_to_load = self._session.record, self._scheduler.room_to_load
        record["finished"] = self._archive.time()
        self._session.journal.add(("ending", record["ending"]))
        for stage in (self._add_job, self._judge_flows, self._conclude, self._file, self._remember):
            yield from room_to_load()
            with Job(*self._session.journal.modules):
                for is_long in stage(record):
                    yield from room_to_load() if is_long else (0,)
        return (yield from self._close(record))

    def _look_up(self) -> "Any":
        return self._configuration and look_up(self._configuration, self._archive, self._scheduler)

    def _add_job(self, record: "Any") -> "Iterator[int]":
        from caudal.proving.details import job, occasion

        archive, in_force = self._archive, self._look_up()
        number = archive.chains["records"].count + 1 - archive.has_filed(record)
        yield 1
        now = occasion(record["started"], subject(record)["meter"], number)
        record["job"] = in_force and job(in_force.day, now)

    def _judge_flows(self, record: "Any") -> "Iterator[int]":
        with Job():
            liquids = self._session.liquid, neighbour_of(record["product"], record["base"])
        yield 1
        from caudal.metrology.verdict import judge_flow

        for index in range(record["rules"]["flows"]):
            record["flows"] = []
            yield from judge_flow(record, liquids, index, self._runs_at, self._warnings)
            yield 0
            self._flow_texts += map(checked.compact, record["flows"])

    def _runs_at(self, flow: int) -> "Iterator[Any]":
        return self._session.journal.stored_runs(flow, self._scheduler.make_room)

    def _conclude(self, record: "Any") -> "Iterator[int]":
        record["flows"] = []
        while self._flow_texts:
            record["flows"].append(json.loads(self._flow_texts.pop(0)))
            yield 0
        yield 1
        from caudal.metrology.conclusion import conclude

        yield 1
        yield from conclude(record, self._warnings)

    def _file(self, record: "Any") -> "Iterator[int]":
        from caudal.proving.filing import append_record

        archive, session = self._archive, self._session
        chain = archive.chains["records"]
        yield 0
        if not archive.has_filed(record):
            archive.check_ends()
            yield from append_record(chain, session.journal)
            session.is_logged = False
            archive.note_ends()
        yield 0
        if not session.is_logged:
            archive.log(("proving", {"number": chain.count, "checksum": chain.checksum}))
            session.is_logged = True
        for flow in record["flows"]:
            del flow["budget"]  # nothing that follows needs it

    def _remember(self, record: "Any") -> "Iterator[int]":
        from caudal.proving.remembering import remember

        in_force = record["meter"] and record["ending"] == "complete" and self._look_up()
        if in_force:
            yield from remember(in_force, record, self._archive.chains["records"].count)

    def _close(self, record: "Any") -> "Generator[int, None, dict[str, Any]]":
        archive, journal, scheduler = self._archive, self._session.journal, self._scheduler
        yield from scheduler.room_to_load()
        with Job(*journal.modules):
            from caudal.proving.filing import save_summary

        yield 0
        headline = save_summary(
            record, journal.runs, archive.chains["records"], scheduler.make_room
        )
        yield from scheduler.room(WHOLE_GAP_US)
        archive.free_room()
        yield 0
        flash.remove(PROVING)
        return headline

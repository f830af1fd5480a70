"""Whether a proving is under way, and how the last one ended. The rest is loaded when needed."""

from caudal import overlay
from caudal.refusal import Refused
from caudal.storage import flash
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.computer import Computer
    from caudal.proving.session import Session

    Table = dict[str, Any]

_FOR_OPENING = ("metrology.api2004", "storage.records", "proving.setup", "proving.opening")
_FOR_VERDICT = (
    "metrology.api2004",
    "metrology.water_limits",
    "metrology.proving_budget",
    "metrology.verdict",
)
_FOR_FILING = ("storage.records", "proving.filing")
_FOR_RUNS = ("metrology.proving", "proving.run", "proving.method", "proving.session")


class Prover:
    def __init__(self, computer: "Computer") -> None:
        self._computer = computer
        self.session: "Session | None" = None
        self._starting = False
        # The last record's `summary`, with its number and result.
        self.last: "Table | None" = None
        chain = computer.archive.chains["records"]
        if chain.last:
            from caudal.storage.records import unpack

            self.remember(chain.count, unpack(chain.last[1:]))
            chain.last = None
        if flash.size(PROVING):
            from caudal.proving.opening import resume

            self.session = resume(computer, self.last["event"] if self.last else None)
        overlay.forget(*_FOR_OPENING)

    def refuse_if_proving(self) -> None:
        if self.session or self._starting:
            raise Refused("proving", "a proving is under way. Let it end, or abort it")

    def start(self, options: "Table") -> None:
        """`options` may have runs, volume_l, flows and method; the rig file gives the rest."""
        self.refuse_if_proving()
        self._starting = True
        try:
            for name in _FOR_RUNS + _FOR_OPENING:
                self._computer.scheduler.make_room(overlay.LOAD_US)
                module = overlay.load(name)
            self.session = module.begin(self._computer, options)
        finally:
            self._starting = False
            overlay.forget(*_FOR_OPENING)

    def abort(self) -> None:
        record = self._current().record
        record["ending"] = record["ending"] or "aborted"

    def enter(self, reading: str) -> None:
        method = self._current().method
        if method:
            method.enter(reading)

    def run(self) -> "Iterator[int]":
        while True:
            if self.session:
                yield from self.session.work()
                for name in _FOR_VERDICT:
                    module = overlay.load(name)
                    yield 0
                yield from module.judge(self.session.record, self.session.liquid)
                overlay.forget(*_FOR_VERDICT)  # a long record needs the room
                for name in _FOR_FILING:
                    module = overlay.load(name)
                    yield 0
                yield from module.file(self._computer, self.session)
                del module
                overlay.forget(*(_FOR_FILING + _FOR_RUNS))
                overlay.forget("proving.on_the_fly", "proving.standing")
            yield 100_000

    def remember(self, number: int, record: "Table") -> None:
        self.last = summary(record)
        self.last.update(record["result"])
        self.last["number"] = number

    def _current(self) -> "Session":
        if not self.session:
            raise Refused("not_proving", "no proving is under way")
        return self.session


def summary(record: "Table") -> "Table":
    """What the panel, the console and Modbus show of a proving, finished or not."""
    return {
        "event": record["event"],
        "method": record["method"],
        "meter": (record["meter"] or record["master"])["serial"],
        "product": record["product"]["name"],
        "runs": [(run["flow"], run.get("factor"), run["void"]) for run in record["runs"]],
    }

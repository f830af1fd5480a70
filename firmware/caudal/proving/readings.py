"""What the operator enters during a proving, and takes back. Nothing is erased."""

from caudal.metrology.decimals import scaled
from caudal.refusal import Refused, plain_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.proving.session import Session
    from caudal.storage.archive import Archive

    Table = dict[str, Any]

_KEYS = ("start_l", "end_l", "meter_c", "meter_kpa", "scale", "tank_1_c", "tank_2_c", "tank_3_c")
_MOST = {"start_l": 10**24, "end_l": 10**24, "meter_kpa": 10**16}


class Readings:
    """Each raises Refused with the runs unchanged. `source` says who asked."""

    def __init__(self, session: "Session", archive: "Archive", source: str) -> None:
        self._session, self._archive, self._source = session, archive, source
        self._method: "Any" = session.method

    def enter(self, reading: str) -> None:
        session, method = self._session, self._method
        key = session.state()[1]
        if not (key and method.run):
            raise Refused("not_asked", "the proving is not waiting for a reading")
        run = method.run.raw_data()
        self._check(key, reading, run, len(session.journal.runs.voids) + 1)
        session.last_read = key
        method.accept(reading)

    def correct(self, reading: str, key: "str | None") -> None:
        """`key` names the reading, if it is not the last one entered."""
        session, method = self._session, self._method
        key = key or session.last_read
        self._catch_up()
        if key not in _KEYS:
            raise Refused("nothing_read", "there is no such reading to correct")
        is_register = session.record["method"] == "register"
        is_typed = key in (method.wanted or ()) or (is_register and key == "start_l")
        runs, current = session.journal.runs, method.run
        index = len(runs.voids) - 1
        # Until the next run has flowed, its start is only the last one's end, carried over.
        is_own = current and (key == session.last_read or current.master_pulses)
        if is_typed and is_own and key in current.entered:
            self._check(key, reading, current.raw_data(), index + 2)
            self._amend("corrected", None, key, current.entered[key], reading)
            current.entered[key] = reading
            return
        while index >= 0 and runs.voids[index] == "power_cut":
            index -= 1
        if index < 0 or runs.voids[index]:
            raise Refused("nothing_read", "the last run is void, so it has no reading to correct")
        for at, run in enumerate(session.journal.stored_runs()):  # noqa: B007
            if at == index:
                break
        if not is_typed:
            raise Refused("nothing_read", "that run has no such reading")
        self._check(key, reading, run, index + 1)
        mistaken, run = (run.get("at_prover") or run)[key], method.with_reading(run, key, reading)
        self._amend("corrected", index + 1, key, mistaken, reading, session.with_factors(run))
        if key == "end_l":
            method.start_from(mistaken, reading)

    def void(self, number: "int | None", reason: str) -> None:
        """`number` counts the good runs from 1. None is the last."""
        self._catch_up()
        good = self._session.journal.runs.good()
        if not (good and (number is None or (type(number) is int and 0 < number <= len(good)))):
            raise Refused("no_run", "there is no run %s: %d are good" % (number or 1, len(good)))
        session, voided = self._session, good[(number or 0) - 1] + 1
        amendment = self._amendment("voided", voided, None, None, None)
        amendment["reason"] = plain_text("reason", reason, 120)
        self._archive.log(("run_amended", amendment))
        session.add(("amendment", amendment))
        is_carried = session.record["method"] == "register" and session.last_read == "end_l"
        if is_carried and voided == len(session.journal.runs.voids):
            self._method.ask_start_again()

    def _check(self, key: str, reading: str, run: "Table", number: int) -> None:
        """An end that is far from the master's is refused once, and taken if it comes again."""
        session = self._session
        value = _checked(key, reading, run, "meter" if session.record["meter"] else "master")
        if (
            key in ("end_l", "scale")
            and self._is_far(run, key, reading)
            and value != session.doubted
        ):
            session.doubted = value
            session.add(("amendment", self._amendment("questioned", number, key, None, reading)))
            # The master's figure is not shown, or it would be copied.
            problem = (
                "%s is far from what the master measured. Read it again, and enter what it shows"
            )
            raise Refused("doubtful", problem % reading)
        session.doubted = None

    def _catch_up(self) -> None:
        session = self._session
        while session.method and session.method.ended and not session.record["ending"]:
            session.save_ended()
        if session.record["ending"]:
            raise Refused("not_proving", "the proving has ended. Withdraw it, if it is wrong")

    def _amend(
        self, kind: str, number: "int | None", key: str, old: str, new: str, *runs: "Table"
    ) -> None:
        amendment = self._amendment(kind, number, key, old, new)
        self._archive.log(("run_amended", amendment))
        self._session.add(("amendment", amendment), *[("run", run) for run in runs])

    def _amendment(
        self, kind: str, number: "int | None", key: "str | None", old: "Any", new: "Any"
    ) -> "Table":
        names = "time", "source", "kind", "run", "key", "old", "new", "reason"
        return dict(
            zip(names, (self._archive.time(), self._source, kind, number, key, old, new, None))
        )

    def _is_far(self, run: "Table", key: str, reading: str) -> bool:
        try:
            run = self._method.with_reading(run, key, reading)
        except ValueError as error:
            raise Refused("bad_reading", str(error))
        record = self._session.record
        meter = record["meter"]
        factor = float(self._session.with_factors(run)["factor"])
        allowed = float(record["rules"]["question_pct"]) / 100
        if not meter:
            plane = record["product"]["factor"] or {}
            return abs(factor / float(plane.get("f0") or plane.get("a") or 1) - 1) > allowed
        points = meter["factors"] if not meter["factor_applied"] else None
        if key == "end_l":
            passed_l = (scaled(run["end_l"], 6) - scaled(run["start_l"], 6)) / 1e6
            allowed += float(meter["division_l"]) / passed_l
        return abs((float(points[0][1]) if points else 1.0) / factor - 1) > allowed


def _checked(key: str, reading: str, run: "Table", tested: str) -> int:
    """The reading in parts of its unit, if it is possible at all."""
    try:
        value = scaled(reading or "", 12)
    except ValueError as error:
        raise Refused("bad_reading", str(error))
    if key == "empty_l" and value:
        raise Refused("bad_reading", "drain the tank, then enter 0")
    if key.endswith("_c") and abs(value / 1e12 - float(run[tested + "_c"])) > 15:
        raise Refused("bad_reading", "%s C is far from the liquid's temperature" % reading)
    if key in _MOST and not 0 <= value < _MOST[key]:
        raise Refused("bad_reading", "%s is not a possible reading" % reading)
    start_l, end_l = (reading if key == each else run[each] for each in ("start_l", "end_l"))
    if start_l and end_l and scaled(end_l, 6) <= scaled(start_l, 6):
        raise Refused("bad_reading", "the end, %s, is not above the start, %s" % (end_l, start_l))
    return value

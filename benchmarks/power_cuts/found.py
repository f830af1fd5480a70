"""What a rig holds once it has started again, and what must be true of it after any cut."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from benchmarks.inside import checksum, computer, entries, read
from benchmarks.power_cuts.recording import Moment, Recording
from caudal_host.sim.virtual_rig import VirtualRig

_LOGGED_KINDS = ("density", "detail", "factors_keyed", "meter_added", "withdrawn")
# A cycle at 3667 Hz, and the pulses of the 5 ms that its save takes.
_A_CYCLE = 367 + 19


class Found:
    def __init__(self, rig: VirtualRig) -> None:
        state = self.state = computer(rig)
        files = vars(rig.target)["os"]
        state.archive.log()
        self.totals = bytes(state.memory.totals.image)
        self.pulses: int = state.memory.totals.groups["master"].values[0]
        self.events, self.records = entries(files, "/events"), entries(files, "/records")
        self.damage = {*state.memory.notes["damage"]}
        self.damage |= {name for name in state.alarms.active if "damaged" in name}
        has_one = "configuration" in files.listdir("/")
        self.configuration = read(files, "/configuration") if has_one else b""
        names = files.listdir("/day") if "day" in files.listdir("/") else []
        self._day = {name: read(files, f"/day/{name}") for name in names if name[-4:] != ".tmp"}

    def logged(self, kind: str) -> list[dict[str, Any]]:
        return [details for _, _, each, details in self.events if each == kind]

    def day(self, kind: str) -> dict[str, Any]:
        """By name, as the files hold it."""
        lines = b"".join(self._day[name] for name in self._day if name.startswith(kind))
        assert all(line[:32] == checksum(line[33:]) for line in lines.splitlines()), "a torn entry"
        return dict(json.loads(line[33:]) for line in lines.splitlines())

    def good_runs(self) -> int | None:
        session = self.state.provings.session
        return len(session.journal.runs.good()) if session else None


@dataclass
class Trial:
    """`stage_of` gives what the journal's stages are compared with."""

    journal: Recording
    stage_of: Callable[[Found], Any]
    damage: tuple[str, ...] = ()
    most_missing: int = _A_CYCLE
    pulses_before: int = 0  # counted before this bench was wired

    def __post_init__(self) -> None:
        self._held = {each.totals for each in self.journal.moments} | {self.journal.totals_before}
        self._uncut = Found(self.journal.rig)

    def check(self, found: Found, moment: Moment) -> None:
        assert found.state.scheduler.cycles, "it does not measure"
        assert not found.logged("software_fault"), found.logged("software_fault")
        assert found.damage == set(self.damage), f"damage: {found.damage}"
        assert found.state.memory.has_fram == self.journal.rig.bench.fram.connected, "the FRAM"
        assert not found.logged("configuration_replaced"), "an unexplained configuration"
        self._check_totals(found, moment)
        self._check_logs(found, moment)
        for kind in _LOGGED_KINDS:
            logged = {"\t".join(each["of"]): each["new"] for each in found.logged(kind)}
            in_force = {name: new for name, new in logged.items() if new}
            assert found.day(kind) == in_force, f"{kind} is not as the trail says"
        if session := found.state.provings.session:
            made = [each for each in session.record["amendments"] if each["kind"] != "questioned"]
            since = [each for each in found.events if each[0] > session.record["event"]]
            logged_since = [details for _, _, kind, details in since if kind == "run_amended"]
            assert made == logged_since, "the amendments are not as the trail says"

    def _check_totals(self, found: Found, moment: Moment) -> None:
        missing = self.pulses_before + moment.pulses_sent - found.pulses
        assert found.totals in self._held, "totals that the rig never had"
        assert 0 <= missing <= self.most_missing, f"{missing} pulses are missing"

    def _check_logs(self, found: Found, moment: Moment) -> None:
        for name, count in (("events", moment.events), ("records", moment.records)):
            kept = {each[0]: each for each in getattr(found, name)}
            due = [each for each in getattr(self._uncut, name) if each[0] <= count]
            assert all(kept.get(each[0]) == each for each in due), f"written {name} are lost"
        filed = [each["number"] for each in found.logged("proving")]
        last = [each[0] for each in found.records[-1:]]
        assert filed[-1:] == last and len(set(filed)) == len(filed), "a record's event"

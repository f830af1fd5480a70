"""The person at the rack, who works the valve and the prover as the rig's `progress` asks."""

from typing import Any

from caudal_host.sim.plant.line import Line
from caudal_host.words.proving_text import STEADY_METHODS

Progress = dict[str, Any]

_GLANCE_S = 0.5
_STANDSTILL_S = 2.2  # the rig waits for two seconds with no pulse
_SHORTEST_RUN_S = 4.0
_SHORTEST_PASS_S = 1.0
_ENOUGH_PCT = 90
_TRUCK_MINUTES = 14
_BETWEEN_TRUCKS_S = 20


def is_under_way(progress: Progress | None) -> bool:
    return progress is not None and progress["state"] != "done"


class Loader:
    def __init__(self, line: Line) -> None:
        # For each flow of a proving, where the rig names none. Empty leaves them to the loader.
        self.flows_l_min: list[float] = []
        self._line = line
        self._is_proving = self._is_delivering = self._is_called = False

    def follow(self, progress: Progress | None) -> float:
        """Set the valve. Gives the seconds in which the rig should need nothing more."""
        valve, was_proving = self._line.valve, self._is_proving
        self._is_proving = is_under_way(progress)
        if not (progress and self._is_proving):
            if was_proving:
                self._shut()
            return _GLANCE_S
        if progress["state"] in ("stop_flow", "reading", "finishing"):
            self._shut()
        elif progress["method"] in STEADY_METHODS:
            valve.open(self._due_l_min(progress))
            if progress["state"] == "launch" and self._line.prover:
                self._line.prover.launch()
            if progress["state"] == "running" and progress["method"] == "fly":
                return self._seconds_for(self._owed_l(progress)) + _GLANCE_S / 2
        elif progress["state"] in ("start_flow", "change_flow", "running"):
            return self._deliver(progress)
        return _GLANCE_S

    def load_trucks(self) -> None:
        """Call it often. Between provings, one truck follows another."""
        valve = self._line.valve
        is_due = valve.rested_s > (_BETWEEN_TRUCKS_S if self._line.delivered.gross_l else 2)
        if is_due and valve.is_shut and not self._is_proving:
            usual_l_min = self._line.flow_range_l_min()[1]
            valve.open(usual_l_min, usual_l_min * _TRUCK_MINUTES)

    def _shut(self) -> None:
        self._line.valve.shut()
        self._is_delivering = self._is_called = False

    def _deliver(self, progress: Progress) -> float:
        """One run from standstill. The valve shuts itself, however seldom the rig is asked."""
        valve = self._line.valve
        if self._is_delivering and valve.remaining_l:
            valve.set_l_min = self._due_l_min(progress)
        elif progress["progress_pct"] < _ENOUGH_PCT and (valve.is_shut or valve.remaining_l):
            # The rig calls for the next run a moment before it knows that run's flow.
            if valve.is_shut and not self._is_called:
                self._is_called = True
                return _GLANCE_S / 2
            valve.open(self._due_l_min(progress), self._owed_l(progress))
            self._is_delivering, self._is_called = True, False
        else:
            self._shut()
            return _GLANCE_S
        return self._seconds_for(valve.remaining_l) + _STANDSTILL_S

    def _owed_l(self, progress: Progress) -> float:
        return float(progress["wanted"]["volume_l"]) * (1 - int(progress["progress_pct"]) / 100)

    def _seconds_for(self, volume_l: float) -> float:
        return 60 * volume_l / self._line.valve.set_l_min

    def _due_l_min(self, progress: Progress) -> float:
        """Left to choose, it steps down from the usual flow, far enough for the rig to tell."""
        index, wanted = int(progress["flow"]), progress["wanted"]
        if progress["due_l_min"]:
            return float(progress["due_l_min"])
        if index < len(self.flows_l_min):
            return self.flows_l_min[index]
        low_l_min, usual_l_min = self._line.flow_range_l_min()
        band = float(self._line.settings["proving"]["flow_band_pct"]) / 100
        even_step = (1.05 * low_l_min / usual_l_min) ** (1 / max(1, wanted["flows"] - 1))
        step: float = max(0.2, min(even_step, 1 - 2.6 * band))
        shortest_s = (
            _SHORTEST_PASS_S if progress["method"] in ("prover", "direct") else _SHORTEST_RUN_S
        )
        return min(usual_l_min, 60 * float(wanted["volume_l"]) / shortest_s) * step**index

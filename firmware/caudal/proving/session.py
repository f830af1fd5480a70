"""A proving under way: its method takes the runs, and its journal keeps them."""

from time import ticks_diff

from caudal.metrology.proving import run_factors
from caudal.scheduler import WHOLE_GAP_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.metrology.liquid import Liquid
    from caudal.proving.journal import Journal, Step
    from caudal.proving.method import Method
    from caudal.scheduler import Scheduler

    Table = dict[str, Any]


class Session:
    """With no `method`, it takes no more runs and is only waiting to be filed."""

    def __init__(self, journal: "Journal", liquid: "Liquid", method: "Method | None") -> None:
        self.journal, self.record = journal, journal.record
        self.liquid = liquid
        self.method = method
        self.due_l_min: "str | None" = None  # the flow that is wanted now, if any were planned
        self.last_read: "str | None" = None  # which reading the operator entered last
        self.doubted: "int | None" = None  # a reading that was questioned, and may be confirmed
        self.is_logged = True  # false while its record is filed and the audit trail lacks it
        self._cycle_us: "int | None" = None
        self._follow_journal()

    def state(self) -> "tuple[str, str | None, int]":
        """What it is doing or waiting for, the reading that it asks, and the run's percentage."""
        method = self.method
        if not method or self.record["ending"]:
            return "finishing", None, 0
        return method.state, method.asks, method.progress_pct()

    def cycle(self, now_us: int) -> None:
        if self.method and self._cycle_us is not None and not self.record["ending"]:
            self.method.cycle(now_us, ticks_diff(now_us, self._cycle_us))
        self._cycle_us = now_us

    def take_runs(self, scheduler: "Scheduler") -> "Iterator[int]":
        """Until the proving has an ending."""
        while self.method and not self.record["ending"]:
            if self.method.ended:  # working it out and writing it take more than a usual step
                yield from scheduler.room(WHOLE_GAP_US)
            if not self.record["ending"]:
                self.save_ended()
            yield 50_000
        while self.method and self.method.ended and self.record["ending"] == "aborted":
            self.save_ended()
            yield 0
        if self.method:
            self.method.close()
        self.method = None

    def save_ended(self) -> None:
        """The oldest run that has ended and is not yet on flash."""
        if self.method and self.method.ended:
            self.add(("run", self.with_factors(self.method.ended.pop(0).raw_data())))

    def with_factors(self, run: "Table") -> "Table":
        # A prover's run that is whole, and was only unsteady, keeps its factor for the verdict.
        if not run["void"] or run.get("at_prover"):
            run["factor"], run["ticket_factor"] = run_factors(self.record, self.liquid, run)
        return run

    def add(self, *steps: "Step") -> None:
        flow_index = self.journal.flow_index
        self.journal.add(*steps)
        if self.method and self.journal.flow_index != flow_index:
            self.method.next_flow()
        self._follow_journal()

    def _follow_journal(self) -> None:
        rates = self.journal.rates_l_min()
        own_l_min = rates.pop(self.journal.flow_index, None)
        if self.method:
            self.method.other_flows_l_min = list(rates.values())
            self.method.flow_is_new = bool(rates) and own_l_min is None
        planned = list(self.record["planned_l_min"])
        for rate_l_min in rates.values():
            if planned:
                planned.remove(_nearest(planned, rate_l_min))
        self.due_l_min = _nearest(planned, own_l_min or 0.0) if planned else None


def _nearest(planned_l_min: "list[str]", rate_l_min: float) -> str:
    return min(planned_l_min, key=lambda each: abs(float(each) - rate_l_min))

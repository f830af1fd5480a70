"""A proving's runs, in order. Each goes to flash as it ends, so a power cut costs only one."""

from time import ticks_diff

from micropython import const

from caudal.metrology import proving
from caudal.metrology.products import liquid_of
from caudal.storage import checked, flash
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.proving.method import Method

    Table = dict[str, Any]

_MOST_VOID_RUNS = const(10)


class Session:
    """`record` grows as the runs end, until it has an `ending`."""

    def __init__(self, setup: "Table") -> None:
        self.record = setup
        self.method: "Method | None" = None
        self.flow_index = 0
        self.liquid = liquid_of(setup["product"], setup["base"])
        self._cycle_us: "int | None" = None
        setup["runs"], setup["ending"] = [], None

    def attach(self, method: "Method") -> None:
        for index in range(self.flow_index):
            method.next_flow(proving.mean(proving.good_runs(self.record, index), "flow_l_min"))
        self.method = method

    def cycle(self, now_us: int) -> None:
        if self.method and self._cycle_us is not None and not self.record["ending"]:
            self.method.cycle(now_us, ticks_diff(now_us, self._cycle_us))
        self._cycle_us = now_us

    def work(self) -> "Iterator[int]":
        """Work out the runs as they end."""
        method = self.method
        while method and (method.ended or not self.record["ending"]):
            if method.ended:
                run = method.ended.pop(0).raw_data()
                if not run["void"]:
                    factors = proving.run_factors(self.record, self.liquid, run)
                    run["factor"], run["ticket_factor"] = factors
                    yield 0
                self.save_run(run)
            yield 50_000

    def save_run(self, run: "Table") -> None:
        run["flow"] = self.flow_index
        flash.append(PROVING, checked.to_line(checked.compact(run).encode()))
        self.take(run)

    def take(self, run: "Table") -> None:
        record, rules = self.record, self.record["rules"]
        runs = proving.good_runs(record, self.flow_index)
        # On the fly, a run does not even start at a rate that is done.
        for index in range(0 if run["void"] or record["method"] == "fly" else self.flow_index):
            if not _flows_differ(proving.good_runs(record, index)[0], run, rules):
                run.update(void="same_flow", factor=None, ticket_factor=None)
        # A factor belongs to one flow rate, so runs at an earlier one cannot be averaged in.
        if runs and not run["void"] and _flows_differ(runs[0], run, rules):
            for earlier in runs:
                earlier.update(void="unsteady_flow", factor=None, ticket_factor=None)
        record["runs"].append(run)
        runs = proving.good_runs(record, self.flow_index)
        if sum(1 for each in record["runs"] if each["void"]) >= _MOST_VOID_RUNS:
            self._end("too_many_voids")
        elif len(runs) >= rules["runs"] and (
            len(runs) >= rules["max_runs"] or proving.repeats(record, runs)
        ):
            self.flow_index += 1
            if self.method:
                self.method.next_flow(proving.mean(runs, "flow_l_min"))
            if self.flow_index == rules["flows"]:
                self._end("complete")

    def _end(self, ending: str) -> None:
        self.record["ending"] = ending
        if self.method:
            self.method.ended = []


def _flows_differ(first: "Table", run: "Table", rules: "Table") -> bool:
    change = float(run["flow_l_min"]) / (float(first["flow_l_min"]) or 1e-9) - 1
    return abs(change) > 2 * float(rules["flow_band_pct"]) / 100

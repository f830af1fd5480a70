"""A proving as far as it has come. Each step goes to flash first, so a power cut costs one run.

PROVING has a line for the setup, and then one for each run, amendment or ending. Taking the lines
in order gives the same state after a power cut as before it.
"""

import json

from micropython import const

from caudal.metrology import proving
from caudal.metrology.decimals import scaled
from caudal.proving.runs import Runs
from caudal.storage import checked, flash, records
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.scheduler import Pause

    Table = dict[str, Any]
    Step = tuple[str, Any]

_MOST_VOID_RUNS = const(10)  # at one flow
_MOST_AMENDMENTS = const(30)
_RUN_MARK = b' ["run",'


class Journal:
    """`record` is the setup, which gains the amendments and the ending. Its runs stay on flash."""

    modules = proving, records  # which judging and filing use too

    def __init__(self, record: "Table") -> None:
        self.record = record
        record["ending"], record["amendments"] = None, []
        self.runs = Runs()
        self.flow_index = 0  # the first flow that still wants runs

    def add(self, *steps: "Step") -> None:
        """All of them or none."""
        stored = [(kind, self._packed(step) if kind == "run" else step) for kind, step in steps]
        flash.append(PROVING, *[checked.line_of(each) for each in stored])
        for kind, step in steps:
            self.take(kind, step)

    def _packed(self, run: "Table") -> "list[Any]":
        run["flow"] = run.get("flow", self.flow_index)
        return records.pack(run, "runs")

    def take_line(self, line: bytes) -> None:
        kind, step = checked.from_line(line)
        self.take(kind, records.unpack(step, "runs") if kind == "run" else step)

    def take(self, kind: str, step: "Any") -> None:
        record, runs = self.record, self.runs
        if kind == "run":
            self._take_run(step)
        elif kind == "amendment":
            record["amendments"].append(step)
            if step["run"] and step["kind"] != "questioned":
                runs.voids[step["run"] - 1] = step["kind"]
        flows = record["rules"]["flows"]
        index = 0 if kind == "amendment" else self.flow_index
        while index < flows and self._is_complete(index):
            index += 1
        self.flow_index = index
        voids = sum(1 for at, void in enumerate(runs.voids) if void and runs.flows[at] == index)
        if kind == "ending":
            record["ending"] = step
        elif index == flows:
            record["ending"] = "complete"
        elif voids >= _MOST_VOID_RUNS or len(record["amendments"]) >= _MOST_AMENDMENTS:
            record["ending"] = "too_many_voids"

    def rates_l_min(self) -> "dict[int, float]":
        """Of each flow that has a good run: its first one's."""
        runs = self.runs
        return {runs.flows[at]: runs.rates_l_min[at] for at in reversed(runs.good())}

    def stored_runs(
        self, flow: "int | None" = None, pause: "Pause | None" = None
    ) -> "Iterator[Table]":
        """From flash, each with what has become of it since."""
        index = 0
        for line in flash.lines(PROVING):
            if pause:
                pause()
            if line.startswith(_RUN_MARK, checked.CHECKSUM_CHARS):
                if flow in (None, self.runs.flows[index]):
                    run = records.unpack(json.loads(checked.line_body(line))[1], "runs")
                    run["void"] = self.runs.voids[index]
                    yield run
                index += 1

    def _take_run(self, run: "Table") -> None:
        runs, rules, flow = self.runs, self.record["rules"], run["flow"]
        void, rate_l_min = run["void"], float(run.get("flow_l_min") or 0)
        rates = {} if void else self.rates_l_min()
        first_l_min = rates.pop(flow, rate_l_min)
        # On the fly, a run does not even start at another flow's rate.
        if self.record["method"] != "fly" and not all(
            proving.flows_differ(rules, other, rate_l_min) for other in rates.values()
        ):
            void = "same_flow"
        elif proving.flows_differ(rules, first_l_min, rate_l_min):
            # A factor belongs to one rate. The verdict still looks at the runs that make way.
            for index in runs.good(flow):
                runs.voids[index] = "unsteady_flow"
        runs.flows.append(flow)
        runs.factor_parts.append(scaled(run.get("factor") or "0", 12))
        runs.rates_l_min.append(rate_l_min)
        runs.voids.append(void)

    def _is_complete(self, flow: int) -> bool:
        rules = self.record["rules"]
        factors = [self.runs.factor_parts[index] for index in self.runs.good(flow)]
        if len(factors) < rules["runs"]:
            return False
        return len(factors) >= rules["max_runs"] or proving.factors_repeat(self.record, factors)

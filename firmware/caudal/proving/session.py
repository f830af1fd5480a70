"""A proving from start to record. Each ended run goes to flash, so a power cut costs only one."""

from time import ticks_diff

from micropython import const

from caudal.metrology import proving
from caudal.metrology.products import liquid_of
from caudal.metrology.proving_budget import uncertainty
from caudal.proving.methods import OnTheFly, Standing
from caudal.storage import checked, flash, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream
    from caudal.proving.methods import Method

    Table = dict[str, Any]

_PROGRESS = "/proving"
_MOST_VOID_RUNS = const(10)


class Session:
    """`record` grows as the runs end; `finish` completes it."""

    def __init__(self, record: "Table") -> None:
        self.record = record
        self.method: "Method | None" = None
        self.flow_index = 0
        self._liquid = liquid_of(record["product"], record["base"])
        self._cycle_us: "int | None" = None
        record["flows"], record["ending"] = [], None
        runs, record["runs"] = record.get("runs") or [], []
        for run in runs:
            self._take(run)

    def attach(self, master: "LiquidStream", meter: "LiquidStream") -> None:
        kind = OnTheFly if self.record["method"] == "fly" else Standing
        self.method = kind(self.record, master, meter)
        for index in range(self.flow_index):
            self.method.next_flow(proving.mean(self.good_runs(index), "flow_l_min"))

    def cycle(self, now_us: int) -> None:
        if self.method and self._cycle_us is not None and not self.record["ending"]:
            self.method.cycle(now_us, ticks_diff(now_us, self._cycle_us))
        self._cycle_us = now_us

    def good_runs(self, flow_index: int) -> "list[Table]":
        return [run for run in self.record["runs"] if run["flow"] == flow_index and not run["void"]]

    def save_setup(self) -> None:
        flash.replace(_PROGRESS, _line(records.pack(self.record, records.SETUP)))

    def save_run(self, run: "Table") -> None:
        run["flow"] = self.flow_index
        flash.append(_PROGRESS, _line(records.pack(run, records.RUN)))
        self._take(run)

    def work(self) -> "Iterator[int]":
        """Work out the runs as they end, until the proving has an ending."""
        method = self.method
        while method and (method.ended or not self.record["ending"]):
            if method.ended:
                run = method.ended.pop(0).raw_data()
                if not run["void"]:
                    factors = proving.run_factors(self.record, self._liquid, run)
                    run["factor"], run["ticket_factor"] = factors
                    yield 0
                self.save_run(run)
            yield 50_000

    def finish(self) -> "Iterator[int]":
        record = self.record
        record["flows"] = []
        for index in range(record["rules"]["flows"]):
            runs = self.good_runs(index)
            # Too few runs give no figure at all, rather than one that looks final.
            if len(runs) >= record["rules"]["runs"]:
                flow = proving.judge_flow(record, runs)
                yield 0
                flow.update(uncertainty(record, self._liquid, runs))
                record["flows"].append(flow)
                yield 0
        record["result"] = proving.conclude(record)

    def _take(self, run: "Table") -> None:
        record, rules = self.record, self.record["rules"]
        record["runs"].append(run)
        runs = self.good_runs(self.flow_index)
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


def _line(values: "list[Any]") -> bytes:
    return checked.to_line(checked.compact(values).encode())


def interrupted() -> "Table | None":
    """The record of a proving that a power cut broke off. ValueError if it is damaged."""
    lines = [checked.from_line(line) for line in flash.read(_PROGRESS).split(b"\n") if line]
    if not lines:
        return None
    record = records.unpack(lines[0], records.SETUP)
    record["runs"] = [records.unpack(line, records.RUN) for line in lines[1:]]
    return record


def forget_progress() -> None:
    flash.remove(_PROGRESS)

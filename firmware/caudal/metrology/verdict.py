"""A proving's result and verdict, from its record. The rig and `caudal verify` both use it."""

from caudal.metrology.decimals import scaled
from caudal.metrology.proving import could_repeat, flows_differ, run_factors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from caudal.metrology.liquid import Liquid

    Table = dict[str, Any]
    Liquids = tuple[Liquid, Liquid | None]  # the product, and its `neighbour_of` if that is at hand
    RunsAt = Callable[[int], Iterable[Table]]  # the runs of one flow

_JUDGED = (
    "factor",
    "ticket_factor",
    "flow_l_min",
    "held_flow_l_min",
    "master_c",
    "master_kpa",
    "meter_c",
    "meter_kpa",
)
# Whole runs that were left out for their flow rate alone.
_SET_ASIDE = ("unsteady_flow", "same_flow")
# Parts of runs, whose counts are too rough for a factor and can still show a gross fault.
_BROKEN_OFF = ("unsteady_flow", "unsteady_temperature")
_GROSS_SHARE = 0.02
_LAG_US = 1_000_000  # of flow, by which one meter may trail the other as the rate changes


def judge(record: "Table", liquid: "Liquid") -> "Iterator[int]":
    """Fill in a record's `flows` and `result`. It yields 0 before a short step, 1 before a long."""
    if record.get("format", 1) == 1:
        from caudal.metrology import verdict_format_1

        yield from verdict_format_1.judge(record, liquid)
        return
    from caudal.metrology.conclusion import conclude

    def runs_at(index: int) -> "list[Table]":
        return [run for run in record["runs"] if run["flow"] == index]

    warnings: "set[str]" = set()
    record["flows"] = []
    for index in range(record["rules"]["flows"]):
        yield from judge_flow(record, (liquid, None), index, runs_at, warnings)
    yield from conclude(record, warnings)


class _Brief:
    """What is judged of a run, read as from its table, in a third of the heap."""

    def __init__(self, run: "Table") -> None:
        self._text = "|".join([run[key] or "" for key in _JUDGED]).encode()

    def __getitem__(self, key: str) -> str:
        return self._text.split(b"|")[_JUDGED.index(key)].decode()


def judge_flow(
    record: "Table", liquids: "Liquids", index: int, runs_at: "RunsAt", warnings: "set[str]"
) -> "Iterator[int]":
    """Adds one to the record's `flows`. A rig has no heap for all of `judge` at once."""
    rules = record["rules"]
    good: "list[Any]" = []
    aside: "list[list[Any]]" = []  # a list for each flow rate
    broken_off: "list[tuple[float, int, int]]" = []  # each one's factor, pulses and time
    has_stopped = False
    for run in runs_at(index):
        yield 0
        has_stopped = has_stopped or run["void"] == "meter_slow"
        if not run["void"]:
            warnings.update(run["warnings"])
            good.append(_Brief(run))
        elif run["void"] in _SET_ASIDE and run["factor"]:
            if not aside or flows_differ(
                rules, float(aside[-1][0]["flow_l_min"]), float(run["flow_l_min"])
            ):
                aside.append([])
            aside[-1].append(_Brief(run))
        elif run["void"] in _BROKEN_OFF and run["meter_pulses"] and run.get("master_correction"):
            factor = float(run_factors(record, liquids[0], run)[0])
            broken_off.append((factor, run["meter_pulses"], run["gate_us"]))
        elif run["void"] == "master_silent":
            warnings.add("master_silent")
    if aside:
        warnings.add("runs_set_aside")
    if has_stopped and record["ending"] != "complete":
        warnings.add("meter_stopped")
    # Too few runs give no figure at all, rather than one that looks final.
    if len(good) < rules["runs"]:
        return
    counted = good[-rules["runs"] :] if rules["range_pct"] else good
    # The first run that counts gives the resolution, so it is wanted whole.
    whole_runs = (run for run in runs_at(index) if not run["void"])
    for _ in range(len(good) - len(counted) + 1):
        yield 0
        counted[0] = next(whole_runs)
    del whole_runs
    yield 1
    from caudal.metrology.flow_result import add_findings, delivery, would_fail

    yield 1
    flow = delivery(record, counted)
    yield 1
    from caudal.metrology.proving_budget import uncertainty

    yield 1
    flow.update(uncertainty(record, liquids[0], counted, liquids[1]))
    yield 1
    add_findings(record, counted, flow)
    yield 1
    flow["flow"] = index
    if has_stopped or any(_has_miscounted(each, float(flow["factor"])) for each in broken_off):
        flow["failures"].append("meter_stopped")
    # What the meter did in a run that is left out, it did all the same.
    is_spoilt = not all(could_repeat(record, group, len(good)) for group in aside)
    if "error" not in flow["failures"]:
        for group in aside + _with_earlier(counted, good[: -len(counted)], flow["factor"]):
            yield 1
            is_spoilt = is_spoilt or would_fail(record, group, flow)
    if is_spoilt:
        flow["failures"].append("runs_left_out")
    for run in counted if record["meter"] else ():
        yield 0
        gap = abs(scaled(run["master_c"], 4) - scaled(run["meter_c"], 4))
        if gap > scaled(rules["temperature_gap_c"], 4):
            warnings.add("temperatures_differ")
    record["flows"].append(flow)


def _has_miscounted(broken_off: "tuple[float, int, int]", steady_factor: float) -> bool:
    factor, pulses, duration_us = broken_off
    share = abs(steady_factor / factor - 1) - 2 / pulses
    return share > _GROSS_SHARE and share * duration_us > _LAG_US


def _with_earlier(
    counted: "list[Table]", earlier: "list[Table]", factor: str
) -> "list[list[Table]]":
    """The counted runs with the earlier high ones, then with the low: neither hides the other."""
    high = [run for run in earlier if float(run["factor"]) > float(factor)]
    low = [run for run in earlier if float(run["factor"]) <= float(factor)]
    return [counted + side for side in (high, low) if side]

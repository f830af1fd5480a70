"""What the rig remembers of a meter, once its proving is filed."""

from caudal.proving.summary import finds_ratios
from caudal.storage.lookup import output_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.storage.in_force import InForce

    Table = dict[str, Any]


def remember(in_force: "InForce", record: "Table", number: int) -> "Iterator[int]":
    """For the next proving's shift, and for an as-left one. The result before stays beside it."""
    meter, result = record["meter"], record["result"]
    of = [meter["serial"], record["product"]["name"]]
    before = in_force.last_result(*of)[0]
    if before and before["number"] >= number:
        return
    output, are_ratios = output_of(meter), finds_ratios(meter)
    points = []
    if before and (before["output"], before.get("are_ratios", False)) == (output, are_ratios):
        points = before["points"]
    if result["proposal"]:
        yield 1
        from caudal.metrology.proposal import merged

        yield 1
        found = [[flow["flow_l_min"], flow["new_factor"][:8]] for flow in record["flows"]]
        points = merged(points, found)
    if before:
        before["before"] = None
    remembered = {
        "number": number,
        "time": record["finished"],
        "verdict": result["verdict"],
        "output": output,
        "are_ratios": are_ratios,
        "points": points,
        "flows_l_min": sorted([flow["flow_l_min"] for flow in record["flows"]], key=float),
        "plan": _plan(record),
        "proposal": result["proposal"],
        "mean_factor": result["mean_factor"],
        "before": before,
    }
    yield 0
    in_force.day.put("result", of, remembered)


def _plan(record: "Table") -> "Table":
    """The options that a proving as left takes over."""
    if record.get("prover"):  # which sets the volume
        return {"runs": record["rules"]["runs"], "method": "direct"}
    plan = {key: record["rules"][key] for key in ("runs", "volume_l")}
    return plan if record["method"] == "register" else dict(plan, method=record["method"])

"""A whole proving's result, from those of its flows. The headline is the worst flow."""

from caudal.metrology.decimals import divide, scaled, to_text
from caudal.metrology.flow_result import PCT_PLACES, mean_parts, nearest_point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    Table = dict[str, Any]

_FIGURES = (
    "factor ticket_factor error_pct repeatability_pct uncertainty_pct worst_flow_l_min "
    "proposal largest_step mean_factor"
)
_KEYING = ("key_factor", "new_k_factor", "new_error_pct")
_BEST_TO_WORST = ("pass", "conditional_pass", "none", "conditional_fail", "fail")
# No factor would mend the first two, and after the third none can be trusted.
_NO_PROPOSAL = ("repeatability", "meter_stopped", "master_outside_fit")


def conclude(record: "Table", warnings: "set[str]") -> "Iterator[int]":
    flows, ending = record["flows"], record["ending"]
    if ending == "complete" and not 0 < len(flows) == record["rules"]["flows"]:
        ending = "aborted"  # whatever the record claims, it lacks runs
    is_complete = ending == "complete"
    result: "Table" = {key: None for key in _FIGURES.split()}
    record["result"] = result
    if flows:
        worst = max(flows, key=_badness)
        result["worst_flow_l_min"], result["error_pct"] = worst["flow_l_min"], worst["error_pct"]
        result["factor"] = to_text(mean_parts(flows), 12)
        result["ticket_factor"] = to_text(divide(mean_parts(flows, "ticket_factor"), 10**8), 4)
        for key in ("repeatability_pct", "uncertainty_pct"):
            result[key] = max((flow[key] for flow in flows), key=float)
    yield 0
    failures = _failures(record) if is_complete else [ending]
    result["failures"], result["verdict"] = failures, "fail" if failures else "pass"
    result["statement"] = _statement(failures, worst["statement"]) if is_complete else "none"
    for flow in flows:
        flow.update({key: None for key in _KEYING})
        if is_complete:
            flow["verdict"] = "fail" if flow["failures"] else "pass"
            flow["statement"] = _statement(flow["failures"], flow["statement"])
        else:
            flow["verdict"], flow["statement"], flow["failures"] = None, "none", []
    if is_complete and record["meter"] and not any(name in failures for name in _NO_PROPOSAL):
        yield 1
        from caudal.metrology.proposal import propose

        yield 1
        result.update(propose(record))
    yield 1
    result["warnings"] = sorted(set(_warnings(record)) | warnings)


def _badness(flow: "Table") -> "tuple[int, int]":
    """By the statement on its error, and then by the share of its limit that the error takes."""
    error, limit = scaled(flow["error_pct"], PCT_PLACES), scaled(flow["limit_pct"] or "1", 6)
    return _BEST_TO_WORST.index(flow["statement"]), abs(error) * 10**6 // limit


def _statement(failures: "list[str]", of_the_error: str) -> str:
    is_error_alone = all(name in ("error", "master_outside_fit") for name in failures)
    return of_the_error if is_error_alone else "fail"


def _failures(record: "Table") -> "list[str]":
    failures = {failure for flow in record["flows"] for failure in flow["failures"]}
    if record["meter"] and record["meter"]["water"]:
        from caudal.metrology.water_limits import fails_same_sign_rule

        rated = [flow for flow in record["flows"] if flow["limit_pct"]]
        errors, limits = (
            [float(each[key]) for each in rated] for key in ("error_pct", "limit_pct")
        )
        if fails_same_sign_rule(errors, limits):
            failures.add("same_sign")
    return sorted(failures)


def _warnings(record: "Table") -> "Iterator[str]":
    rules, meter, flows, job = record["rules"], record["meter"], record["flows"], record["job"]
    for flow in flows:
        if flow["limit_pct"]:
            allowed_pct = float(flow["limit_pct"]) / float(rules["uncertainty_ratio"])
            scatter_pct = float(flow["budget"]["repeatability"]) * flow["runs"] ** 0.5
            if float(flow["uncertainty_pct"]) > allowed_pct:
                yield "uncertainty_large"
            if meter["water"] and scatter_pct > allowed_pct:
                yield "scatter_large"
    for name in record["assumed"]:
        yield name + "_assumed"
    step = record["result"]["largest_step"]
    if step and not meter["water"] and scaled(step, 12) > scaled(rules["step_limit"], 12):
        yield "factor_step"
    proved = [[flow["flow_l_min"]] for flow in flows]
    if record["follows"] and not all(nearest_point(proved, at) for at in record["planned_l_min"]):
        yield "flows_not_repeated"
    if any(each["kind"] != "questioned" for each in record["amendments"]):
        yield "amended"
    for name in ("thermometer", "net_volume"):
        if job and job[name] and not job[name]["within"]:
            yield "rack_" + name
    yield from _date_warnings(record)


def _date_warnings(record: "Table") -> "Iterator[str]":
    started, product = record["started"], record["product"]
    if product["observed"] and (product["observed"]["time"] or "")[:10] != (started or "")[:10]:
        yield "density_old"
    prover = record.get("prover")
    if prover and prover["due"] and (started or "")[:10] > prover["due"]:
        yield "prover_overdue"
    if prover or not record["meter"]:
        return
    calibrated = product["factor"]["calibrated"]
    if not (calibrated and started):
        yield "master_date_unknown"
    elif calibrated > started:
        yield "master_date_future"
    elif _days(started, 0) > _days(calibrated, record["rules"]["recalibrate_months"]):
        yield "master_overdue"


def _days(date: str, months_later: int) -> int:
    """A number that orders dates."""
    return (int(date[:4]) * 12 + int(date[5:7]) + months_later) * 31 + int(date[8:10])

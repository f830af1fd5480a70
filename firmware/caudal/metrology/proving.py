"""A proving's factors and verdict, from its record. The rig and `caudal verify` both use it.

A record's reals are decimal text. Ratios are worked as integers in parts of 10¹².
"""

from caudal.metrology.decimals import PARTS, divide, ratio, scaled, to_parts, to_text
from caudal.metrology.factor import MeterFactor
from caudal.metrology.limits import LIMITS_PCT
from caudal.metrology.liquid import compound
from caudal.metrology.water_limits import WaterMeter, fails_same_sign_rule, is_within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.metrology.liquid import Liquid

    Table = dict[str, Any]

# API MPMS 4.8: the range, in hundredths of a percent, that 3 to 11 runs may span.
_RANGES = (2, 3, 5, 6, 8, 9, 10, 12, 13)
_TICKET = 10**5
_PCT_PLACES = 10  # a ratio in parts, read as a percentage


def allowed_range_parts(runs: int) -> int:
    return (_RANGES[runs - 3] if runs < 12 else runs + 2) * PARTS // 10_000


def _corrections(liquid: "Liquid", run: "Table", side: str) -> "tuple[float, float]":
    return liquid.corrections(float(run[side + "_c"]), float(run[side + "_kpa"]))


def _plane_less_one(record: "Table", run: "Table") -> float:
    plane = MeterFactor(record["product"]["factor"] or {})
    return plane.less_one(float(run["held_flow_l_min"]), float(run["master_c"]))


def correction_at_means(record: "Table", liquid: "Liquid", run: "Table") -> str:
    """The master's f·CTL·CPL at a run's mean conditions, to hold against the rig's own sum."""
    ctpl = compound(*_corrections(liquid, run, "master"))
    return to_text(to_parts(compound(_plane_less_one(record, run), ctpl)), 12)


def indicated_pl(record: "Table", run: "Table") -> "tuple[int, int]":
    """What the master and the meter (or the tank) indicated, in picolitres."""
    pulses, litres = ratio(record["master"]["k_factor"])
    # Double chronometry: whole master pulses, scaled from their own time to the gate's.
    master = divide(
        run["master_pulses"] * run["gate_us"] * litres * PARTS, run["master_us"] * pulses
    )
    if run["end_l"] is not None:
        return master, scaled(run["end_l"], 12) - scaled(run["start_l"], 12)
    pulses, litres = ratio(record["meter"]["k_factor"])
    return master, divide(run["meter_pulses"] * litres * PARTS, pulses)


def run_factors(record: "Table", liquid: "Liquid", run: "Table") -> "tuple[str, str]":
    """A run's factor: unrounded, and as a ticket has it, from factors rounded to 5 places."""
    master, meter = indicated_pl(record, run)
    at_master, at_meter = _corrections(liquid, run, "master"), _corrections(liquid, run, "meter")
    meter_ctpl = to_parts(compound(*at_meter))
    master_ticket, meter_ticket = master * _ticket(*at_master), meter * _ticket(*at_meter)
    if record["method"] == "tank":  # the tank is the reference, and the master is under test
        factor = divide(meter * meter_ctpl * PARTS, master * to_parts(compound(*at_master)))
        ticket = divide(meter_ticket * _TICKET, master_ticket)
    else:
        factor = divide(master * scaled(run["master_correction"], 12) * PARTS, meter * meter_ctpl)
        ticket = divide(master_ticket * _ticket(_plane_less_one(record, run)), meter_ticket)
    return to_text(factor, 12), to_text(ticket, 5)


def _ticket(*less_ones: float) -> int:
    product = 1
    for less_one in less_ones:
        product *= divide(to_parts(less_one), PARTS // _TICKET)
    return product


def mean(runs: "list[Table]", key: str) -> float:
    return sum(float(run[key]) for run in runs) / len(runs)


def _mean_parts(tables: "list[Table]", key: str = "factor") -> int:
    return divide(sum(scaled(table[key], 12) for table in tables), len(tables))


def _error_pct(factor_parts: int) -> str:
    return to_text(divide((PARTS - factor_parts) * PARTS, factor_parts), _PCT_PLACES)


def _water_meter(record: "Table") -> "WaterMeter | None":
    rating = record["meter"] and record["meter"]["water"]
    if not rating:
        return None
    return WaterMeter(
        *(rating[key] for key in ("accuracy_class", "q3_m3_h", "ratio", "in_service"))
    )


def _limit_pct(record: "Table", runs: "list[Table]") -> "str | None":
    water_meter = _water_meter(record)
    if water_meter:
        flow_l_h = 60 * mean(runs, "flow_l_min") * (1 + _plane_less_one(record, runs[0]))
        limit = water_meter.limit_pct(flow_l_h, mean(runs, "meter_c"))
        return None if limit is None else "%d" % limit
    name: str = record["rules"]["limit"]
    return None if record["method"] == "tank" else LIMITS_PCT.get(name, name)


def repeats(record: "Table", runs: "list[Table]") -> bool:
    """The table is for petroleum meters. A water meter's scatter only earns a warning."""
    if len(runs) < 3 or _water_meter(record):
        return True
    return _spread_parts(runs) <= allowed_range_parts(len(runs))


def _spread_parts(runs: "list[Table]") -> int:
    factors = [scaled(run["factor"], 12) for run in runs]
    return divide((max(factors) - min(factors)) * PARTS, min(factors))


def judge_flow(record: "Table", runs: "list[Table]") -> "Table":
    """The result at one flow rate, from its good runs, less its uncertainty."""
    factor = _mean_parts(runs)
    error_pct, limit_pct = _error_pct(factor), _limit_pct(record, runs)
    failures = [] if repeats(record, runs) else ["repeatability"]
    if limit_pct and not is_within(float(error_pct), float(limit_pct)):
        failures.append("error")
    if not limit_pct and _water_meter(record):
        failures.append("flow_not_rated")
    previous = _previous_parts(record, runs)
    if previous and abs(factor - previous) > scaled(record["rules"]["shift_limit"], 12):
        failures.append("shift")
    return {
        "runs": len(runs),
        "flow_l_min": "%.2f" % mean(runs, "flow_l_min"),
        "factor": to_text(factor, 12),
        "ticket_factor": to_text(divide(_mean_parts(runs, "ticket_factor"), 10**8), 4),
        "error_pct": error_pct,
        "limit_pct": limit_pct,
        "repeatability_pct": to_text(_spread_parts(runs), _PCT_PLACES),
        "shift": to_text(divide(factor - previous, 10**6), 6) if previous else None,
        "failures": failures,
    }


def _previous_parts(record: "Table", runs: "list[Table]") -> "int | None":
    if record["method"] != "tank":
        return record["meter"]["factor"] and scaled(record["meter"]["factor"], 12)
    if not record["product"]["factor"]:
        return None
    return to_parts(sum(_plane_less_one(record, run) for run in runs) / len(runs))


def conclude(record: "Table") -> "Table":
    """The whole proving's result, from the record's runs and `flows`."""
    flows = record["flows"]
    failures = {failure for flow in flows for failure in flow["failures"]}
    if record["ending"] != "complete":
        failures.add(record["ending"])
    judged = [flow for flow in flows if flow["limit_pct"]]
    errors, limits = ([float(flow[key]) for flow in judged] for key in ("error_pct", "limit_pct"))
    if _water_meter(record) and fails_same_sign_rule(errors, limits):
        failures.add("same_sign")
    result: "Table" = {
        "verdict": "fail" if failures else "pass",
        "failures": sorted(failures),
        "warnings": _warnings(record, judged),
    }
    for key in ("factor", "ticket_factor", "error_pct", "repeatability_pct", "uncertainty_pct"):
        result[key] = None
    if flows:
        factor = _mean_parts(flows)
        result["factor"], result["error_pct"] = to_text(factor, 12), _error_pct(factor)
        result["ticket_factor"] = to_text(divide(_mean_parts(flows, "ticket_factor"), 10**8), 4)
        for key in ("repeatability_pct", "uncertainty_pct"):
            result[key] = max((flow[key] for flow in flows), key=float)
    return result


def _warnings(record: "Table", judged: "list[Table]") -> "list[str]":
    warnings = {name for run in record["runs"] if not run["void"] for name in run["warnings"]}
    rules, is_water = record["rules"], _water_meter(record)
    for flow in judged:
        allowed_pct = float(flow["limit_pct"]) / float(rules["uncertainty_ratio"])
        if float(flow["uncertainty_pct"]) > allowed_pct:
            warnings.add("uncertainty_large")
        if is_water and float(flow["budget"]["repeatability"]) * flow["runs"] ** 0.5 > allowed_pct:
            warnings.add("scatter_large")
    if not record["temperatures_measured"]:
        warnings.add("temperature_assumed")
    calibrated = (record["product"]["factor"] or {}).get("calibrated")
    if record["method"] != "tank":
        if not (calibrated and record["started"]):
            warnings.add("master_date_unknown")
        elif _days(record["started"], 0) > _days(calibrated, rules["recalibrate_months"]):
            warnings.add("master_overdue")
    return sorted(warnings)


def _days(date: str, months_later: int) -> int:
    """A number that orders dates."""
    return (int(date[:4]) * 12 + int(date[5:7]) + months_later) * 31 + int(date[8:10])

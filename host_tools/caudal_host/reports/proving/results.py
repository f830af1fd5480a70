"""One proving's result: its verdict, each flow rate's error, and the factors to key in."""

from decimal import Decimal

from caudal_host.records.entries import Table
from caudal_host.records.factor_table import factor_table, multiplies_preset
from caudal_host.reports.blocks import NOTHING, Cell, Grid, Mark, Tone, Verdict, filled
from caudal_host.words import proving_text
from caudal_host.words.proving_text import is_finished, number, statement_of, term
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_TONES: dict[str, Tone] = {
    "pass": "pass",
    "conditional_pass": "caution",
    "conditional_fail": "fail",
    "fail": "fail",
    "none": "neutral",
}


def fixed(
    words: Wording, value: Decimal | str | float | None, places: int, signed: bool = False
) -> str:
    return NOTHING if value is None else words.fixed(number(value), places, signed)


def stage(record: Table, words: Wording) -> str:
    """Such as "As left, proving 2"."""
    name = "stage_left" if record.get("adjusted") else "stage_found"
    return words(name if record["meter"] else "proving_number", number=record["number"])


def mark(statement: str, words: Wording) -> Mark:
    return Mark(words(f"statement_{statement}"), _TONES[statement])


def verdict(record: Table, withdrawal: Table | None, words: Wording) -> Verdict:
    outcome = mark(statement_of(record), words)
    reasons = _reasons(record, words)
    if withdrawal:
        reasons = [words("was_stated", statement=outcome.text), *reasons]
        outcome = Mark(words("withdrawn"), "fail")
    return Verdict(stage(record, words), outcome, _headline(record, words), reasons)


def worst_flow(record: Table) -> Table:
    """Of a finished proving. Format 1 names none, so it is the one with the largest error."""
    result, flows = record["result"], record["flows"]
    named = result.get("worst_flow_l_min"), result["error_pct"]
    largest: Table = max(flows, key=lambda flow: abs(number(flow["error_pct"])))
    return next((f for f in flows if (f["flow_l_min"], f["error_pct"]) == named), largest)


def withdrawal_text(number: int, withdrawal: Table, words: Wording) -> str:
    time = proving_text.time_text(withdrawal["time"], words)
    return words("withdrawn_note", number=number, time=time, reason=withdrawal["reason"])


def flow_grid(record: Table, is_withdrawn: bool, words: Wording) -> Grid:
    """A row for each flow rate, and for each point of the preset that stays as it is."""
    points, units = factor_table(record, is_withdrawn), Units.of(record["rig"], words)
    rows: list[list[Cell]] = []
    for point in points:
        flow, factor = point.flow, point.factor
        keyed = flow if flow and factor else {}
        rows.append(
            [
                units.flow(point.flow_l_min),
                *(_found(record, flow, is_withdrawn, words) if flow else _kept(factor, words)),
                Mark(words.fixed(factor, 4)) if factor else NOTHING,
                units.proposed_k(k_factor) if (k_factor := keyed.get("new_k_factor")) else NOTHING,
                fixed(words, keyed.get("new_error_pct"), 3, signed=True),
                fixed(words, point.step, 4, signed=True),
            ]
        )
    keys = ["flow_axis", "error_pct", "u_pct", "limit_pct", "verdict", _factor_heading(record)]
    keys += [
        "multiply_by" if multiplies_preset(record) else "new_factor",
        "as_k",
        "as_error",
        "step",
    ]
    caption = stage(record, words) + (f" · {words('withdrawn').upper()}" if is_withdrawn else "")
    notes = list(filter(None, _notes(record, any(point.factor for point in points), words)))
    headings = [units.label(words(key)) for key in keys]
    headings[keys.index("as_k")] += " " + units.symbol("/L")
    return Grid(caption, *filled(headings, rows), notes=notes)


def output_text(record: Table, words: Wording) -> str | None:
    output = proving_text.output_of(record)
    if not output:
        return None
    base = Units.of(record["rig"], words).base(record["base"])
    compensation = words(f"compensated_{record['meter']['compensated']}", base=base)
    return f"{words(f'output_{output}')}, {compensation}"


def decision_text(record: Table, words: Wording) -> str | None:
    decision = record["rules"].get("decision", "simple")
    return words(f"decision_{decision}") if record["meter"] else None


def warnings(record: Table, words: Wording) -> list[str]:
    """With the one that the rig does not raise: that it knew no factor in use."""
    meter = record["meter"] or {}
    said = [term(name, words, record["method"]) for name in record["result"]["warnings"]]
    if record["format"] > 1 and meter and not (meter["factors"] or meter["water"]):
        said.insert(0, words("no_factor_applied" if meter["factor_applied"] else "no_factor_raw"))
    return said


def _factor_heading(record: Table) -> str:
    if not record["meter"]:
        return "master_factor"
    return "factor_in_use" if record["format"] > 1 else "meter_factor"


def _found(record: Table, flow: Table, is_withdrawn: bool, words: Wording) -> list[Cell]:
    statement = flow.get("statement") or ("fail" if flow["failures"] else "pass")
    said = mark(statement, words)
    if _factor_heading(record) != "factor_in_use":
        # A master's is the one that its error and its fit come from.
        factor = fixed(words, flow["factor" if record["format"] > 1 else "ticket_factor"], 4)
    elif record["meter"]["factors"]:
        factor = fixed(words, flow["factor_in_use"], 4)
    else:
        factor = words("not_given")
    return [
        *proving_text.error_and_uncertainty(flow, words),
        "±" + words.plain(number(flow["limit_pct"])) if flow["limit_pct"] else NOTHING,
        NOTHING if not is_finished(record) else f"({said})" if is_withdrawn else said,
        factor,
    ]


def _kept(factor: Decimal | None, words: Wording) -> list[Cell]:
    return [NOTHING, NOTHING, NOTHING, words("not_proved"), fixed(words, factor, 4)]


def _notes(record: Table, has_proposal: bool, words: Wording) -> list[str | None]:
    result, rules, done = record["result"], record["rules"], len(record["flows"])
    notes: list[str | None] = []
    if adjusted := record.get("adjusted"):
        declared = f"adjusted_{adjusted}" if record["follows"] else "adjusted_alone"
        notes.append(words(declared, number=record["follows"]))
    if not done:
        return [*notes, words("no_result", runs=rules["runs"])]
    if done < rules["flows"]:
        notes.append(words("some_flows", done=done, wanted=rules["flows"]))
    if record["format"] == 1 or not record["meter"]:
        return [*notes, words("format_1_note" if record["meter"] else "tank_note")]
    if not has_proposal:
        return [*notes, words("no_proposal")]
    limit = words.plain(number(rules["step_limit"]))
    if statement_of(record) == "pass":
        notes.append(words("need_not_adjust"))
    if result["largest_step"]:
        notes.append(
            words("largest_step", step=fixed(words, result["largest_step"], 4), limit=limit)
        )
    if result["mean_factor"]:
        notes.append(words("mean_offered", factor=fixed(words, result["mean_factor"], 4)))
    elif done > 1:
        notes.append(words("mean_refused"))
    return notes


def _headline(record: Table, words: Wording) -> str:
    result, flows = record["result"], record["flows"]
    if not (flows and is_finished(record)):
        return ""
    if record["format"] == 1:
        error, uncertainty = proving_text.error_and_uncertainty(
            result if flows[1:] else flows[0], words
        )
        figures = {"factor": fixed(words, result["ticket_factor"], 4), "error": error}
        key = "headline_format_1_mean" if flows[1:] else "headline_format_1"
        return words(key, uncertainty=uncertainty, **figures)
    worst = worst_flow(record)
    error, uncertainty = proving_text.error_and_uncertainty(worst, words)
    at = Units.of(record["rig"], words).flow_amount(worst["flow_l_min"])
    key = "headline_worst" if flows[1:] else "headline"
    return words(key, error=error, uncertainty=uncertainty, flow=at, flows=len(flows))


def _reasons(record: Table, words: Wording) -> list[str]:
    """With several flow rates, each failure names those that have it."""
    flows = sorted(record["flows"], key=lambda flow: float(flow["flow_l_min"]))
    if not is_finished(record):
        return [term(record["ending"], words), words("says_nothing")]
    reasons, units = [], Units.of(record["rig"], words)
    for name in record["result"]["failures"]:
        failed = [flow for flow in flows if name in flow["failures"]]
        if not failed:
            reasons.append(term(name, words))
        groups: dict[str, list[str]] = {}
        for flow in failed:
            text = term(_kind_of_error(record, flow) if name == "error" else name, words)
            groups.setdefault(text, []).append(units.flow(flow["flow_l_min"]))
        for text, (*others, last) in groups.items():
            at = words("listed", others="; ".join(others), last=last) if others else last
            is_everywhere = len(others) + 1 == len(flows)
            where = words("every_flow") if is_everywhere else units.with_symbol(at, "L/min")
            reasons.append(f"{text[:-1]} ({where})." if flows[1:] else text)
    if statement_of(record) == "conditional_pass":
        return [words("passed_conditionally")]
    return reasons or [words("passed" if record["meter"] else "passed_tank")]


def _kind_of_error(record: Table, flow: Table) -> str:
    """A guarded rule fails an error that is within its limit, and the words must not deny that."""
    if record["format"] == 1:
        return "error"
    if abs(number(flow["error_pct"])) <= number(flow["limit_pct"]):
        return "error_guarded"
    return "error_conditional" if flow["statement"] == "conditional_fail" else "error"

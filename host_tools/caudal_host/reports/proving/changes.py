"""Everything that could have turned a fail into a pass: what was left out, changed or withdrawn."""

from collections.abc import Iterator
from typing import Any

from caudal_host.records.entries import Table
from caudal_host.records.series import Series
from caudal_host.reports.blocks import NOTHING, Grid, Notice, filled
from caudal_host.reports.proving import results
from caudal_host.reports.proving.runs import error_pct, labelled_runs, uncounted
from caudal_host.words.proving_text import term, time_text
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording


def standing(series: Series, words: Wording) -> Iterator[Notice]:
    """What a reader must know before the verdict."""
    withdrawn = [
        results.withdrawal_text(number, withdrawal, words)
        for number in series.numbers
        if (withdrawal := series.withdrawal(number))
    ]
    if withdrawn:
        yield Notice(words("withdrawn").upper(), withdrawn, "fail")
    absent = [words("found_absent", number=each) for each in series.absent_as_found]
    absent += [
        words("left_absent", time=time_text(event["time"], words))
        for event in series.absent_as_left
    ]
    if not series.trail_end:
        absent.append(words("trail_absent"))
    if absent:
        yield Notice(words("not_at_hand"), absent)


def other_provings(series: Series, words: Wording) -> Iterator[Notice]:
    """Those that this one takes the place of, whether or not they were withdrawn."""
    replaced = {each.get("replaces"): each["number"] for each in reversed(series.records)}
    numbers = {each["number"] for each in series.others_that_day} | set(filter(None, replaced))
    lines = []
    for number in sorted(numbers):
        record, withdrawal = series.archive.records.get(number), series.withdrawal(number)
        if number in replaced:
            said = [words("replaces", number=replaced[number], replaced=number)]
        else:
            said = [words("earlier_that_day", number=number)]
        if record:
            verdict = results.verdict(record, None, words)
            said += [f"{verdict.outcome}.", verdict.headline, *verdict.reasons]
        else:
            said.append(words("record_absent"))
        if withdrawal:
            said.append(words("withdrawn_because", reason=withdrawal["reason"]))
        lines.append(" ".join(filter(None, said)))
    lines += _doubtful_baselines(series, numbers, words)
    if lines:
        yield Notice(words("other_provings"), lines)


def _doubtful_baselines(series: Series, listed: set[int], words: Wording) -> Iterator[str]:
    """A meter that failed by its shift passes the next proving, which is compared with it."""
    for record in series.records:
        if record.get("adjusted") or not (previous := record.get("previous")):
            continue
        named = {"number": record["number"], "previous": previous["number"]}
        earlier = series.archive.records.get(previous["number"])
        if withdrawal := series.withdrawal(previous["number"]):
            because = words("withdrawn_because", reason=withdrawal["reason"])
            yield f"{words('shift_from_withdrawn', **named)} {because}"
        elif earlier and earlier["result"]["verdict"] == "fail" and earlier["number"] not in listed:
            yield words("shift_from_failed", time=time_text(earlier["finished"], words), **named)


def left_out(record: Table, words: Wording) -> Grid:
    by_hand = {each["run"]: each for each in record.get("amendments") or ()}
    early, rows, units = uncounted(record), [], Units.of(record["rig"], words)
    for index, (label, run) in enumerate(labelled_runs(record, words)):
        if not (run["void"] or index in early):
            continue
        reason = term(run["void"] or "not_last", words, record["method"])
        if run["void"] == "voided":
            given = by_hand[index + 1]
            time = time_text(given["time"], words)
            reason += " " + words("reason_given", time=time, reason=given["reason"])
        rows.append(
            [
                label,
                units.flow(run["flow_l_min"]) if run["flow_l_min"] else NOTHING,
                results.fixed(words, run["factor"], 6),
                results.fixed(words, run["factor"] and error_pct(record, run), 3, signed=True),
                reason,
            ]
        )
    keys = "run", "flow_axis", "factor", "error_pct", "reason"
    headings = [units.label(words(key)) for key in keys]
    caption = f"{results.stage(record, words)}: {words('left_out')}"
    return Grid(caption, *filled(headings, rows), ends_in_text=True)


def amendments(record: Table, words: Wording) -> Grid:
    labels = dict(enumerate((label for label, _ in labelled_runs(record, words)), 1))
    rows = [
        [
            time_text(each["time"], words),
            labels.get(each["run"], NOTHING),
            _amendment(record, each, words),
        ]
        for each in record.get("amendments") or ()
        if each["kind"] != "voided"  # those stand with the runs that do not count
    ]
    headings = [words(key) for key in ("time", "run", "what_happened")]
    caption = f"{results.stage(record, words)}: {words('amendments')}"
    return Grid(caption, *filled(headings, rows), ends_in_text=True)


def entries(series: Series, words: Wording) -> Grid:
    rows, units = [], Units.of(series.records[-1]["rig"], words)
    for event in series.entries:
        kind, details = event["event"], event["details"]
        name = words(f"event_{kind}", name=_entry_name(kind, details, words))
        old, new = (_entry(kind, details["of"], details[key], units) for key in ("old", "new"))
        rows.append([time_text(event["time"], words), f"{name}: {old} → {new}"])
    return Grid(words("entries"), [words("time"), words("what_happened")], rows, ends_in_text=True)


def _amendment(record: Table, amendment: Table, words: Wording) -> str:
    key, units = str(amendment["key"]), Units.of(record["rig"], words)
    if record.get("prover"):
        name = Wording("prover", words.language)(key)
    elif record["meter"]:
        name = words(key)
    else:
        name = words(
            {"end_l": "tank_l", "meter_c": "tank_c", "meter_kpa": "tank_kpa"}.get(key, key)
        )
    unit = name.rpartition(", ")[2]

    def typed(reading: str | None) -> str:
        return units.typed(reading, unit) if reading else ""

    text = words(
        f"amendment_{amendment['kind']}",
        reading=units.label(name),
        old=typed(amendment["old"]),
        new=typed(amendment["new"]),
    )
    runs = record["runs"][amendment["run"] - 1 :] if amendment["kind"] == "questioned" else []
    if runs and (entered := (runs[0].get("at_prover") or runs[0]).get(key)):
        text += " " + words("then_entered", reading=typed(entered))
    return text


def _entry_name(kind: str, details: Table, words: Wording) -> str:
    return words(f"detail_{details['of'][0]}") if kind == "detail" else ", ".join(details["of"])


def _entry(kind: str, of: list[str], value: Any, units: Units) -> str:
    """An entry's old value is bare, and its new one comes in a table with its circumstances."""
    words = units.words
    for key in ("value", "factors", "base_density_kg_m3"):
        value = value[key] if isinstance(value, dict) and key in value else value
    if not value:
        return NOTHING
    if kind == "density":
        return units.with_symbol(units.reading(value, "kg/m³", 2), "kg/m³")
    if kind == "factors_keyed":
        return "; ".join(
            words.localised(factor) + (f" ({units.flow_amount(at)})" if float(at) else "")
            for at, factor in value
        )
    if kind == "meter_added":
        k_factor, factor = value.get("k_factor"), value.get("factor")
        said = (
            k_factor and f"K {units.given(k_factor, '/L')}",
            factor and f"{words('factor')} {words.localised(factor)}",
        )
        return "; ".join(filter(None, said)) or words("output_register")
    if isinstance(value, dict):
        outcome = words("within" if value["within"] else "outside").lower()
        unit = "°C" if of == ["thermometer"] else "L"
        return f"{units.with_symbol(units.typed(value['rack'], unit), unit)} ({outcome})"
    return str(value)

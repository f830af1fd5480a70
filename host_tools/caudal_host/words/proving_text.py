"""A proving's outcome in words, for the terminal and the certificate alike.

A `record` is one of either format, with its reals as decimal text.
"""

from decimal import Decimal
from typing import Any

from caudal_host.words.messages import tr
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording, places_for

Table = dict[str, Any]

# The job's details that are free text.
DETAILS = ("technician", "witness", "seals_off", "seals_on", "totaliser", "remarks")
STEADY_METHODS = ("fly", "prover", "direct")  # in the others, the flow is stopped for each run
_READING_UNITS = {"l": "L", "c": "°C", "kpa": "kPa"}


def number(value: Decimal | str | float) -> Decimal:
    return Decimal(str(value))


def term(name: str, words: Wording, method: str | None = None) -> str:
    """A failure, a warning or the reason for a void run. A newer rig's new one keeps its name."""
    side, _, fault = name.partition("_")
    if (method, side) in (("prover", "meter"), ("direct", "master")):
        side = "prover"  # which has the absent meter's sensors, and so its alarms
    try:
        return words(f"is_{name}")
    except KeyError:
        pass
    try:
        return words(f"fault_{fault}", side=words(f"of_{side}"))
    except KeyError:
        return f"{name}."


def heading(progress: Table, words: Wording) -> str:
    name = words("proving_number", number=progress["number"]) if "number" in progress else None
    method = words(f"method_{progress['method']}")
    text = f"{name or words('proving')}: {progress['meter']}, {progress['product']}. {method}."
    follows = progress.get("follows")
    return f"{text} {words('follows_line', number=follows)}" if follows else text


def place(progress: Table, words: Wording) -> str:
    """Which flow and which run a proving under way has come to."""
    wanted, due = progress["wanted"], progress.get("due_l_min")
    run = 1 + sum(each["flow"] == progress["flow"] for each in progress["runs"])
    key = "place" if run <= wanted["runs"] else "place_extra"
    parts = [words(key, run=run, runs=wanted["runs"], most=wanted["max_runs"])]
    if wanted["flows"] > 1 or due:
        at = {"flow": progress["flow"] + 1, "flows": wanted["flows"]}
        at["due"] = due and _units(progress, words).flow_amount(due)
        parts.insert(0, words("place_due" if due else "place_flow", **at))
    return ". ".join(parts)


def instruction(progress: Table, words: Wording) -> str:
    """What the rig is doing, or wants of the operator."""
    must_stop = progress["state"] == "running" and progress["method"] not in STEADY_METHODS
    return words("state_deliver" if must_stop else f"state_{progress['state']}")


def question(progress: Table, words: Wording) -> tuple[str, str | None]:
    """The label of the reading that the rig asks for, in its units, and the stored unit."""
    asks = progress["asks"]
    key = "ask_tank_l" if (progress["method"], asks) == ("tank", "end_l") else f"ask_{asks}"
    return _units(progress, words).label(words(key)), reading_unit(asks)


def reading_unit(key: str | None) -> str | None:
    """As it is stored. A tank's scale has none."""
    return None if key in (None, "empty_l") else _READING_UNITS.get(str(key).rpartition("_")[2])


def _units(progress: Table, words: Wording) -> Units:
    return Units(words, progress.get("us_volume"), " ")


def run_line(index: int, run: Table, progress: Table, words: Wording) -> str:
    several = any(each["flow"] for each in progress["runs"])
    return words(
        "run_at_flow_line" if several else "run_line",
        run=index,
        flow=run["flow"] + 1,
        factor=words.fixed(run["factor"], 6),
    )


def statement_of(record: Table) -> str:
    """Format 1 stores none. A proving that did not finish says nothing of the meter."""
    result = record["result"]
    return str(result.get("statement", result["verdict"] if is_finished(record) else "none"))


def is_finished(record: Table) -> bool:
    return bool(record["ending"] == "complete")


def output_of(record: Table) -> str | None:
    """What was compared with the master: `raw` or `applied` pulses, or a `register`."""
    meter = record["meter"]
    if not meter or "factor_applied" not in meter:
        return None
    if record["method"] == "register":
        return "register" if meter["factor_applied"] else "raw_register"
    return "applied" if meter["factor_applied"] else "raw"


def time_text(time: str | None, words: Wording) -> str:
    return time.replace("T", " ") if time else words("no_clock")


def places_over(value: str, limit: str | float | None, places: int) -> int:
    """A figure that is over its limit must not be rounded on to it."""
    size = abs(number(value))
    while limit and size > number(limit) >= round(size, places):
        places += 1
    return places


def error_and_uncertainty(flow: Table, words: Wording) -> tuple[str, str]:
    """In percent, both to the places of the uncertainty."""
    uncertainty = number(flow["uncertainty_pct"])
    places = max(places_for(uncertainty), 2)
    error_places = places_over(flow["error_pct"], flow.get("limit_pct"), places)
    error = words.fixed(number(flow["error_pct"]), error_places, signed=True)
    return error, words.fixed(uncertainty, places)


def verdict_word(verdict: str) -> str:
    return {"pass": tr("pass"), "fail": tr("fail")}.get(verdict, verdict)

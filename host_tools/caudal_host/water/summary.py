"""A result in words and rounded figures, the same for the terminal and the report."""

from collections.abc import Sequence
from decimal import Decimal

from caudal_host.water.bench import Bench
from caudal_host.water.judge import MeterResult, Point
from caudal_host.water.plan import PlannedPoint, rounded_up
from caudal_host.water.runs import Run
from caudal_host.words.wording import Wording, places_for

NO_VALUE = "–"
_BUDGETS_ACROSS = 6
Rows = tuple[list[str], list[list[str]]]  # the headings, and the rows under them


def flow_text(flow_l_h: float, words: Wording) -> str:
    return words.plain(round(flow_l_h, max(0, places_for(flow_l_h, 4))))


def point_name(point: Point, meter: MeterResult, words: Wording) -> str:
    """Its flow, and its temperature too if the meter was tested at more than one."""
    name = f"{flow_text(point.flow_l_h, words)} L/h"
    if meter.flows_tell_points_apart:
        return name
    return f"{name} ({words.fixed(point.temperature_c, 1)} °C)"


def lines_text(runs: Sequence[Run]) -> str:
    return ", ".join(str(run.line) for run in runs)


def rated_names(bench: Bench) -> dict[str, str]:
    """What this meter's marks call the flows that bound its zones."""
    least, transition, _, most = bench.meter.named_flows_l_h
    return {"least": least, "transition": transition, "most": most}


def error_places(point: Point) -> int:
    """Those of the uncertainty, or more if an error over its limit would seem to equal it."""
    places = max(1, places_for(point.budget.expanded_pct))
    over_pct = [point.error_pct] * point.is_over + [float(run.error_pct) for run in point.runs_over]
    while any(round(abs(error_pct), places) <= point.nearest_limit_pct for error_pct in over_pct):
        places += 1
    return places


def rating_text(bench: Bench, words: Wording) -> str:
    meter = bench.meter
    flows = [f"{name} {flow_text(flow, words)}" for name, flow in meter.named_flows_l_h.items()]
    marks = "; ".join(flows) + " L/h"
    if meter.ratio and not (meter.q1_l_h or meter.q2_l_h or meter.q4_l_h):
        marks = f"Q3 {words.plain(meter.q3_m3_h)} m³/h, R{words.plain(meter.ratio)}"
    return words(
        "rating_summary",
        accuracy_class=meter.accuracy_class,
        marks=marks,
        condition=words("in_service" if meter.in_service else "new"),
    )


def statement_text(meter: MeterResult, words: Wording) -> str:
    return words(f"statement_{meter.statement}")


def reasons(meter: MeterResult, bench: Bench, words: Wording) -> list[str]:
    """The grounds of the verdict."""
    sentences = [_reason(point, meter, bench, words) for point in meter.points if point.would_fail]
    if meter.fails_same_sign:
        sentences.append(words("same_sign"))
    if meter.statement == "none":
        sentences.append(words("check_rating"))
    return [words("within_limits")] * meter.passed + sentences


def _reason(point: Point, meter: MeterResult, bench: Bench, words: Wording) -> str:
    kind = "over_limit" if point.is_over else "runs_fail"
    return words(
        "over_beyond_rating" if point.limit_pct is None else kind,
        point=point_name(point, meter, words),
        error=words.fixed(point.error_pct, error_places(point), signed=True),
        limit=words.plain(point.nearest_limit_pct),
        lines=lines_text(point.runs_over),
        **rated_names(bench),
    )


def point_rows(meter: MeterResult, words: Wording) -> Rows:
    keys = ("flow", "temperature", "run_count", "mean_error", "scatter", "uncertainty", "limit")
    rows = [
        [
            flow_text(point.flow_l_h, words),
            words.fixed(point.temperature_c, 1),
            str(len(point.runs)),
            words.fixed(point.error_pct, error_places(point), signed=True),
            NO_VALUE if point.scatter_pct is None else words.significant(point.scatter_pct),
            words.significant(point.budget.expanded_pct),
            NO_VALUE if point.limit_pct is None else f"±{words.plain(point.limit_pct)}",
            words(point.verdict),
        ]
        for point in meter.points
    ]
    return [*map(words, keys), words("verdict")], rows


def run_rows(meter: MeterResult, bench: Bench, words: Wording, with_readings: bool = True) -> Rows:
    """Without the readings, it fits a terminal of 80 columns."""
    runs = [run for point in meter.points for run in point.runs]
    reference_places = max(0, places_for(min(run.reference_l for run in runs), 5))
    places = max(map(error_places, meter.points))
    reading, reference = ("reading_l", "tank_l") if bench.tank else ("net_kg", "weighed_l")
    columns = {
        "line": [str(run.line) for run in runs],
        "flow": [flow_text(float(run.flow_l_h), words) for run in runs],
        "temperature": _aligned([round(run.temperature_c, 2) for run in runs], words),
        "start": _aligned([run.start_l for run in runs], words),
        "end": _aligned([run.end_l for run in runs], words),
        "meter_l": _aligned([run.meter_l for run in runs], words),
        reading: _aligned([run.reading for run in runs], words),
        "correction_l": _aligned([run.correction_l for run in runs], words),
        reference: [words.fixed(run.reference_l, reference_places) for run in runs],
        "error": [words.fixed(run.error_pct, places, signed=True) for run in runs],
    }
    if not with_readings or not any(run.correction_l for run in runs):
        del columns["correction_l"]
    if not with_readings:
        del columns["start"], columns["end"], columns[reading]
    return list(map(words, columns)), [list(row) for row in zip(*columns.values(), strict=True)]


def _aligned(readings: list[Decimal], words: Wording) -> list[str]:
    """All to the same place, down to a millionth, so that no digit that was read is dropped."""
    places = next((n for n in range(6) if all(round(each, n) == each for each in readings)), 6)
    return [words.fixed(reading, places) for reading in readings]


def budget_tables(meter: MeterResult, words: Wording) -> list[Rows]:
    """A column for each point, in as many tables as it takes. The last two rows are u and U."""
    return [
        _budget_rows(meter, meter.points[first : first + _BUDGETS_ACROSS], words)
        for first in range(0, len(meter.points), _BUDGETS_ACROSS)
    ]


def _budget_rows(meter: MeterResult, points: Sequence[Point], words: Wording) -> Rows:
    columns = [
        [*point.budget.components_pct.values(), point.budget.combined_pct] for point in points
    ]
    labels = [words(source) for source in points[0].budget.components_pct]
    rows = [
        [label, *(NO_VALUE if u_pct is None else words.significant(u_pct) for u_pct in row)]
        for label, *row in zip([*labels, words("combined")], *columns, strict=True)
    ]
    rows.append([words("expanded"), *(words.significant(p.budget.expanded_pct) for p in points)])
    return [words("budget_source"), *(point_name(point, meter, words) for point in points)], rows


def plan_rows(points: Sequence[PlannedPoint], words: Wording) -> Rows:
    keys = ("point", "flow", "from", "to", "limit", "least_volume", "advised_volume", "minutes")
    rows = [
        [
            words.localised(point.name),
            *(flow_text(flow, words) for flow in (point.flow_l_h, point.from_l_h, point.to_l_h)),
            f"±{words.plain(point.limit_pct)}",
            words.plain(rounded_up(point.least_volume_l)) if point.least_volume_l else NO_VALUE,
            words.plain(point.advised_volume_l) if point.advised_volume_l else NO_VALUE,
            words.fixed(point.minutes, 1) if point.minutes else NO_VALUE,
        ]
        for point in points
    ]
    return list(map(words, keys)), rows

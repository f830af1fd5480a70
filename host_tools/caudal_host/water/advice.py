"""Warnings: what weakens a result without failing the meter, and what to do about it."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import mean

from caudal.metrology.water_limits import is_within
from caudal_host.water.bench import Bench, Scale
from caudal_host.water.budget import least_volume_l
from caudal_host.water.judge import MeterResult, Point, is_one_flow
from caudal_host.water.plan import rounded_up
from caudal_host.water.summary import flow_text, lines_text, point_name, rated_names
from caudal_host.words.wording import Wording

_GROSS_ERROR_PCT = 50
_SAME_VOLUME = Decimal("1e-4")  # as a share of it


def warnings_for(meter: MeterResult, bench: Bench, words: Wording) -> list[str]:
    about_points = [
        f"{point_name(point, meter, words)}: {sentence}"
        for point in meter.points
        for check in (_readings, _own_figures, _zone, _quality)
        for sentence in check(point, bench, words)
    ]
    return about_points + list(_whole_test(meter, bench, words))


def _readings(point: Point, bench: Bench, words: Wording) -> Iterator[str]:
    first_line_of: dict[object, int] = {}
    for run in point.runs:
        if run.rollover_l:
            yield words("rolled_over", line=run.line, at=words.plain(run.rollover_l))
        # A register that is zeroed before each run may well repeat itself.
        first_line = first_line_of.setdefault((run.start_l, run.end_l), run.line)
        if first_line != run.line and run.start_l and run.meter_l:
            yield words("repeated_row", line=run.line, first=first_line)
    if stray := point.stray:
        others_pct = mean(run.error_pct for run in point.runs if run is not stray)
        yield words(
            "stray_run",
            line=stray.line,
            error=words.fixed(stray.error_pct, 2, signed=True),
            others=words.fixed(others_pct, 2, signed=True),
        )
    if abs(point.error_pct) > _GROSS_ERROR_PCT:
        yield words("gross_error", lines=lines_text(point.runs))


def _own_figures(point: Point, bench: Bench, words: Wording) -> Iterator[str]:
    """Where the sheet works out a volume too, the two must agree to its last digit."""
    for run in point.runs:
        for key, stated_l, volume_l in (
            ("other_meter_volume", run.stated_meter_l, run.meter_l),
            ("other_reference_volume", run.stated_reference_l, run.reference_l),
        ):
            if stated_l is None:
                continue
            places = max(0, -int(stated_l.as_tuple().exponent))
            if abs(stated_l - volume_l) > max(Decimal(10) ** -places / 2, _SAME_VOLUME * volume_l):
                stated, volume = (
                    words.fixed(each, min(places, 4)) for each in (stated_l, volume_l)
                )
                yield words(key, line=run.line, stated=stated, volume=volume)


def _zone(point: Point, bench: Bench, words: Wording) -> Iterator[str]:
    if point.limit_pct is None:
        yield words("outside_range", **rated_names(bench))
    elif len(point.zones) > 1:
        lines, limit = lines_text(point.runs), words.plain(point.limit_pct)
        yield words("across_boundary", lines=lines, limit=limit, **rated_names(bench))


def _quality(point: Point, bench: Bench, words: Wording) -> Iterator[str]:
    if point.limit_pct is None:
        return
    if point.runs_over and not point.failed:
        lines, limit = lines_text(point.runs_over), words.plain(point.limit_pct)
        yield words("runs_over", lines=lines, limit=limit)
    most_scatter_pct = point.limit_pct / bench.rules.limit_to_scatter
    if point.scatter_pct is None:
        yield words("single_run", line=point.runs[0].line)
    elif not is_within(point.scatter_pct, most_scatter_pct):
        yield words(
            "large_scatter",
            lines=lines_text(point.runs),
            scatter=words.significant(point.scatter_pct, 3),
            most=words.significant(most_scatter_pct, 3),
        )
    most_uncertainty_pct = point.limit_pct / bench.rules.limit_to_uncertainty
    if not is_within(point.budget.expanded_pct, most_uncertainty_pct):
        problem = words(
            "large_uncertainty",
            uncertainty=words.significant(point.budget.expanded_pct, 3),
            most=words.significant(most_uncertainty_pct, 3),
        )
        conditions = (bench, point.limit_pct, point.temperature_c)
        volume_l = least_volume_l(*conditions, point.budget.components_pct["repeatability"])
        if volume_l is not None:
            mend = words("more_volume", volume=words.plain(rounded_up(volume_l)))
        else:
            mend = (
                words("more_runs") if least_volume_l(*conditions) else too_uncertain(bench, words)
            )
        yield f"{problem} {mend}"


def too_uncertain(bench: Bench, words: Wording) -> str:
    return words("better_tank" if bench.tank else "better_scale")


def _whole_test(meter: MeterResult, bench: Bench, words: Wording) -> Iterator[str]:
    named = bench.meter.named_flows_l_h
    q1, q2, _, q4 = (f"{name} ({flow_text(flow, words)} L/h)" for name, flow in named.items())
    # A point that straddles Q2 was judged as an upper one.
    zones = {"upper" if "upper" in point.zones else "lower" for point in meter.judged_points}
    for zone in ("lower", "upper"):
        if zone not in zones:
            yield words(f"no_{zone}_zone", Q1=q1, Q2=q2, Q4=q4)
    if bench.rules.same_sign_rule and is_one_flow(meter.judged_points, bench):
        yield words("one_flow", flows=", ".join(list(named)[:3]))
    yield from _reference(meter, bench, words)


def _reference(meter: MeterResult, bench: Bench, words: Wording) -> Iterator[str]:
    reference = bench.reference
    if isinstance(reference, Scale):
        keys = ("division_kg", "calibration_pct")
        if missing := [key for key in keys if getattr(reference, key) is None]:
            yield words("scale_not_described", keys=", ".join(missing))
        return
    runs = [run for point in meter.points for run in point.runs]
    readings_l = [run.reading for run in runs if not run.has_own_correction]
    if reference.correction_l and readings_l and 2 * max(readings_l) > 3 * min(readings_l):
        low, high = words.plain(min(readings_l)), words.plain(max(readings_l))
        yield words("one_correction", low=low, high=high)

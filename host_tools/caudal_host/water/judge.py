"""From runs to test points, and from points to each meter's verdict."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import sqrt
from pathlib import Path
from statistics import mean, stdev

from caudal.metrology.water_limits import fails_same_sign_rule, is_within
from caudal_host.files.toml_models import read_model
from caudal_host.tables import ReadOptions
from caudal_host.tables.model import Source
from caudal_host.water.bench import Bench
from caudal_host.water.budget import Budget, budget_for
from caudal_host.water.grouping import group_runs
from caudal_host.water.runs import Run, Sheet, read_runs
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import tr

_STRAY_DEVIATIONS = 3
_STRAY_SHARE_OF_LIMIT = 0.1


@dataclass(frozen=True)
class Point:
    """The runs of one meter at one flow and temperature, and their means."""

    runs: list[Run]
    flow_l_h: float
    temperature_c: float
    volume_l: float
    error_pct: float
    scatter_pct: float | None  # the sample standard deviation of the runs' errors
    budget: Budget
    limit_pct: float | None  # None outside Q1 to Q4
    nearest_limit_pct: float  # outside them, that of the nearest rated flow
    zones: set[str | None]
    every_run_counts: bool

    @property
    def is_over(self) -> bool:
        return not is_within(self.error_pct, self.nearest_limit_pct)

    @property
    def runs_over(self) -> list[Run]:
        limit_pct = self.nearest_limit_pct
        return [run for run in self.runs if not is_within(float(run.error_pct), limit_pct)]

    @property
    def would_fail(self) -> bool:
        return self.is_over or (self.every_run_counts and bool(self.runs_over))

    @property
    def failed(self) -> bool:
        return self.limit_pct is not None and self.would_fail

    @property
    def verdict(self) -> str:
        return "not_judged" if self.limit_pct is None else "fail" if self.failed else "pass"

    @property
    def stray(self) -> Run | None:
        """The run, if any, that is too far from its fellows to be like them.

        Grubbs's test is all but blind with three runs. So the furthest run is held against the
        others' scatter, or against what reading the scales explains if that is more.
        """
        if len(self.runs) < 3:
            return None
        furthest = max(self.runs, key=lambda run: abs(float(run.error_pct) - self.error_pct))
        others_pct = [float(run.error_pct) for run in self.runs if run is not furthest]
        spread_pct = max(stdev(others_pct), self.budget.readings_pct)
        expected_pct = spread_pct * sqrt(1 + 1 / len(others_pct))
        notable_pct = _STRAY_SHARE_OF_LIMIT * (self.limit_pct or 0)
        distance_pct = abs(float(furthest.error_pct) - mean(others_pct))
        is_far = distance_pct > max(_STRAY_DEVIATIONS * expected_pct, notable_pct)
        return furthest if is_far else None


@dataclass(frozen=True)
class MeterResult:
    name: str
    points: list[Point]
    fails_same_sign: bool
    allows_beyond_rating: bool

    @property
    def statement(self) -> str:
        """An error beyond the rated flows may mean a wrong rating, so it never leaves "pass"."""
        if self.fails_same_sign or any(point.failed for point in self.points):
            return "fail"
        if any(point.would_fail for point in self.points):
            return "conditional_pass" if self.allows_beyond_rating else "none"
        return "pass"

    @property
    def passed(self) -> bool:
        return self.statement in ("pass", "conditional_pass")

    @cached_property
    def flows_tell_points_apart(self) -> bool:
        temperatures_c = [point.temperature_c for point in self.points]
        return max(temperatures_c) - min(temperatures_c) <= 5 and all(
            after.flow_l_h >= 1.01 * before.flow_l_h for before, after in pairwise(self.points)
        )

    @property
    def judged_points(self) -> list[Point]:
        return [point for point in self.points if point.limit_pct is not None]


@dataclass(frozen=True)
class WaterTest:
    """The meters are in the order of the sheet, each with its points in order of flow."""

    source: Source
    bench: Bench  # with a tank or a scale, whichever was read
    meters: list[MeterResult]
    notes: list[str]


def judge_files(
    runs_path: Path, bench_path: Path, options: ReadOptions, serials: Sequence[str] = ()
) -> WaterTest:
    return judge_sheet(read_runs(runs_path, read_model(bench_path, Bench), options), serials)


def judge_sheet(sheet: Sheet, serials: Sequence[str] = ()) -> WaterTest:
    """Every meter of the sheet, or only those named. A serial is the same in any case."""
    by_meter = defaultdict(list)
    for run in sheet.runs:
        by_meter[run.meter.casefold()].append(run)
    for serial in serials:
        if serial.casefold() not in by_meter:
            problem = tr(
                "{source}: has no meter '{serial}'. It has: {names}.",
                source=sheet.source,
                serial=serial,
                names=some_of([runs[0].meter for runs in by_meter.values()]),
            )
            raise InputError(problem)
    wanted = {serial.casefold() for serial in serials} or by_meter.keys()
    meters = [_meter(runs, sheet) for key, runs in by_meter.items() if key in wanted]
    return WaterTest(sheet.source, sheet.bench, meters, sheet.notes)


def is_one_flow(points: list[Point], bench: Bench) -> bool:
    """Whether points differ in temperature alone, and so make no error curve."""
    flows_l_h = [point.flow_l_h for point in points]
    zones = {frozenset(point.zones) for point in points}
    alike = max(flows_l_h) <= min(flows_l_h) * (1 + bench.rules.same_flow_pct / 100)
    return alike and len(zones) == 1


def _meter(runs: list[Run], sheet: Sheet) -> MeterResult:
    bench = sheet.bench
    points = [_point(group, bench) for group in group_runs(runs, bench.rules.same_flow_pct)]
    points.sort(key=lambda point: (point.flow_l_h, point.temperature_c))
    judged = [point for point in points if point.limit_pct is not None]
    if not judged:
        raise _nothing_to_judge(runs[0], sheet)
    one_sided = fails_same_sign_rule(
        [point.error_pct for point in judged],
        [point.limit_pct for point in points if point.limit_pct is not None],
    )
    rule_applies = bench.rules.same_sign_rule and not is_one_flow(judged, bench)
    return MeterResult(
        runs[0].meter, points, rule_applies and one_sided, bench.rules.allow_beyond_rating
    )


def _point(runs: list[Run], bench: Bench) -> Point:
    rating = bench.meter.rating
    errors_pct = [run.error_pct for run in runs]
    volume_l = float(mean(run.reference_l for run in runs))
    scatter_pct = float(stdev(errors_pct)) if len(runs) > 1 else None
    repeatability_pct = None if scatter_pct is None else scatter_pct / sqrt(len(runs))
    conditions = [(float(run.flow_l_h), float(run.temperature_c)) for run in runs]
    temperature_c = float(mean(run.temperature_c for run in runs))
    rated = [(min(max(flow, rating.q1_l_h), rating.q4_l_h), t_c) for flow, t_c in conditions]
    limit_pct = rating.strictest_limit_pct(conditions)
    return Point(
        runs,
        flow_l_h=float(mean(run.flow_l_h for run in runs)),
        temperature_c=temperature_c,
        volume_l=volume_l,
        error_pct=float(mean(errors_pct)),
        scatter_pct=scatter_pct,
        budget=budget_for(bench, volume_l, temperature_c, repeatability_pct),
        limit_pct=limit_pct,
        nearest_limit_pct=limit_pct or rating.strictest_limit_pct(rated) or 0,
        zones={rating.zone(flow_l_h) for flow_l_h, _ in conditions},
        every_run_counts=bench.rules.every_run_within_limit,
    )


def _nothing_to_judge(first: Run, sheet: Sheet) -> InputError:
    (least, least_l_h), *_, (most, most_l_h) = sheet.bench.meter.named_flows_l_h.items()
    problem = tr(
        "{flow:f} L/h is outside {least} to {most} ({least_l_h:g} to {most_l_h:g} L/h), like every "
        "run of this meter, so there is nothing to judge. Check the unit of the flows, and the "
        "meter's rating in the bench file.",
        flow=first.flow_l_h,
        least=least,
        most=most,
        least_l_h=least_l_h,
        most_l_h=most_l_h,
    )
    return sheet.source.fault(first.line, None, problem)

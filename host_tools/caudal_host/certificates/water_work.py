"""A test of water meters as the work of a certificate.

It carries its meters' readings and the bench's data, and not the sheet, which may hold other
customers' meters.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import date
from math import inf
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from caudal_host.certificates.laboratory import Standard
from caudal_host.certificates.model import Change, Files, Gap, Reference, Work
from caudal_host.reports.water import refuse_a_tome, water_report
from caudal_host.tables.model import Source
from caudal_host.water import summary
from caudal_host.water.bench import Bench
from caudal_host.water.judge import MeterResult, WaterTest, judge_sheet
from caudal_host.water.runs import Run, Sheet, reference_volume_l
from caudal_host.words.wording import Wording

_RUNS, _BENCH = "runs.json", "bench.json"
_AS_RUN = TypeAdapter(Run)


def water_files(test: WaterTest) -> Files:
    refuse_a_tome(test)
    runs = [run for meter in test.meters for run in _readings(meter)]
    sheet = {"format": 1, "file": test.source.path.name, "runs": runs}
    return {
        _RUNS: json.dumps(sheet, indent=1, default=str).encode(),
        _BENCH: test.bench.model_dump_json(indent=1, exclude_unset=True).encode(),
    }


def water_work(files: Files) -> Work:
    """Each run's volume and error are worked out again from its readings."""
    sheet, bench = json.loads(files[_RUNS]), Bench.model_validate_json(files[_BENCH])
    runs = [_run(readings, bench) for readings in sheet["runs"]]
    test = judge_sheet(Sheet(Source(Path(sheet["file"])), bench, runs, []))
    days = list(_day(bench))
    facts = {_digest(meter): Change(what="work_readings", new=meter.name) for meter in test.meters}
    named = {f"{meter.name.casefold()} {day}" for meter in test.meters for day in days}
    return Work(
        "water",
        files,
        document=lambda language: water_report(test, language),
        results=lambda language: list(_results(test, Wording("water", language))),
        count=len(test.meters),
        items=frozenset(facts) | named,
        facts=facts | {hashlib.sha256(files[_BENCH]).hexdigest(): Change(what="work_bench")},
        days=days,
        references=[_reference(bench)],
        customer=bench.report.customer,
        gaps=list(_gaps(test)),
        day_text="" if days else str(bench.report.test_date).strip(),
        number=bench.report.number.strip(),
    )


def _readings(meter: MeterResult) -> Iterator[dict[str, Any]]:
    runs = (run for point in meter.points for run in point.runs)
    for run in sorted(runs, key=lambda run: run.line):
        yield {key: value for key, value in asdict(run).items() if key != "reference_l"}


def _run(readings: dict[str, Any], bench: Bench) -> Run:
    run = _AS_RUN.validate_python(readings | {"reference_l": 0})
    volume_l = reference_volume_l(bench.reference, run.reading, run.correction_l, run.temperature_c)
    return replace(run, reference_l=volume_l)


def _digest(meter: MeterResult) -> str:
    """Where a run stands in the sheet makes no difference."""
    readings = [run | {"line": 0} for run in _readings(meter)]
    return hashlib.sha256(json.dumps(readings, default=str).encode()).hexdigest()


def _day(bench: Bench) -> Iterator[date]:
    with suppress(ValueError):
        yield date.fromisoformat(str(bench.report.test_date))


def _reference(bench: Bench) -> Reference:
    used = bench.reference
    serial = used.name or used.certificate
    described = Standard(serial=serial, certificate=used.certificate) if used.certificate else None
    at_k2_pct = (
        inf if used.calibration_pct is None else 2 * used.calibration_pct / used.calibration_k
    )
    return Reference(serial, at_k2_pct, described=described)


def _gaps(test: WaterTest) -> Iterator[Gap]:
    scale = test.bench.scale
    if not all(meter.name for meter in test.meters):
        yield Gap("serial")
    if scale and None in (scale.division_kg, scale.calibration_pct):
        yield Gap("scale")


def _results(test: WaterTest, words: Wording) -> Iterator[str]:
    for meter in test.meters:
        yield meter.name
        yield f"{words('verdict')} {summary.statement_text(meter, words)}"
        yield from map(" ".join, summary.point_rows(meter, words)[1])

"""The test report of water meters against a tank or a scale."""

from itertools import accumulate

from caudal.metrology.water_limits import is_hot
from caudal_host.reports.blocks import (
    Block,
    Budget,
    Columns,
    Document,
    Grid,
    Heading,
    Mark,
    Notice,
    Paragraph,
    Plot,
    Signatures,
    Together,
    Tone,
    Verdict,
    facts,
)
from caudal_host.reports.error_plot import ErrorPoint, Limit, error_plot
from caudal_host.water import particulars, summary
from caudal_host.water.advice import warnings_for
from caudal_host.water.bench import Bench
from caudal_host.water.judge import MeterResult, Point, WaterTest
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.wording import Wording

_MOST_METERS = 200
_MOST_RUNS = 5000
_TONES: dict[str, Tone] = {"pass": "pass", "fail": "fail", "not_judged": "neutral"}


def water_report(test: WaterTest, language: str) -> Document:
    refuse_a_tome(test)
    words = Wording("water", language)
    bench, meters = test.bench, test.meters
    is_one = len(meters) == 1
    blocks: list[Block] = [
        Columns(
            [
                facts(
                    words("meter" if is_one else "meters"), *particulars.meter_facts(test, words)
                ),
                facts(words("rating"), *particulars.rating_facts(bench, words)),
                facts(words("standard"), *particulars.reference_facts(test, words)),
            ]
        ),
    ]
    if is_one:
        blocks += [*_meter_blocks(meters[0], bench, words), _closing(test, words)]
    else:
        # The first page is then the summary, and it is the one that is signed.
        blocks += [Heading(words("summary")), _summary(test, words), _closing(test, words)]
        for meter in meters:
            blocks.append(Heading(f"{words('meter')} {meter.name}", starts_page=True))
            blocks += _meter_blocks(meter, bench, words)
    names = ", ".join(meter.name for meter in meters) if len(meters) <= 3 else ""
    return Document(words("title"), language, blocks, names, issuer=bench.report.laboratory)


def refuse_a_tome(test: WaterTest) -> None:
    run_count = sum(len(point.runs) for meter in test.meters for point in meter.points)
    if len(test.meters) > _MOST_METERS or run_count > _MOST_RUNS:
        raise InputError(
            tr(
                "{source}: a report holds up to {meters} meters and {runs} runs. Pick meters with "
                "--meter, or split the sheet.",
                source=test.source,
                meters=_MOST_METERS,
                runs=_MOST_RUNS,
            )
        )


def _outcome(meter: MeterResult, words: Wording) -> Mark:
    return Mark(summary.statement_text(meter, words), _TONES.get(meter.statement, "caution"))


def _summary(test: WaterTest, words: Wording) -> Grid:
    rows: list[list[str | Mark]] = [
        [
            meter.name,
            " ".join(summary.reasons(meter, test.bench, words)),
            str(len(warnings_for(meter, test.bench, words))),
            _outcome(meter, words),
        ]
        for meter in test.meters
    ]
    headings = [words(key) for key in ("meter", "grounds", "warnings", "verdict")]
    return Grid("", headings, rows, text_columns=2)


def _closing(test: WaterTest, words: Wording) -> Together:
    report = test.bench.report
    return Together(
        [
            Heading(words("method")),
            *(
                Paragraph(each, is_small=True)
                for each in particulars.method_paragraphs(test, words)
            ),
            Signatures(
                [
                    (words("performed_by"), report.performed_by),
                    (words("approved_by"), report.approved_by),
                ]
            ),
        ]
    )


def _meter_blocks(meter: MeterResult, bench: Bench, words: Wording) -> list[Block]:
    points = meter.points
    headings, rows = summary.point_rows(meter, words)
    marked: list[list[str | Mark]] = [
        [*row[:-1], Mark(row[-1], _TONES[point.verdict])]
        for point, row in zip(points, rows, strict=True)
    ]
    cold = [point for point in points if not is_hot(point.temperature_c)]
    hot = [point for point in points if is_hot(point.temperature_c)]
    doubtful = {run.line for point in points for run in (point.stray, *point.runs_over) if run}
    runs = [run for point in points for run in point.runs]
    headline, *grounds = summary.reasons(meter, bench, words)
    return [
        Verdict(words("verdict"), _outcome(meter, words), headline, grounds),
        Notice(words("warnings"), warnings_for(meter, bench, words)),
        Grid(words("results"), headings, marked),
        # The limits differ, so hot water has a curve of its own.
        *(
            Plot(_error_curve(alike, bench, words), words(caption))
            for alike, caption in ((cold, "cold_curve"), (hot, "hot_curve"))
            if alike
        ),
        *(
            Budget(words("budget"), sources, terms[:-2], (), terms[-2:])
            for sources, terms in summary.budget_tables(meter, words)
        ),
        Grid(
            words("runs"),
            *summary.run_rows(meter, bench, words),
            flagged=[index for index, run in enumerate(runs) if run.line in doubtful],
            breaks=list(accumulate(len(point.runs) for point in points)),
        ),
    ]


def _error_curve(points: list[Point], bench: Bench, words: Wording) -> str:
    rating = bench.meter.rating
    zones = ((rating.q1_l_h, rating.q2_l_h), (rating.q2_l_h, rating.q4_l_h))
    return error_plot(
        words,
        words("flow"),
        [ErrorPoint(p.flow_l_h, p.error_pct, p.budget.expanded_pct, p.failed) for p in points],
        [
            Limit(low_l_h, high_l_h, limit_pct)
            for low_l_h, high_l_h in zones
            if (limit_pct := rating.limit_pct(low_l_h, points[0].temperature_c))
        ],
        runs=[(float(run.flow_l_h), float(run.error_pct)) for p in points for run in p.runs],
        marks=[(flow_l_h, name) for name, flow_l_h in bench.meter.named_flows_l_h.items()],
        log_x=True,
        height_mm=76,
    )

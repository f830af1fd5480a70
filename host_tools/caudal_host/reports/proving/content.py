"""A certificate's blocks in order: first what is signed, then the data that it rests on."""

from collections.abc import Iterator

from caudal_host.records.entries import Table, is_simulated
from caudal_host.records.series import Series
from caudal_host.reports.blocks import (
    Block,
    Columns,
    Document,
    Heading,
    Notice,
    Paragraph,
    Signatures,
    Together,
)
from caudal_host.reports.proving import changes, defaults, particulars, results, runs
from caudal_host.reports.proving.method import method
from caudal_host.reports.proving.plot import plot
from caudal_host.reports.proving.prover import prover_grids
from caudal_host.reports.proving.ticket import ticket_grid
from caudal_host.words.proving_text import time_text
from caudal_host.words.wording import Wording


def certificate(series: Series, words: Wording) -> Document:
    last, withdrawn = series.records[-1], words("withdrawn").upper()
    numbers = [f"{n} ({withdrawn})" if series.withdrawal(n) else str(n) for n in series.numbers]
    subject = [
        words("simulated").upper() if is_simulated(last) else "",
        words("proving_numbers" if numbers[1:] else "proving_number", number=", ".join(numbers)),
        (last["meter"] or last["master"])["serial"],
        last["product"]["name"],
    ]
    return Document(
        words("title" if last["meter"] else "title_calibration"),
        words.language,
        [*_signed(series, words), *_data(series, words)],
        subject=" · ".join(filter(None, subject)),
        issuer=last["rig"]["owner"] or "",
        stamp=withdrawn if series.withdrawal(last["number"]) else "",
    )


def _signed(series: Series, words: Wording) -> Iterator[Block | None]:
    records = series.records
    if is_simulated(records[-1]):
        yield Notice(words("simulated"), [words("simulated_note")])
    yield from changes.standing(series, words)
    yield particulars.subjects(series, words)
    yield Columns([results.verdict(r, series.withdrawal(r["number"]), words) for r in records])
    for record in records:
        yield results.flow_grid(record, bool(series.withdrawal(record["number"])), words)
    yield Notice(words("warnings"), _warnings(records, words))
    yield defaults.notice(records, words)
    yield from changes.other_provings(series, words)
    for record in records:
        yield changes.left_out(record, words)
        yield changes.amendments(record, words)
    yield particulars.job(series, words)
    yield particulars.instruments(series, words)
    yield Together([Signatures(particulars.signers(series, words))])
    yield particulars.checksums(series, words)


def _data(series: Series, words: Wording) -> Iterator[Block | None]:
    standing = [record for record in series.records if not series.withdrawal(record["number"])]
    yield plot(standing or series.records, words)
    yield changes.entries(series, words)
    yield Heading(words("method"))
    yield from (Paragraph(text, is_small=True) for text in method(series.records, words))
    closing = [words("how_scope")]
    if event := series.trail_end:
        time = time_text(event["time"], words)
        closing.append(words("trail_read", event=event["number"], time=time))
    yield Paragraph(" ".join(closing), is_small=True)
    for record in series.records:
        # Tables that look alike must not share a page with another proving's heading.
        yield Heading(
            words("data_of", stage=results.stage(record, words)), record is not series.records[0]
        )
        started, finished = (time_text(record[key], words) for key in ("started", "finished"))
        yield Paragraph(words("ran", started=started, finished=finished), is_small=True)
        yield runs.repeatability_grid(record, words)
        yield defaults.marked(runs.budget(record, words), record, words)
        if record.get("prover"):
            yield from prover_grids(record, runs.labelled_runs(record, words), words)
        else:
            yield runs.condition_grid(record, words)
            yield runs.volume_grid(record, words)
        yield ticket_grid(record, words)


def _warnings(records: list[Table], words: Wording) -> list[str]:
    """One that not all the provings have says which do."""
    numbers: dict[str, list[str]] = {}
    for record in records:
        for text in results.warnings(record, words):
            numbers.setdefault(text, []).append(str(record["number"]))
    return [
        text if len(of) == len(records) else f"{words('number', number=', '.join(of))}: {text}"
        for text, of in numbers.items()
    ]

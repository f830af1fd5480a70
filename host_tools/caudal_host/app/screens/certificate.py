"""A certificate, numbered and signed: of a proving as found and as left, or of water meters."""

from pathlib import Path
from typing import TYPE_CHECKING

from caudal_host.app.entry import Entry
from caudal_host.app.parts import Banner, Done, Live, Page, columns
from caudal_host.app.reporting import report_path
from caudal_host.app.screens.prove.result import subject_of
from caudal_host.app.screens.water import water_test
from caudal_host.app.sheets import Sheet
from caudal_host.app.workbench import Query, Workbench
from caudal_host.records.folder import record_name
from caudal_host.reports.proving import results
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.certificates.model import Work
    from caudal_host.records.series import Series


def page(bench: Workbench, query: Query) -> Page:
    from caudal_host.app import issuing
    from caudal_host.certificates.proving_work import proving_work
    from caudal_host.records.extracts import extract

    title = tr("Certificate")
    if "kept" in query:
        sheet = Sheet.kept(bench, query)
        parts = issuing.parts(bench, _water_work(bench, sheet), language(), sheet.hidden)
        return Page(title, parts, sheet.path.name)
    if bench.keeper.is_saving:
        return Page(title, [Banner(tr("Saving the records") + "…", done_pct=-1)])
    place = {name: query.get(name, "") for name in ("records", "number")}
    _, series = _series(bench, *place.values())
    last, words = series.records[-1], bench.units().words
    verdicts = [results.verdict(r, series.withdrawal(r["number"]), words) for r in series.records]
    parts = issuing.parts(bench, proving_work(extract(series)), last["rig"]["language"], place)
    return Page(title, [columns(parts, verdicts)], subject_of(last))


def live(bench: Workbench, _query: Query) -> Live:
    return Live(bench.keeper.is_saving)


def _series(bench: Workbench, records: str, number: str) -> tuple[Path, "Series"]:
    from caudal_host.records.verifying import verified_archive

    path = bench.folder.path(records, record_name(int(number) if number.isdecimal() else 0))
    if not path.exists():
        raise InputError(tr("The record is not saved yet. Connect the rig, and try again."))
    archive, _, faults = verified_archive(path)
    if int(number) not in archive.records:
        raise InputError("\n".join(map(str, faults)))
    return path, archive.series_of(int(number))


def _water_work(bench: Workbench, sheet: Sheet) -> "Work":
    from caudal_host.certificates.water_work import water_files, water_work

    return water_work(water_files(water_test(bench, sheet)))


def issue(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.app import issuing
    from caudal_host.certificates.printing import certify
    from caudal_host.certificates.provings import Order, write_certificates

    request, signer = issuing.request_of(bench, entry), issuing.signer_of(bench, entry)
    spoken = entry["language"]
    entry.begin(tr("Writing the certificate"))
    with issuing.asking_for_a_reason():
        if entry["kept"]:
            sheet = Sheet.kept(bench, entry.values)
            out = report_path(bench, f"water-{sheet.path.stem}-{spoken}")
            printed = certify(_water_work(bench, sheet), out, spoken, request, signer)
        else:
            path, series = _series(bench, entry["records"], entry["number"])
            first = series.records[0]
            if bench.sight.standing == "connected" and bench.sight.rig["id"] == first["rig"]["id"]:
                bench.keeper.ask(bench.keeper.save_records)  # it may be withdrawn at the panel
            serial = (first["meter"] or first["master"])["serial"]
            out = report_path(bench, f"certificate-{first['number']:04d}-{serial}-{spoken}")
            written = write_certificates(path, out, Order(request, spoken, signer))
            ((printed, _),) = written.certificates
    return issuing.outcome(printed, bool(signer))


ACTIONS = {"issue": issue}

"""The master's factor: drop its history, settle any doubt, see the fit, and apply it."""

from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from caudal_host.app.entry import Entry, Upload, about
from caudal_host.app.folder import RIG
from caudal_host.app.parts import (
    Done,
    Field,
    Form,
    Link,
    Listing,
    Page,
    Parts,
    address,
    buttons,
    card,
    fold,
    row,
)
from caudal_host.app.reporting import as_pdf
from caudal_host.app.screens.setup.rig_sections import saved
from caudal_host.app.sheets import Sheet, drop_forms, is_for_reading, source_of, with_sheet
from caudal_host.app.workbench import Query, Workbench
from caudal_host.files.rig_file import RigFile
from caudal_host.files.text import read_bytes
from caudal_host.records.folder import HISTORY
from caudal_host.reports.blocks import NOTHING, Cell, Mark, Notice
from caudal_host.tables import LIMIT_BYTES
from caudal_host.words.language import language
from caudal_host.words.messages import later, tr
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

if TYPE_CHECKING:
    from caudal_host.fitting import Study

# The flags of `caudal fit` that the form offers. Each has its label, and its options if it has any.
_WAYS = {
    "--shape": (
        later("Along the flow"),
        {"line": later("A straight line"), "table": later("A table of points")},
    ),
    "--anchor": (later("Level"), {"latest": later("Of the latest calibration")}),
    "--repaired": (later("Repaired on, YYYY-MM-DD"), {}),
    "--c": (later("c in 1/°C, if the history lacks it"), {}),
}


def page(bench: Workbench, query: Query) -> Page:
    rig = bench.folder.valid_rig()
    if not (rig and rig.settings["master"]):
        return Page(tr("Master"), [Link(tr("Describe your rig"), address("setup"), "primary")])
    hint = tr(
        "CSV or a workbook, with a row for each run: date, product, flow, temperature and factor."
    )
    dropping = card(
        "",
        *drop_forms(bench, "fit", tr("Its calibration history"), hint, "history.csv"),
        *_own_histories(bench),
    )
    standing = card(tr("In the rig file"), _factors(rig, bench.units()))
    result = bench.works.result("master", rig.checksum)
    parts = result if result and "another" not in query else [row(dropping, standing)]
    return Page(tr("Master"), parts, rig.settings["master"]["serial"])


def _own_histories(bench: Workbench) -> Parts:
    """What calibrations against a tank or a prover have left among the records."""
    names = [
        bench.folder.name_of(each)
        for each in bench.folder.record_folders()
        if _has_runs(each / HISTORY)
    ]
    return [
        Form("fit_own", [], tr("Fit the calibrations in {folder}", folder=name), {"records": name})
        for name in names
    ]


def _has_runs(path: Path) -> bool:
    return path.is_file() and len(path.read_bytes().splitlines()) > 1


def _factors(rig: RigFile, units: Units) -> Listing:
    rows: list[list[Cell | Link]] = []
    for name, product in rig.settings["products"].items():
        factor = product["factor"] or {}
        flows = factor.get("flow_l_min")
        span = (
            units.words("span", low=units.flow(flows[0]), high=units.flow(flows[1]))
            if flows
            else NOTHING
        )
        mark = Mark(tr("Has one"), "pass") if factor else Mark(tr("None"), "caution")
        rows.append([name, mark, factor.get("calibrated") or NOTHING, span])
    return Listing(
        "", [tr("Product"), tr("Factor"), tr("Calibrated on"), units.label(tr("Flow, L/min"))], rows
    )


def _study(bench: Workbench, sheet: Sheet) -> "Study":
    """Of the rig's master alone, whatever other meters the history has."""
    from caudal_host.fitting import FitOptions, fit_for_rig
    from caudal_host.fitting.into_rig import of_master

    options = FitOptions()
    for flag, value in sheet.answers:
        if not is_for_reading(flag):
            options = options.answered(flag, value)
    rig = bench.folder.path(RIG)
    return of_master(fit_for_rig(sheet.path, rig, options, sheet.reading), rig)


def _shown(study: "Study", sheet: Sheet) -> Parts:
    from caudal_host.reports.fit import fit_report

    given = dict(sheet.answers)
    ways = [
        Field(
            flag,
            tr(label),
            given.get(flag, ""),
            "select",
            [("", "–"), *((k, tr(v)) for k, v in options.items())],
        )
        if options
        else Field(flag, tr(label), given.get(flag, ""))
        for flag, (label, options) in _WAYS.items()
    ]
    others = Sheet(sheet.path, tuple(each for each in sheet.answers if each[0] not in _WAYS))
    words = Wording("fit", language())
    warnings = [
        f"{fit.series.name}: {each.text(words)}" for fit in study.fits for each in fit.findings
    ]
    blocks = list(fit_report(study, language()).blocks)
    tables = list(takewhile(lambda each: not getattr(each, "starts_page", False), blocks))
    plots = [each for each in blocks[len(tables) :] if not isinstance(each, Notice)]
    return [
        buttons(
            Form("apply", [], tr("Apply this fit"), sheet.hidden, is_primary=True),
            Form("report", [], tr("Write the report"), sheet.hidden),
            Link(tr("Fit another history"), address("master", another=1), "button"),
        ),
        *source_of(sheet, study.notes),
        Notice(tr("Warnings"), warnings)
        if warnings
        else Notice(tr("No warnings"), [tr("Nothing in the history is in doubt.")], "pass"),
        card("", *(plots or tables)),
        fold(tr("What it rests on"), *tables) if plots else None,
        fold(tr("Fit it another way"), Form("refit", ways, tr("Fit again"), others.hidden)),
    ]


def fit(bench: Workbench, entry: Entry) -> Done:
    def fitted(sheet: Sheet) -> Done:
        rig, study = bench.folder.valid_rig(), _study(bench, sheet)
        return Done(
            to=address("master"), result=lambda: _shown(study, sheet), basis=rig and rig.checksum
        )

    return with_sheet(bench, entry, "master", fitted)


def refit(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.fitting import FitOptions

    chosen = [(flag, entry[flag]) for flag in _WAYS if entry[flag]]
    for flag, value in chosen:
        with about(flag):
            FitOptions().answered(flag, value)
    entry.values |= Sheet.kept(bench, entry.values).answered(chosen).hidden
    return fit(bench, entry)


def fit_own(bench: Workbench, entry: Entry) -> Done:
    path = bench.folder.path(entry["records"], HISTORY)
    entry.uploads["sheet"] = Upload(path.name, read_bytes(path, LIMIT_BYTES))
    return fit(bench, entry)


def apply(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.fitting import write_fits
    from caudal_host.fitting.terminal import update_lines

    def written(sheet: Sheet) -> Done:
        update = write_fits(_study(bench, sheet), bench.folder.path(RIG))
        bench.works.forget_result("master")
        return saved(bench, address("master"), [line.strip() for line in update_lines(update)])

    return with_sheet(bench, entry, "master", written)


def report(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.reports.fit import fit_report

    def written(sheet: Sheet) -> Done:
        return as_pdf(bench, fit_report(_study(bench, sheet), language()), f"fit-{sheet.path.stem}")

    return with_sheet(bench, entry, "master", written)


ACTIONS = {"fit": fit, "refit": refit, "fit_own": fit_own, "apply": apply, "report": report}

"""Adding meters, from a sheet or one at the rack, and writing them out."""

from dataclasses import replace

from caudal_host.app.entry import Entry, about
from caudal_host.app.fleet import fleet
from caudal_host.app.folder import REPORTS, RIG
from caudal_host.app.parts import Done, Field, Form, Link, Parts, address, buttons, card, fold
from caudal_host.app.reporting import as_pdf
from caudal_host.app.screens.setup.rig_sections import saved
from caudal_host.app.settings import labels
from caudal_host.app.sheets import Sheet, drop_forms, with_sheet
from caudal_host.app.workbench import Workbench
from caudal_host.device.readings import call_in, with_unit
from caudal_host.files.text import write_file
from caudal_host.meters.exporting import sheet_text
from caudal_host.meters.importing import import_sheet
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.language import DECIMAL_MARKS, language
from caudal_host.words.messages import tr


def forms(bench: Workbench, has_history: bool) -> Parts:
    if not bench.folder.path(RIG).exists():
        return [Link(tr("Describe your rig"), address("setup"), "primary")]
    hint = tr("Its columns: serial, k_factor, product, flow_l_min, factor. One row for each point.")
    return [
        card(
            "",
            *drop_forms(bench, "import", tr("Import a sheet of meters"), hint),
            Link(tr("Add one meter"), address("setup", part="meters")),
            fold(tr("Add one with the rig sealed"), _adding(bench))
            if bench.sight.settings
            else None,
        ),
        buttons(
            Form("export", [], tr("Export the list")),
            Form("report", [], tr("Write the report")) if has_history else None,
        ),
    ]


def _adding(bench: Workbench) -> Form:
    words = bench.units().words
    outputs = [(each, words(f"output_{each}")) for each in ("raw", "applied", "register")]
    compensations = [(each, labels.option(each)) for each in ("no", "temperature", "both")]
    per_volume = labels.symbol("k_factor", bench.units().unit("/L"))
    fields = [
        Field("serial", labels.label((), "serial"), is_required=True),
        Field("output", words("output"), "raw", "select", outputs),
        Field("k_factor", labels.label((), "k_factor"), control="number", unit=per_volume),
        Field("factor", labels.label((), "factor"), control="number"),
        Field("compensated", labels.label((), "compensated"), "no", "select", compensations),
    ]
    return Form("add", fields, tr("Add"))


def add(bench: Workbench, entry: Entry) -> Done:
    entry.require("serial", *["k_factor"] * (entry["output"] != "register"))
    serial, units = entry.text("serial", 24), bench.units()
    k_factor = with_unit(entry.stored("k_factor", "/L", units) or "", "/L", units) or None
    meter = serial, entry["output"], k_factor, entry.decimal("factor"), entry["compensated"]
    with about("serial", or_else=("k_factor", "factor")):
        bench.keeper.ask(lambda link: call_in(units, ("/L",), link, "add_meter", *meter))
    return Done([tr("The rig has {serial}.", serial=serial)], address("meters", meter=serial))


def import_meters(bench: Workbench, entry: Entry) -> Done:
    def imported(sheet: Sheet) -> Done:
        result = import_sheet(sheet.path, bench.folder.path(RIG), sheet.reading)
        bench.works.forget_result("meters")
        groups = (
            (tr("Added"), result.added),
            (tr("Updated"), result.updated),
            (tr("Unchanged"), result.unchanged),
            (tr("Not in the sheet, and kept"), result.not_in_sheet),
        )
        said = [
            f"{label}: {len(serials)} ({some_of(serials, most=4)})."
            for label, serials in groups
            if serials
        ]
        return saved(bench, address("meters"), said, result.notes)

    return with_sheet(bench, entry, "meters", imported)


def export(bench: Workbench, _entry: Entry) -> Done:
    rig, path = bench.folder.rig(), bench.folder.path(REPORTS, "meters.csv")
    if not (rig and rig.settings["meter"]):
        raise InputError(tr("No meter is found."))
    write_file(path, sheet_text(rig.settings, DECIMAL_MARKS[language()]))
    link = Link(tr("Open the sheet"), f"/{REPORTS}/{path.name}", "primary")
    return Done([tr("Wrote {path}", path=path)], link=link)


def report(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.reports.history import history_report

    entry.begin(tr("Writing the report"))
    study, serial = fleet(bench).result(), entry["meter"]
    if serial:
        study = replace(
            study, meters=[m for m in study.meters if m.serial.casefold() == serial.casefold()]
        )
    return as_pdf(bench, history_report(study, language()), f"history-{serial}-{study.today}")


ACTIONS = {"add": add, "import": import_meters, "export": export, "report": report}

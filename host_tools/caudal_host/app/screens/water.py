"""Water meters against a tank or a scale: the bench as a form, the runs as a sheet."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from caudal_host.app.entry import Entry
from caudal_host.app.parts import (
    Done,
    Group,
    Link,
    Page,
    Parts,
    address,
    buttons,
    card,
    columns,
)
from caudal_host.app.reporting import on_screen
from caudal_host.app.settings.section_form import SectionForm
from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.settings.shapes import of_model
from caudal_host.app.sheets import Sheet, drop_forms, source_of, with_sheet
from caudal_host.app.workbench import Query, Workbench
from caudal_host.reports.blocks import Grid
from caudal_host.words.language import language
from caudal_host.words.messages import tr
from caudal_host.words.wording import Wording

if TYPE_CHECKING:
    from caudal_host.water.judge import WaterTest

BENCH = "bench.toml"


def _settings(bench: Workbench) -> SettingsFile:
    from caudal_host.files.toml_models import model_of
    from caudal_host.water.bench import Bench

    return SettingsFile(bench.folder.path(BENCH), of_model(Bench), partial(model_of, model=Bench))


def page(bench: Workbench, query: Query) -> Page:
    settings = _settings(bench)
    if "bench" in query or not settings.path.exists():
        fields = SectionForm(settings.shape, settings.file.data, ()).fields
        is_weighed = "scale" in settings.file.data
        folded = {"rules", "report", "tank" if is_weighed else "scale"}
        groups = [replace(g, is_folded=g.name in folded) for g in fields if isinstance(g, Group)]
        groups.sort(key=lambda group: group.is_folded)
        form = settings.form([*groups])
        about = tr("The tank, or the scale if the water is weighed, and the kind of meter.")
        return Page(tr("The water bench"), [card("", form)], about)
    hint = tr(
        "A row for each run: meter, flow, first and last reading, temperature, and the "
        "tank's volume or the weight."
    )
    dropping = card(
        "",
        *drop_forms(bench, "judge", tr("The runs"), hint, "water_runs.csv"),
        Link(tr("Change the bench or the kind of meter"), address("water", bench=1)),
    )
    start = columns([dropping], [card("", *_plan(settings))], "narrow")
    result = bench.works.result("water", settings.revision)
    return Page(tr("Water meters"), result if result and "another" not in query else [start])


def _plan(settings: SettingsFile) -> Parts:
    from caudal_host.files.toml_models import model_of
    from caudal_host.water.bench import Bench
    from caudal_host.water.plan import plan
    from caudal_host.water.summary import plan_rows, rating_text

    bench, words = model_of(settings.file, Bench), Wording("water", language())
    note = words("plan_note", ratio=words.plain(bench.rules.limit_to_uncertainty))
    caption = f"{words('plan')}: {rating_text(bench, words)}"
    return [Grid(caption, *plan_rows(plan(bench), words), text_columns=1, notes=[note])]


def save(bench: Workbench, entry: Entry) -> Done:
    settings = _settings(bench)
    settings.save(entry, SectionForm(settings.shape, settings.file.data, ()).changes(entry))
    return Done([tr("Saved in {path}", path=settings.path)], address("water"))


def water_test(bench: Workbench, sheet: Sheet) -> "WaterTest":
    from caudal_host.water.judge import judge_files

    return judge_files(sheet.path, bench.folder.path(BENCH), sheet.reading)


def judge(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.reports.water import water_report

    def judged(sheet: Sheet) -> Done:
        revision = _settings(bench).revision
        test, href = water_test(bench, sheet), address("certificate", **sheet.hidden)

        def shown() -> Parts:
            another = Link(tr("Judge another sheet"), address("water", another=1), "button")
            return [
                buttons(Link(tr("Certificate"), href, "primary"), another),
                *source_of(sheet, test.notes),
                card("", *on_screen(water_report(test, language()).blocks)),
            ]

        return Done(to=address("water"), result=shown, basis=revision)

    return with_sheet(bench, entry, "water", judged)


ACTIONS = {"save": save, "judge": judge}

"""An orifice plate's flow or bore from a form, and its uncertainty budget from a file."""

import re
from dataclasses import MISSING, fields, replace
from datetime import datetime
from typing import Any

from caudal.metrology.units import to_stored
from caudal_host.app.entry import Entry, FieldRefusal, about, unambiguous
from caudal_host.app.parts import (
    Done,
    Field,
    Form,
    Group,
    Page,
    Parts,
    address,
    card,
    columns,
    fold,
)
from caudal_host.app.reporting import as_pdf, on_screen
from caudal_host.app.settings import labels
from caudal_host.app.settings.shapes import rig_shape
from caudal_host.app.sheets import Sheet, drop_forms, with_sheet
from caudal_host.app.workbench import Query, Workbench
from caudal_host.orifice.calculator import Question, calculate
from caudal_host.orifice.solving import RANGES, range_problem
from caudal_host.reports.blocks import Document, Notice, Paragraph
from caudal_host.words.errors import InputError
from caudal_host.words.language import language
from caudal_host.words.messages import later, tr
from caudal_host.words.typed import typed_number
from caudal_host.words.units import Units

_GROUPS = {
    later("The plate"): "taps pipe_mm bore_mm edition",
    later("The fluid"): "dp_kpa mass_flow_kg_s density_kg_m3 viscosity_pa_s",
    later("For a gas"): "kappa pressure_kpa_abs",
    later("Thermal expansion"): "temperature_c reference_c pipe_alpha bore_alpha",
}
_NAMES = " ".join(_GROUPS.values()).split()
_REQUIRED = [each.name for each in fields(Question) if each.default is MISSING]
_TRIALS, _SEED = 100_000, 1


def page(bench: Workbench, query: Query) -> Page:
    units = bench.units("budget")
    groups = [
        Group(
            tr(legend),
            [_field(name, query, units) for name in names.split()],
            is_folded=at > 1 and not any(map(query.get, names.split())),
        )
        for at, (legend, names) in enumerate(_GROUPS.items())
    ]
    form = Form("calculate", groups, tr("Calculate"), is_primary=True)
    hint = tr("It lists each input's uncertainties. `caudal examples` has one, steam_budget.toml.")
    budget = fold(
        tr("An uncertainty budget"),
        *drop_forms(bench, "budget", tr("A budget file"), hint, "steam_budget.toml"),
    )
    invitation = tr("Give the bore for its flow, or a mass flow for the bore that passes it.")
    result = bench.works.result("orifice", dict(query)) or [card("", Paragraph(invitation))]
    return Page(tr("Orifice"), [columns([card("", form), budget], result, "narrow")], "ISO 5167")


def _stored_unit(name: str, units: Units) -> str:
    return units.gas_density if name == "density_kg_m3" else labels.stored_unit(name)


def _field(name: str, query: Query, units: Units) -> Field:
    field = Field(name, labels.label((), name), query.get(name, ""), is_required=name in _REQUIRED)
    if options := rig_shape().at(("orifice", name)).options:
        listed = [(each, labels.option(each)) for each in options]
        return replace(field, control="select", options=[("", "–")] * field.is_required + listed)
    label = tr("Or a mass flow") if name == "mass_flow_kg_s" else field.label
    symbol = labels.symbol(name, units.unit(_stored_unit(name, units)))
    default = units.fixed(20, "°C", 0) if name == "reference_c" else ""
    return replace(field, label=label, control="number", unit=symbol, placeholder=default)


def _value(entry: Entry, name: str, units: Units) -> Any:
    if options := rig_shape().at(("orifice", name)).options:
        if entry[name] not in options:
            raise InputError(tr("Fill this in."))
        return entry[name]
    value, unit = typed_number(unambiguous(entry[name])), units.unit(_stored_unit(name, units))
    if unit != labels.stored_unit(name) and abs(value) < 1e12:
        value = float(to_stored(f"{value:.15f}", unit))
    if name == "mass_flow_kg_s":
        return value  # the sizing names the flows that this pipe can give
    if problem := range_problem(name if name in RANGES else "temperature_c", value):
        raise InputError(problem)
    return value


def _in_form_words(text: str) -> str:
    """The calculator's messages name the command's flags."""
    return re.sub(
        r"--([a-z-]+[a-z])", lambda f: f"“{labels.label((), f[1].replace('-', '_'))}”", text
    )


def _report(bench: Workbench, entry: Entry) -> Any:
    """A function, so that the result follows the language."""
    from caudal_host.reports.orifice import orifice_report

    entry.require(*_REQUIRED)
    given = {}
    for name in filter(entry.__getitem__, _NAMES):
        with about(name):
            given[name] = _value(entry, name, bench.units("budget"))
    try:
        answer = calculate(Question(**given))
    except InputError as error:
        flag = re.search(r"--([a-z-]+[a-z])", str(error))
        name = flag[1].replace("-", "_") if flag else "mass_flow_kg_s"
        raise FieldRefusal(name, _in_form_words(str(error))) from None

    def document() -> Document:
        report = orifice_report(answer, bench.units("budget"))
        blocks = [
            replace(each, lines=list(map(_in_form_words, each.lines)))
            if isinstance(each, Notice)
            else each
            for each in report.blocks
        ]
        return replace(report, blocks=blocks)

    return document


def _shown(document: Document, action: str, hidden: dict[str, str]) -> Parts:
    first, *rest = on_screen(document.blocks)
    return [card("", first, *rest), Form(action, [], tr("Write the report"), hidden)]


def calculation(bench: Workbench, entry: Entry) -> Done:
    bench.works.forget_result("orifice")
    document, typed = _report(bench, entry), {name: entry[name] for name in _NAMES if entry[name]}
    return Done(
        to=address("orifice", **typed),
        result=lambda: _shown(document(), "report", typed),
        basis=typed,
    )


def report(bench: Workbench, entry: Entry) -> Done:
    name = f"orifice-{datetime.now():%Y-%m-%d-%H%M%S}"
    return as_pdf(bench, _report(bench, entry)(), name)


def budget(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.orifice.budget.summary import evaluate
    from caudal_host.reports.budget import budget_report

    def evaluated(sheet: Sheet) -> Done:
        evaluation, name = evaluate(sheet.path, _TRIALS, _SEED), sheet.path.name
        if entry["action"] == "budget_report":
            return as_pdf(bench, budget_report(evaluation, name, language()), sheet.path.stem)
        return Done(
            to=address("orifice"),
            result=lambda: _shown(
                budget_report(evaluation, name, language()), "budget_report", sheet.hidden
            ),
            basis={},
        )

    return with_sheet(bench, entry, "orifice", evaluated)


ACTIONS = {"calculate": calculation, "report": report, "budget": budget, "budget_report": budget}

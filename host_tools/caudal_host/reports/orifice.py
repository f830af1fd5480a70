"""The report of one orifice calculation."""

from matplotlib.figure import Figure

from caudal_host.orifice.calculator import Answer
from caudal_host.reports.blocks import (
    Block,
    Columns,
    Document,
    Facts,
    Headlines,
    Notice,
    Plot,
    facts,
)
from caudal_host.reports.figures import ACCENT, figure_svg
from caudal_host.words.messages import tr
from caudal_host.words.units import Units

_STEPS = 40


def orifice_report(answer: Answer, units: Units) -> Document:
    """`units` has the words of a budget."""
    words, duty, rows = units.words, answer.duty, answer.rows(units)

    def given(value: float | None, stored: str) -> str | None:
        if value is None:
            return None
        return units.with_symbol(words.plain(float(f"{units.value(value, stored):.7g}")), stored)

    conditions = facts(
        words("conditions"),
        (tr("Pipe's inside diameter"), given(duty.pipe_mm, "mm")),
        (tr("Differential pressure"), given(duty.dp_kpa, "kPa")),
        (tr("Absolute pressure"), given(duty.pressure_kpa_abs, "kPa")),
        (tr("Temperature"), given(answer.question.temperature_c, "°C")),
        (tr("Density"), given(duty.density_kg_m3, units.gas_density)),
        (tr("Viscosity"), given(duty.viscosity_pa_s, "Pa·s")),
        (tr("Isentropic exponent"), given(duty.kappa, "")),
        (tr("Pipe's expansion"), given(answer.question.pipe_alpha, "/°C")),
        (tr("Plate's expansion"), given(answer.question.bore_alpha, "/°C")),
    )
    blocks: list[Block | None] = [
        Headlines(rows[:3]),
        Notice(words("warnings"), answer.warnings(words)),
        _curve(answer, units) if answer.solution.mass_flow_kg_s else None,
        Columns([conditions, Facts(tr("Result"), rows[3:])]),
    ]
    subject = f"ISO 5167:{duty.edition}, {words('taps_' + duty.taps)}"
    return Document(tr("Orifice calculation"), words.language, blocks, subject)


def _curve(answer: Answer, units: Units) -> Plot:
    # Closer together at the low end, where the root is steep.
    dps_kpa = [answer.duty.dp_kpa * (step / _STEPS) ** 2 for step in range(_STEPS + 1)]
    xs = [float(units.value(each, "kPa")) for each in dps_kpa]
    ys = [float(units.value(answer.flow_kg_s_at(each), "kg/s")) for each in dps_kpa]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        axes.plot(xs, ys, "o-", color=ACCENT, markevery=[_STEPS])
        axes.set_xlabel(f"{tr('Differential pressure')}, {units.symbol('kPa')}")
        axes.set_ylabel(f"{tr('Mass flow')}, {units.symbol('kg/s')}")

    caption = tr("The flow up to this differential, with the fluid's properties held as given.")
    return Plot(figure_svg(units.words, draw, 60), caption)

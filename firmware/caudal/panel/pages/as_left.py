"""Saying what was done to a meter, and proving it again as it was proved before."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:What was done?
factor:New factors keyed in
mean:Mean %s keyed in
factor_ratio:Each factor multiplied
mean_ratio:All multiplied by %s
mechanical:Meter itself adjusted
consent:=As left, after proving %s| %s\t%s| %s
""",
    """
title:Qué se hizo
factor:Factores nuevos puestos
mean:Media %s puesta
factor_ratio:Factores multiplicados
mean_ratio:Todos mult. por %s
mechanical:Ajuste mecánico
consent:=Ajuste tras la prueba %s| %s\t%s| %s
""",
)
_SHOWN = 8


def _table(panel: "Context", points: "list[list[str]]") -> str:
    """Flows and factors as they will be put in use: one to a line, or two if there are many."""
    text = ""
    for at, point in enumerate(points[:_SHOWN]):
        flow, factor = panel.flow(point[0]), panel.figure(point[1], 4)
        if not points[_SHOWN // 2 :]:
            text += "\n %s\t%s" % (flow, factor)
        else:
            cell = "…" if points[_SHOWN:] and at == _SHOWN - 1 else flow.split()[0] + ": " + factor
            text += ("\t" if at % 2 else "\n ") + cell
    return text


def show(panel: "Context", back: str, serial: "str | None", product: str) -> "Page":
    last: "Any" = serial and panel.operations.in_force().last_result(serial, product)[0]
    yield from panel.state.scheduler.room()
    kinds, rows, table = ["mechanical"], [panel.say("mechanical")], ""
    ratio = "_ratio" if last and last.get("are_ratios") else ""  # its own factor is not known
    if last and last["mean_factor"]:
        kinds.insert(0, "mean")
        rows.insert(0, panel.say("mean" + ratio) % panel.figure(last["mean_factor"], 4))
    if last and last["proposal"]:
        kinds.insert(0, "factor")
        rows.insert(0, panel.say("factor" + ratio))
        table = _table(panel, last["proposal"])
    number = last and last["number"]
    del last
    at = 0
    while (at := (yield from panel.ask("choice", panel.say("title"), rows, at))) is not None:
        text = panel.say("consent") % (number or "--", serial or "--", product, rows[at])
        if (yield from panel.ask("consent", text + table * (kinds[at] == "factor"))):
            panel.operations.select(product, serial, "panel")
            return "start", dict({} if number else panel.plan, adjusted=kinds[at])
    return back

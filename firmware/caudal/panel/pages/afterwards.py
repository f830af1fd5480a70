"""What can follow a result: proving as left, an addition, or withdrawing it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:After proving %d
rows:Prove as left…|Add job details…|Withdraw it…
why:Why?
reasons:Wrong meter|Wrong product|Wrong density|Wrong reading|A leak, or air|A fault in the rig
consent:=Withdraw proving %d?| %s %s| %s|| The record stays, and| shows the reason.
""",
    """
title:Tras la prueba %d
rows:Probar como se dejó…|Añadir datos…|Retirarla…
why:Motivo
reasons:Medidor erróneo|Producto erróneo|Densidad errónea|Lectura errónea|Fuga/aire|Fallo de equipo
consent:=Retirar la prueba %d| %s %s| %s|| El registro se conserva| y muestra el motivo.
""",
)


def show(panel: "Context") -> "Page":
    last: "Any" = panel.state.provings.last
    number, serial, product = last["number"], last["meter"], last["product"]
    first = last["method"] in ("tank", "prover")  # the master is not proved as left
    rows = panel.say("rows").split("\n")[first:]
    at = yield from panel.ask("choice", panel.say("title") % number, rows)
    if at is None:
        return "result"
    if at + first < 2:
        return (("as_left", "result", serial, product), ("job", "result", number))[at + first]
    reasons = panel.say("reasons").split("\n")
    at = yield from panel.ask("choice", panel.say("why"), reasons)
    if at is not None:
        text = panel.say("consent") % (number, serial, product, reasons[at])
        if (yield from panel.ask("consent", text)):
            panel.operations.entries("panel").withdraw(number, reasons[at])
    return "result"

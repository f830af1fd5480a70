"""Voiding a run, with a reason. The record keeps both."""

from caudal.panel.pages.run_list import run_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.context import Context, Page

WORDS = (
    """
title:Void which run?
run:Run %d%s\t%s
why:Why?
reasons:Wrong reading|Air in the line|A leak|Flow was disturbed|Hose or tank not ready
consent:=Void this run?| %s| %s|| The certificate will| show it, and the reason.
""",
    """
title:Corrida que anular
run:Corrida %d%s\t%s
why:Motivo
reasons:Lectura errónea|Aire en la línea|Una fuga|Caudal perturbado|Manguera o tanque mal
consent:=Anular esta corrida| %s| %s|| Saldrá en el certificado,| con su motivo.
""",
)
_LISTED = 21  # the newest, whose rows the heap has room for


def show(panel: "Context") -> "Page":
    session = panel.state.provings.session
    if not session:
        return "result"
    runs, rows = session.journal.runs, []
    newest = runs.good()[-_LISTED:]
    newest.reverse()
    if not newest:
        yield from panel.ask("refusal", "no_run")
        return "amend"
    for index in newest:
        rows.append(run_line(panel, runs, index))
        yield 0
    at = yield from panel.ask("choice", panel.say("title"), rows)
    if at is None:
        return "amend"
    reasons = panel.say("reasons").split("\n")
    why = yield from panel.ask("choice", panel.say("why"), reasons)
    if why is None or not (
        yield from panel.ask("consent", panel.say("consent") % (rows[at], reasons[why]))
    ):
        return "voiding"
    good = runs.good()  # runs have gone on meanwhile
    if newest[at] in good:
        panel.operations.readings("panel").void(good.index(newest[at]) + 1, reasons[why])
    return "run"

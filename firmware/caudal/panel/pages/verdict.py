"""A result's first screen: the statement, and the worst flow's error."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
pass:PASS
conditional_pass:CONDITIONAL PASS
conditional_fail:CONDITIONAL FAIL
fail:FAIL
none:NO VERDICT
withdrawn:WITHDRAWN
warned:, with warnings
error:|+Error\t%s %%|
factor:|+Factor\t%s| Error\t%s %%
worst: Worst flow\t%s
only: At\t%s
uncertainty: Uncertainty\t± %s %%
foot:| %s %s\t↵ more
""",
    """
pass:CONFORME
conditional_pass:CONFORME CONDICIONAL
conditional_fail:NO CONFORME CONDIC.
fail:NO CONFORME
none:SIN DICTAMEN
withdrawn:RETIRADA
warned:, con avisos
error:|+Error\t%s %%|
factor:|+Factor\t%s| Error\t%s %%
worst: Peor caudal\t%s
only: A\t%s
uncertainty: Incertidumbre\t± %s %%
foot:| %s %s\t↵ más
""",
)
_UNFINISHED = ("aborted", "too_many_voids")


def show(panel: "Context", last: "Any", flows: int, findings: "list[str]") -> "Page":
    """All but the title."""
    metering, statement = panel.state.metering, last["statement"]
    if metering.streams and metering.streams.master:
        if panel.operations.in_force().day.get("withdrawn", str(last["number"])):
            statement = "withdrawn"
        yield 0
    text = "\n!%s%s" % (
        "000" if statement in ("none", "withdrawn") else "100",
        panel.say(statement),
    )
    if statement == "pass" and last["warnings"]:
        text += panel.say("warned")
    foot = panel.say("foot") % (last["meter"], last["product"])
    if not last["error_pct"] or any(name in last["failures"] for name in _UNFINISHED):
        return text + "\n\n%s\n\n" % findings[0] + foot
    error, flow_l_min = panel.figure(last["error_pct"], 3, "+"), last.get("worst_flow_l_min")
    if last["method"] in ("tank", "prover") or not flow_l_min:  # format 1 has no worst flow
        factor = last["factor" if flow_l_min else "ticket_factor"]
        text += panel.say("factor") % (panel.figure(factor, 4), error)
    else:
        text += panel.say("error") % error
        text += panel.say("worst" if flows > 1 else "only") % panel.flow(flow_l_min)
    yield 0
    uncertainty = panel.say("uncertainty") % panel.figure(last["uncertainty_pct"], 3)
    text += "\n" + (findings[0] if last["failures"] else uncertainty)
    return text + foot

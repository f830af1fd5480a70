"""A result's screen for each flow, with the factor to key in; then one for them all."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
flow:=%s| Error\t%s ± %s %%| %s\t%s
limit:Limit %s %%
in_use:| Factor in use\t%s
new:|+New factor\t%s
as_k:| or as K%s\t%s
as_error:| or as error\t%s %%
unknown:not known
ratio:| Multiply the preset's|+factor by\t%s
no_new:|| No factor to key in
found:|+Factor\t%s
pass:pass
conditional_pass:cond. pass
conditional_fail:cond. fail
fail:fail
none:no verdict
meter:Meter
master:Master
all:| %s\t%s| Product\t%s| Repeatability\t%s %%
follows:| As found in proving\t%d
largest_step:| Largest step\t%s
mean_factor:|+One mean\t%s
mean_ratio:|+Or all by\t%s
""",
    """
flow:=%s| Error\t%s ± %s %%| %s\t%s
limit:Límite %s %%
in_use:| Factor en uso\t%s
new:|+Factor nuevo\t%s
as_k:| o como K%s\t%s
as_error:| o como error\t%s %%
unknown:desconocido
ratio:| Multiplique el factor|+que tenga por\t%s
no_new:|| Sin factor que poner
found:|+Factor\t%s
pass:conforme
conditional_pass:conf. cond.
conditional_fail:no conf. cond.
fail:no conforme
none:sin dictamen
meter:Medidor
master:Patrón
all:| %s\t%s| Producto\t%s| Repetibilidad\t%s %%
follows:| Como se encontró: pr.\t%d
largest_step:| Mayor salto\t%s
mean_factor:|+Media única\t%s
mean_ratio:|+O todos por\t%s
""",
)


def _kind(panel: "Context", last: "Any") -> "Generator[int, None, str]":
    """Of what is to be keyed in: a "new" factor, "no_new" once withdrawn, or else a "ratio".

    It is a ratio if the output includes a factor that the rig was not told.
    """
    streams = panel.state.metering.streams
    if not (streams and streams.master):
        return "new"
    day = panel.operations.in_force().day
    yield 0
    if day.get("withdrawn", str(last["number"])):
        return "no_new"
    return "ratio" if last.get("multiplies_preset") else "new"


def _screen(panel: "Context", flow: "Any", kind: str) -> "Generator[int, None, str]":
    text = panel.say("flow") % (
        panel.flow(flow["flow_l_min"]),
        panel.figure(flow["error_pct"], 3, "+"),
        panel.figure(flow["uncertainty_pct"], 3),
        panel.say("limit") % panel.local(flow["limit_pct"]) if flow["limit_pct"] else "",
        panel.say(flow["statement"]) if flow.get("statement") else "",
    )
    yield 0
    if not flow.get("factor_in_use"):  # a master's, or of format 1
        factor = flow["factor" if flow.get("statement") else "ticket_factor"]
        return text + panel.say("found") % panel.figure(factor, 4)
    if kind == "no_new":
        return text + panel.say(kind)
    in_use = panel.say("unknown") if kind == "ratio" else panel.figure(flow["factor_in_use"], 4)
    text += panel.say("in_use") % in_use
    if not flow["key_factor"]:
        return text + panel.say("no_new")
    text += panel.say(kind) % panel.figure(flow["key_factor"], 4)
    if kind == "ratio":
        return text
    k_factor = flow["new_k_factor"]
    if k_factor:
        k_factor = panel.us.proposed_k(k_factor) if panel.us else k_factor
        text += panel.say("as_k") % (panel.unit("/L"), panel.local(k_factor))
    return text + panel.say("as_error") % panel.figure(flow["new_error_pct"], 3, "+")


def show(panel: "Context", title: str, last: "Any", flows: "list[Any]") -> "Page":
    kind, screens = (yield from _kind(panel, last)), []
    for flow in flows:
        screens.append((yield from _screen(panel, flow, kind)))
        yield 0
    subject = panel.say("master" if last["method"] in ("tank", "prover") else "meter")
    repeatability = panel.figure(last["repeatability_pct"], 3)
    text = title + panel.say("all") % (subject, last["meter"], last["product"], repeatability)
    if last.get("follows"):
        text += panel.say("follows") % last["follows"]
    for key in ("largest_step", "mean_factor") if kind != "no_new" else ():
        if last.get(key):
            label = "mean_ratio" if kind == "ratio" and key == "mean_factor" else key
            text += panel.say(label) % panel.figure(last[key], 4)
    return screens + [text]

"""A result's screen for each flow, with the factor to key in; then one for them all."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
flow:=%s| Error\t%s ± %s %%| Limit %s %%\t%s
in_use:| Factor in use\t%s
new:|+New factor\t%s| or as K%s\t%s| or as error\t%s %%
unknown:not known
ratio:| Multiply the preset's|+factor by\t%s
no_new:|| No factor to key in
found:|+Factor\t%s
pass:pass
conditional_pass:cond. pass
conditional_fail:cond. fail
fail:fail
none:no verdict
all:| Meter\t%s| Product\t%s| Repeatability\t%s %%
follows:| As found in proving\t%d
largest_step:| Largest step\t%s
mean_factor:|+One mean\t%s
mean_ratio:|+Or all times\t%s
""",
    """
flow:=%s| Error\t%s ± %s %%| Límite %s %%\t%s
in_use:| Factor en uso\t%s
new:|+Factor nuevo\t%s| o como K%s\t%s| o como error\t%s %%
unknown:desconocido
ratio:| Multiplique el factor|+que tenga por\t%s
no_new:|| Sin factor que poner
found:|+Factor\t%s
pass:aprobado
conditional_pass:aprob. cond.
conditional_fail:no apr. cond.
fail:no aprobado
none:sin dictamen
all:| Medidor\t%s| Producto\t%s| Repetibilidad\t%s %%
follows:| Antes del ajuste: prueba\t%d
largest_step:| Mayor salto\t%s
mean_factor:|+Media única\t%s
mean_ratio:|+O todos por\t%s
""",
)


def _are_ratios(panel: "Context", last: "Any") -> "Generator[int, None, bool]":
    """They are if the output includes a factor that the rig was not told."""
    streams = panel.state.metering.streams
    if not (streams and streams.master):
        return False
    day = panel.operations.in_force().day
    yield 0
    found = day.get("result", last["meter"], last["product"])
    return bool(found and found["number"] == last["number"] and found.get("are_ratios"))


def _screen(panel: "Context", flow: "Any", are_ratios: bool) -> "Generator[int, None, str]":
    text = panel.say("flow") % (
        panel.flow(flow["flow_l_min"]),
        panel.figure(flow["error_pct"], 3, "+"),
        panel.figure(flow["uncertainty_pct"], 3),
        panel.local(flow["limit_pct"]),
        panel.say(flow["statement"]) if flow.get("statement") else "",
    )
    yield 0
    if not flow.get("factor_in_use"):  # a tank's, or of format 1
        return text + panel.say("found") % panel.figure(flow["ticket_factor"], 4)
    text += panel.say("in_use") % (
        panel.say("unknown") if are_ratios else panel.figure(flow["factor_in_use"], 4)
    )
    if not flow["key_factor"]:
        return text + panel.say("no_new")
    if are_ratios:
        return text + panel.say("ratio") % panel.figure(flow["key_factor"], 4)
    k_factor = flow["new_k_factor"]
    return text + panel.say("new") % (
        panel.figure(flow["key_factor"], 4),
        panel.unit("/L"),
        panel.local(panel.us.proposed_k(k_factor) if panel.us and k_factor else k_factor),
        panel.figure(flow["new_error_pct"], 3, "+"),
    )


def show(panel: "Context", title: str, last: "Any", flows: "list[Any]") -> "Page":
    are_ratios, screens = (yield from _are_ratios(panel, last)), []
    for flow in flows:
        screens.append((yield from _screen(panel, flow, are_ratios)))
        yield 0
    repeatability = panel.figure(last["repeatability_pct"], 3)
    text = title + panel.say("all") % (last["meter"], last["product"], repeatability)
    if last.get("follows"):
        text += panel.say("follows") % last["follows"]
    for key in ("largest_step", "mean_factor"):
        if last.get(key):
            label = "mean_ratio" if are_ratios and key == "mean_factor" else key
            text += panel.say(label) % panel.figure(last[key], 4)
    return screens + [text]

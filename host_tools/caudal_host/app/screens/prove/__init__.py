"""A proving from its start to its result. The rig does the work, so the page only follows it."""

from caudal_host.app.next_step import next_step
from caudal_host.app.parts import Live, Page
from caudal_host.app.screens.prove import following, result, starting
from caudal_host.app.screens.prove.occasion import occasion
from caudal_host.app.workbench import Query, Workbench
from caudal_host.words.messages import tr


def page(bench: Workbench, query: Query) -> Page:
    sight = bench.sight
    if not (sight.settings and sight.settings["master"]):
        return Page(tr("Prove a meter"), [next_step(bench)])
    if sight.is_proving:
        return following.page(bench)
    # Once one more proving is made, even at the panel, its result takes the form's place.
    wants_new = query.get("after") == str(sight.rig["records"])
    if sight.last and not wants_new and ("last" in query or _is_today(bench)):
        return result.page(bench, sight.last)
    return starting.page(bench, query.get("meter"))


def _is_today(bench: Workbench) -> bool:
    last, now = bench.sight.last, bench.sight.status["time"]
    return not (last and now) or (last.records[-1]["finished"] or now)[:10] == now[:10]


def live(bench: Workbench, _query: Query) -> Live:
    sight = bench.sight
    stage = occasion(sight), sight.rig.get("configuration"), sight.last and sight.last.numbers
    return Live(stage, following.regions(bench) if sight.is_proving else {})


ACTIONS = starting.ACTIONS | following.ACTIONS | result.ACTIONS

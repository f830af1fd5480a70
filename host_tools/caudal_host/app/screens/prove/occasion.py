"""A form answers the proving as it stood when it was shown, and no later one."""

from collections.abc import Callable

from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.sight import Sight
from caudal_host.app.workbench import Workbench
from caudal_host.device.link import Link
from caudal_host.words.messages import tr


def occasion(sight: Sight) -> str:
    """Which proving is under way or due, and which reading it asks for."""
    progress = sight.progress or {}
    if not sight.is_proving:
        return f"{sight.rig.get('id')} after {sight.rig.get('records')}"
    # A void run gives the later ones new numbers.
    asked = progress["asks"] and f"{progress['asks']} {len(progress['runs'])}"
    return f"{sight.rig['id']} during {sight.rig['records']} {len(progress['void_runs'])} {asked}"


def stamp(bench: Workbench) -> dict[str, str]:
    return {"occasion": occasion(bench.sight)}


def on_that_occasion(bench: Workbench, entry: Entry, errand: Callable[[Link], object]) -> None:
    """The panel, or another tab, may have been first."""

    def checked(link: Link) -> None:
        if occasion(bench.keeper.look_again(link)) != entry["occasion"]:
            entry.values.clear()
            problem = tr("The proving had moved on, so nothing was done. This is how it stands.")
            raise FieldRefusal("", problem)
        errand(link)

    bench.keeper.ask(checked)

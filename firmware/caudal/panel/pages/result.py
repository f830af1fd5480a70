"""The last proving: its verdict, the reasons, each flow, and every run."""

import json

from caudal.panel.lists import ROWS, numbered, packed
from caudal.proving import summary

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:=Proving %d
as_left:=Proving %d, as left
run:Run %d%s\t%s
""",
    """
title:=Prueba %d
as_left:=Pr. %d, como se dejó
run:Corrida %d%s\t%s
""",
)


def show(panel: "Context") -> "Page":
    last: "Any" = panel.state.provings.last
    if not last:
        return "identity"
    panel.depends_on = lambda: None  # it is of its own meter, whichever is selected
    title = panel.say("as_left" if last.get("adjusted") else "title") % last["number"]
    findings = yield from panel.ask("findings", last["failures"], last["warnings"])
    yield from panel.state.scheduler.room()
    flows, _, runs = summary.load(last["checksum"], panel.state.scheduler.pause)[1:]
    count = len(flows)
    for at in range(count):
        yield from panel.state.scheduler.room()
        flows[at] = json.loads(flows[at])
    screens = packed(title, findings) + (yield from panel.ask("flows", title, last, flows))
    del flows
    screens.insert(0, title + (yield from panel.ask("verdict", last, count, findings)))
    index, count = 0, len(screens) + (len(runs.voids) + ROWS - 1) // ROWS
    while True:
        at = (index - len(screens)) * ROWS
        if at < 0:
            text = screens[index]
        else:
            run_list = yield from panel.load("run_list")
            text = title + (yield from run_list.run_lines(panel, runs, at, at + ROWS))
            del run_list
        text, key = numbered(text, index, count), None
        while not key:
            key = yield text
        if key == "enter":
            return "afterwards"
        index = (index + 1) % count

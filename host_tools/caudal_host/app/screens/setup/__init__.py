"""The rig's and the laboratory's settings, sending them, and installing the firmware."""

from dataclasses import replace

from caudal_host.app.folder import RIG
from caudal_host.app.parts import Link, Live, Page, address
from caudal_host.app.screens.setup import beginning, firmware, laboratory, rig_sections, sending
from caudal_host.app.settings import labels
from caudal_host.app.workbench import Query, Workbench
from caudal_host.words.messages import tr


def page(bench: Workbench, query: Query) -> Page:
    has_rig = bench.folder.path(RIG).exists()
    part = query.get("part", "rig")
    if part in laboratory.PARTS:
        shown = laboratory.page(bench, part, query)
    elif part == "firmware":
        shown = firmware.page(bench)
    elif not has_rig:
        return beginning.page(bench, query)
    elif part == "send":
        shown = sending.page(bench)
    else:
        shown = rig_sections.page(bench, part, query.get("name"))
    return replace(shown, menu=_menu(part, has_rig))


def live(bench: Workbench, query: Query) -> Live:
    return Live(query.get("part") == "send" and bench.sight.standing == "connected")


def _menu(current: str, has_rig: bool) -> list[Link | str]:
    def link(part: str, text: str | None = None) -> Link:
        href = address("setup", part=part)
        return Link(text or labels.label((), part), href, "current" if part == current else "plain")

    sections = rig_sections.section_names() if has_rig else ["rig"]
    return [
        tr("The rig's settings"),
        *map(link, sections),
        tr("The rig itself"),
        *([link("send", tr("Send the settings"))] if has_rig else []),
        link("firmware", tr("Firmware")),
        tr("Certificates"),
        *map(link, laboratory.PARTS),
    ]


ACTIONS = (
    beginning.ACTIONS
    | rig_sections.ACTIONS
    | sending.ACTIONS
    | firmware.ACTIONS
    | laboratory.ACTIONS
)

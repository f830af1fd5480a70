"""What every screen says: how the rig stands, and what became of the work that was asked for."""

from time import monotonic

from caudal_host.app.guard import too_large
from caudal_host.app.parts import Banner, Link, Parts, address
from caudal_host.app.workbench import Workbench
from caudal_host.app.works import Work
from caudal_host.reports.blocks import Mark, Notice
from caudal_host.words.messages import tr

_STALE_S = 3


def frame_words() -> dict[str, str]:
    return {
        "skip": tr("Skip to the content"),
        "screens": tr("Screens"),
        "sections": tr("Sections"),
        "demo": tr("Demonstration: all data is synthetic"),
        "required": tr("required"),
        "unsent": tr("Not saved yet"),
        "drop": tr("Drop a file here, or press to choose one"),
        "too_large": too_large(),
        "closed": tr(
            "The workbench has stopped, so this page is out of date. A proving goes on in the "
            "rig. Start `caudal app` again."
        ),
    }


def frame_regions(bench: Workbench) -> dict[str, Parts]:
    sight, notices = bench.sight, []
    if sight.standing == "lost":
        lines = [tr("Check the cable. The page rejoins by itself; until then its figures are old.")]
        if sight.is_proving:
            lines.insert(0, tr("The proving goes on in the rig, and no run is lost."))
        notices.append(Notice(tr("The rig is not answering"), lines, "fail"))
    if bench.keeper.saving_problems:
        notices.append(Notice(tr("Saving the records"), bench.keeper.saving_problems))
    return {"standing": _standing(bench), "trouble": notices}


def _standing(bench: Workbench) -> Parts:
    sight = bench.sight
    if sight.standing == "looking":
        return [Mark(tr("Looking for the rig"))]
    if sight.standing != "connected":
        return [Mark(tr("Rig lost"), "fail") if sight.status else Mark(tr("No rig"), "caution")]
    if bench.keeper.is_saving:
        return [Mark(tr("Saving"), "caution")]
    if monotonic() > sight.seen_s + _STALE_S:
        return [Mark(tr("Waiting for the rig"), "caution")]
    alarms = len(sight.status["alarms"])
    return [
        Link(tr("Alarms: {count}", count=alarms), address("rig")) if alarms else None,
        Mark(tr("Proving now") if sight.is_proving else tr("Connected"), "pass"),
    ]


def progress(work: Work | None) -> Parts:
    if not work:
        return []
    step, done, total = work.step
    detail = tr("It goes on if you leave this page.")
    return [Banner(f"{step or tr('Working')}…", detail, 100 * done / total if total else -1)]


def outcome(work: Work) -> Parts:
    if not work.done:
        return [Notice(tr("Not done"), str(work.refusal).split("\n"), "fail")]
    said, link = work.done.said, work.done.link
    return [
        Banner(said[0], " ".join(said[1:]), link=link, is_done=True) if said else None,
        Notice(tr("Check this"), work.done.cautions),
    ]

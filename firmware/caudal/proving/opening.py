"""Opening a proving: a new one, or the one that a power cut broke off."""

from caudal import overlay
from caudal.proving.method import Method
from caudal.proving.session import Session
from caudal.proving.setup import setup_of
from caudal.refusal import Refused
from caudal.storage import checked, flash
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer


def begin(computer: "Computer", options: "dict[str, Any]") -> Session:
    archive, make_room = computer.archive, computer.scheduler.make_room
    if "records_full" in archive.alarms:
        raise Refused("records_full", "the records are full. Save them with `caudal records`")
    make_room()
    setup = setup_of(computer, options)
    session = Session(setup)
    make_room()
    _attach(computer, session)
    make_room()
    archive.log(("proving_started", {"method": setup["method"]}))
    setup["event"] = archive.chains["events"].count
    make_room()
    flash.replace(PROVING, checked.to_line(checked.compact(setup).encode()))
    if session.method:  # the next proving imports them afresh
        for kind in (Session, Method, type(session.method)):
            overlay.forget_constructor(kind)
    return session


def resume(computer: "Computer", last_filed_event: "int | None") -> "Session | None":
    try:
        with open(PROVING, "rb") as file:  # by lines: the whole may not fit in one piece of heap
            setup, *runs = [checked.from_line(line) for line in file]
    except ValueError:
        computer.memory.report_damage("records_damaged")
        setup = None
    if not setup or setup["event"] == last_filed_event:
        flash.remove(PROVING)
        return None
    session = Session(setup)
    for run in runs:
        session.take(run)
    if not setup["ending"]:
        cut = {"void": "power_cut"}
        try:
            session.save_run(cut)
        except OSError:  # a full flash must not keep the rig from starting
            session.take(cut)
    configuration = computer.configuration
    # By another day, the rig may be coupled to another meter.
    is_stale = computer.time and setup["started"] and computer.time[:10] != setup["started"][:10]
    if configuration and configuration.checksum == setup["rig"]["configuration"] and not is_stale:
        _attach(computer, session)
    else:
        setup["ending"] = setup["ending"] or "aborted"
    return session


def _attach(computer: "Computer", session: Session) -> None:
    streams, setup = computer.streams, session.record
    if streams and streams.master:
        if setup["method"] == "fly":
            kind = overlay.load("proving.on_the_fly").OnTheFly
        else:
            kind = overlay.load("proving.standing").Standing
        meter = None if setup["method"] == "tank" else streams.meter
        session.attach(kind(setup, streams.master, meter or streams.master))

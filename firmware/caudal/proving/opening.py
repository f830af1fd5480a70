"""Opening a proving: what the operator declared is taken up, and a session is made."""

from micropython import const

from caudal.metrology.products import liquid_of
from caudal.proving.summary import finds_ratios
from caudal.refusal import Refused
from caudal.scheduler import WHOLE_GAP_US
from caudal.storage import checked, flash
from caudal.storage.lookup import look_up
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.identity import Identity
    from caudal.measuring.metering import Metering
    from caudal.proving.journal import Journal
    from caudal.proving.session import Session
    from caudal.scheduler import Scheduler
    from caudal.storage.archive import Archive
    from caudal.storage.in_force import InForce

    Table = dict[str, Any]

_ROOMY_HEAP_BYTES = const(200_000)  # a Pico has more, and a WROOM less


def open_session(
    options: "Table",
    source: str,
    metering: "Metering",
    archive: "Archive",
    identity: "Identity",
    scheduler: "Scheduler",
) -> "Session":
    streams: "Any" = metering.streams
    if not (streams and streams.master):
        raise Refused("no_master", "the rig has no master meter. Push a rig file with one")
    if "records_full" in archive.alarms:
        raise Refused("records_full", "the records are full. Save them with `caudal records`")
    in_force = look_up(streams.configuration, archive, scheduler)
    scheduler.make_room_to_load()
    from caudal.proving.setup import as_recorded, setup_of

    scheduler.make_room()
    setup = setup_of(options, metering, in_force)
    if setup["rules"]["flows"] > 1 and identity.heap_bytes < _ROOMY_HEAP_BYTES:
        raise Refused("invalid", "flows: this board has the heap for one. Prove each by itself")
    setup["started"] = archive.time()
    setup["rig"].update(id=identity.unique_id, firmware=identity.firmware)
    if setup["adjusted"]:
        _take_up_adjustment(setup, in_force, source)
        streams.meter.select_rack_meter(streams.master.liquid, setup["meter"])
    scheduler.make_room(WHOLE_GAP_US)
    return session_of(_start_journal(as_recorded(setup), archive, scheduler), streams, scheduler)


def _take_up_adjustment(setup: "Table", in_force: "InForce", source: str) -> None:
    """Keyed factors become those in use. After a mechanical change, no old result is a baseline."""
    day, meter = in_force.day, setup["meter"]
    serial, product = meter["serial"], setup["product"]["name"]
    if setup["adjusted"] == "mechanical":
        for name in in_force.configuration.product_names:
            last = in_force.last_result(serial, name)[0]
            if last:
                last["points"] = [[flow_l_min, None] for flow_l_min, _ in last["points"]]
                last["proposal"] = last["mean_factor"] = None
                day.put("result", [serial, name], last)
        return
    before: "Any" = in_force.meter(serial, product)
    if finds_ratios(meter):
        # They were to a factor that the preset no longer has.
        found: "Any" = in_force.last_result(serial, product)[0]
        found["points"] = []
        day.put("result", [serial, product], found)
    elif before["factors"] != meter["factors"]:
        keyed = {"factors": meter["factors"], "over": meter["listed_factors"]}
        day.enter("factors_keyed", [serial, product], before["factors"], keyed, source)


def _start_journal(record: "Table", archive: "Archive", scheduler: "Scheduler") -> "Journal":
    scheduler.make_room_to_load()
    from caudal.proving.journal import Journal

    details = {"method": record["method"]}
    if record["adjusted"]:
        details.update(adjusted=record["adjusted"], follows=record["follows"])
    scheduler.make_room()
    archive.log(("proving_started", details))
    record["event"] = archive.chains["events"].count
    scheduler.make_room()
    flash.replace(PROVING, checked.line_of(record))
    return Journal(record)


def session_of(journal: "Journal", streams: "Any", scheduler: "Scheduler") -> "Session":
    """With no `streams`, for a proving that has ended and is still to be filed."""
    record = journal.record
    scheduler.make_room_to_load()
    from caudal.proving.session import Session

    if not streams:
        return Session(journal, liquid_of(record["product"], record["base"]), None)
    from caudal.proving.run import Run  # noqa: F401  (a gap has no room for it beside a method)

    scheduler.make_room_to_load()
    meter = streams.meter if record["meter"] else streams.master
    method: "Any"
    if record["method"] in ("prover", "direct"):
        from caudal.proving.displacer import Displacer

        scheduler.make_room_to_load()
        absent = streams.master if record["meter"] else streams.meter
        method = Displacer(record, meter, absent, streams.rod)
    elif record["method"] == "fly":
        from caudal.proving.on_the_fly import OnTheFly

        method = OnTheFly(record, streams.master, meter)
    else:
        from caudal.proving.standing import Standing

        if record.get("prover"):
            scheduler.make_room_to_load()
            from caudal.proving.tank import Tank

            method = Tank(record, meter)
        else:
            method = Standing(record, streams.master, meter)
        if not journal.runs.voids:
            method.assume_drained()
    return Session(journal, streams.master.liquid, method)

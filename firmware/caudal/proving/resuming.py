"""At power-up: the proving that was under way, and the last one that was filed."""

import os

from caudal.metrology.decimals import scaled
from caudal.metrology.products import liquid_of
from caudal.metrology.proving import run_factors
from caudal.proving.journal import Journal
from caudal.proving.opening import session_of
from caudal.proving.runs import Runs
from caudal.storage import checked, flash, records
from caudal.storage.paths import PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.metering import Metering
    from caudal.proving.session import Session
    from caudal.scheduler import Pause, Scheduler
    from caudal.storage.archive import Archive
    from caudal.storage.chain import Chain
    from caudal.storage.configuration import Configuration

    Table = dict[str, Any]

# A line of the wrong shape must not keep the rig from starting, though its checksum is right.
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)
# What format 2 adds to a setup, as it is for a proving that was started before it.
_FORMAT_2_RULES = {
    "decision": "simple",
    "step_limit": "0.002",
    "temperature_gap_c": "1",
    "question_pct": "2",
}


def resume_session(
    archive: "Archive", metering: "Metering", scheduler: "Scheduler"
) -> "Session | None":
    try:
        journal = _read_journal(archive, metering.configuration) if flash.size(PROVING) else None
        if not journal:
            return None
        return session_of(journal, not journal.record["ending"] and metering.streams, scheduler)
    except UNREADABLE:
        archive.memory.report_damage("records_damaged")
        flash.remove(PROVING)
        return None


def _read_journal(archive: "Archive", configuration: "Configuration | None") -> "Journal | None":
    """The proving goes on only under its own configuration."""
    record = checked.from_line(flash.first_line(PROVING))
    if configuration and configuration.checksum != record["rig"]["configuration"]:
        configuration = None
    if record["format"] == 1:
        if archive.has_filed(record):
            flash.remove(PROVING)
            return None
        if configuration:  # the same figures, with the defaults marked as such
            record["uncertainty"] = configuration.section("uncertainty")
        record = _upgrade(record)
    journal, lines = Journal(record), flash.lines(PROVING)
    next(lines)
    for line in lines:
        journal.take_line(line)
    if not record["ending"]:
        try:
            journal.add(("run", {"void": "power_cut"}))
        except OSError:  # a full flash must not keep the rig from starting
            record["ending"] = "aborted"
    # By another day, the rig may be coupled to another meter.
    now, started = archive.time(), record["started"]
    if not configuration or (now and started and now[:10] != started[:10]):
        record["ending"] = record["ending"] or "aborted"
    return journal


def _upgrade(setup: "Table") -> "Table":
    """The runs are kept, and judged by today's rules. The one factor was the factor in use."""
    meter = setup["meter"]
    if meter:
        meter["factors"] = meter["factor"] and [["0", meter["factor"]]]
        meter["factor_applied"], meter["compensated"] = not meter["k_factor"], "no"
    setup["rules"].update(_FORMAT_2_RULES)
    setup["uncertainty"]["outside_fit_pct"] = "0.50"
    setup.update(format=records.FORMAT, planned_l_min=[], runs=None)
    record = records.unpack(records.pack(setup))
    lines, liquid = flash.lines(PROVING), liquid_of(record["product"], record["base"])
    next(lines)
    with open(PROVING + ".tmp", "wb") as file:
        file.write(checked.line_of(record))
        for line in lines:
            run = checked.from_line(line)
            if not run["void"]:
                run["factor"], run["ticket_factor"] = run_factors(record, liquid, run)
            file.write(checked.line_of(["run", records.pack(run, "runs")]))
    os.rename(PROVING + ".tmp", PROVING)
    return record


def summarise_last(chain: "Chain", pause: "Pause") -> "Table | None":
    """For when its summary is missing, as after an upgrade. A long record is not read back."""
    if not chain.last or len(chain.last) <= 3:
        return None
    from caudal.proving.filing import save_summary

    try:
        record, runs = records.unpack(chain.last[1:]), Runs()
        for run in record["runs"]:
            runs.extend([run["flow"]], [scaled(run["factor"] or "0", 12)], [run["void"]])
        return save_summary(record, runs, chain, pause)
    except UNREADABLE:
        return None  # the laptop will name the record

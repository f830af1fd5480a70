"""Correcting the last reading of a register, or any of the last run's of a tank."""

from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:Correct which?
start_l:Start\t%s
end_l:Volume\t%s
meter_c:Temperature\t%s
meter_kpa:Pressure\t%s
scale:Scale\t%s
tank_1_c:Thermometer 1\t%s
tank_2_c:Thermometer 2\t%s
tank_3_c:Thermometer 3\t%s
""",
    """
title:Cuál corregir
start_l:Inicial\t%s
end_l:Volumen\t%s
meter_c:Temperatura\t%s
meter_kpa:Presión\t%s
scale:Escala\t%s
tank_1_c:Termómetro 1\t%s
tank_2_c:Termómetro 2\t%s
tank_3_c:Termómetro 3\t%s
""",
)
_UNITS = {"l": "L", "c": "°C", "kpa": "kPa"}  # by how a reading's name ends


def _correctable(session: "Any") -> "Generator[int, None, list[tuple[str, str]]]":
    """Of the run under way, if the last reading was for it; or else of the last run."""
    run = session.method and session.method.run and session.method.run.entered
    if not (run and session.last_read in run):
        run = {}
        for run in session.journal.stored_runs():  # noqa: B007
            yield 0
    keys = (session.method and session.method.wanted) or ()
    if session.last_read == "start_l":
        keys = ("start_l",)
    read = run.get("at_prover") or run
    return [(key, read[key]) for key in keys if read.get(key) and not run.get("void")]


def _shown(panel: "Context", key: str, reading: str) -> str:
    if key == "scale":
        return reading.replace(".", ".,"[panel.language])
    return panel.amount(reading, _UNITS[key.rpartition("_")[2]])


def show(panel: "Context") -> "Page":
    session: "Any" = panel.state.provings.session
    panel.depends_on = lambda: (session.last_read, len(session.journal.runs.voids))
    found = (yield from _correctable(session)) if session else []
    if not found:
        yield from panel.ask("refusal", "nothing_read")
        return "amend"
    rows = [panel.say(key) % _shown(panel, key, old) for key, old in found]
    at = (yield from panel.ask("choice", panel.say("title"), rows)) if rows[1:] else 0
    key, reading = found[at or 0]
    while at is not None:
        reading = yield from panel.ask("reading", session.record, key, reading)
        if reading in (None, found[at][1]):
            break
        try:
            panel.operations.readings("panel").correct(reading, key)
        except Refused as refusal:
            yield from panel.ask("refusal", refusal.args[0])
            continue
        if key in ("start_l", "end_l"):
            panel.last_reading = reading
        return "run"
    return "amend"

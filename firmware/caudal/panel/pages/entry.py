"""Entering the reading that the proving asks for."""

from caudal.metrology.decimals import scaled, to_text
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
hold:Aborting the proving
""",
    """
hold:Cancelando la prueba
""",
)


def _offer(panel: "Context", session: "Any", asks: str) -> str:
    """A volume starts from the nominal one. The master's would suggest a meter with no error."""
    streams: "Any" = panel.state.metering.streams
    if asks.endswith("_c"):
        return (
            "%.2f"
            % (streams.meter if session.record["meter"] else streams.master).temperature.value
        )
    if asks == "scale":
        prover = session.record["prover"]
        whole = scaled(prover["volume_l"], 15) // scaled(prover["scale_l"], 12)
        return prover["scale_mark"] or to_text(whole, 3)
    if asks not in ("start_l", "end_l"):
        return "0"
    run = session.method.run
    start_l: str = (run and run.entered.get("start_l")) or panel.last_reading or "0"
    if asks == "start_l":
        return start_l
    return to_text(scaled(start_l, 3) + scaled(session.record["rules"]["volume_l"], 3), 3)


def show(panel: "Context") -> "Page":
    session: "Any" = panel.state.provings.session
    asks = session and session.state()[1]
    if not asks:
        return "run"
    panel.depends_on = lambda: session.state()[1]
    reading = _offer(panel, session, asks)
    while True:
        panel.hold_label = panel.say("hold")
        reading = yield from panel.ask("reading", session.record, asks, reading)
        panel.hold_label = ""
        if reading is None:
            return "amend"
        if reading == "hold":
            panel.operations.abort_proving()
        elif session.state()[1] == asks:
            try:
                panel.operations.readings("panel").enter(reading)
            except Refused as refusal:
                yield from panel.ask("refusal", refusal.args[0])
                continue
            if asks in ("start_l", "end_l"):
                panel.last_reading = reading
        return "run"

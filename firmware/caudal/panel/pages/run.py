"""A proving under way: how far it is, what it waits for, and its latest runs."""

from caudal.panel.pages.run_list import run_lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:=Run %d of %d\t%s|!%03d%s
flow:| Flow %d of %d\t%s
due:due: %s
run:Run %d%s\t%s
hint:| Hold ↵ to abort\t≡ correct
hold:Aborting the proving
starting:Starting
steady_flow:Waiting for steady flow
meter_pulses:No pulses from the meter
change_flow:Change the flow rate
stop_flow:Stop the flow
start_flow:Start the flow
running:Running
enough:Enough: stop the flow
reading:Enter the reading
sensor_fault:Sensor fault: waiting
finishing:Finishing
launch:Launch the displacer
prover_resting:Wait for the displacer
detector_active:Detectors not at rest
rod_fault:Rod thermometer fault
""",
    """
title:=Corrida %d/%d\t%s|!%03d%s
flow:| Caudal %d/%d\t%s
due:toca %s
run:Corrida %d%s\t%s
hint:| ↵ 2 s: cancelar\t≡ corregir
hold:Cancelando la prueba
starting:Iniciando
steady_flow:Esperando caudal estable
meter_pulses:Medidor sin pulsos
change_flow:Cambie el caudal
stop_flow:Detenga el flujo
start_flow:Abra el flujo
running:Midiendo
enough:Basta: detenga el flujo
reading:Introduzca la lectura
sensor_fault:Fallo de sensor: en espera
finishing:Terminando
launch:Lance el desplazador
prover_resting:Espere al desplazador
detector_active:Detector activado
rod_fault:Fallo: termóm. de varilla
""",
)
_LISTED = 4


def _flow_line(panel: "Context", session: "Any", flow: int) -> str:
    flows, due_l_min = session.record["rules"]["flows"], session.due_l_min
    due = panel.say("due") % panel.flow(due_l_min) if due_l_min else ""
    return panel.say("flow") % (flow + 1, flows, due) if due or flows > 1 else ""


def show(panel: "Context") -> "Page":
    state: "Any" = panel.state
    session = state.provings.session
    if not session:
        return "result"
    record, runs = session.record, session.journal.runs
    rules = record["rules"]
    panel.hold_label = panel.say("hold")
    seen = None
    while True:
        if seen != (len(runs.voids), len(record["amendments"])):
            seen = len(runs.voids), len(record["amendments"])
            count, flow = len(runs.voids), min(session.journal.flow_index, rules["flows"] - 1)
            good = len(runs.good(flow))
            lines = _flow_line(panel, session, flow)
            lines += yield from run_lines(panel, runs, max(0, count - _LISTED + bool(lines)), count)
            lines += "\n" * (_LISTED - lines.count("\n")) + panel.say("hint")
        doing, asks, percent = session.state()
        if asks:
            return "entry"
        if doing == "running" and percent == 100 and session.method.wanted is not None:
            doing = "enough"
        label = panel.say(doing) + (" %d %%" % percent if doing == "running" else "")
        number = good + (doing != "finishing")
        streams = state.metering.streams
        counting = streams and (streams.meter if "direct" in record["method"] else streams.master)
        key = (
            yield panel.say("title")
            % (
                number,
                max(number, rules["runs"]),
                panel.flow(counting and counting.flow_l_min),
                percent,
                label,
            )
            + lines
        )
        if key == "hold":
            panel.operations.abort_proving()

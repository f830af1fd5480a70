"""The main page: the batch total in large figures, the flow, the temperature and any alarm."""

from time import ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
master: %s\t%s at %s|#\t%s|+%s\t%s|
orifice: Orifice\t%s|#\t%s|+%s\t%s|
idle:| Hold ↵ to reset\t≡
proving:| Proving under way\t≡
hold:Resetting the batch
""",
    """
master: %s\t%s a %s|#\t%s|+%s\t%s|
orifice: Orificio\t%s|#\t%s|+%s\t%s|
idle:| Mantenga ↵ para borrar\t≡
proving:| Prueba en curso\t≡
hold:Poniendo el lote a cero
""",
)


def show(panel: "Context") -> "Page":
    state: "Any" = panel.state
    master, orifice = state.metering.streams.master, state.metering.streams.orifice
    name, unit = ("master", "L") if master else ("orifice", "kg")
    # The page starts again when the product changes.
    title = (
        (state.metering.product, panel.unit(unit), panel.base()) if master else (panel.unit(unit),)
    )
    panel.hold_label = panel.say("hold")
    alarms: "list[str]" = []
    headlines: "list[str]" = []
    seen = None
    while True:
        if alarms != state.alarms.active:
            alarms = state.alarms.active
            headlines = yield from panel.headlines(alarms)
        total = state.memory.batch(name)[3 if master else 0]
        sensor = (master or orifice).temperature
        flow = master.flow_l_min if master else orifice.meter.mass_flow_kg_s
        temperature_c = sensor.value if master else orifice.meter.temperature_c
        now = total, flow, temperature_c, sensor.ready, alarms
        if now != seen:
            seen = now
            figures = (
                panel.total(total, unit, 1),
                panel.flow(flow) if master else panel.amount(flow, "kg/s", 2 + (abs(flow) < 100)),
                panel.sensed(sensor, "°C", 1, temperature_c),
            )
            text = panel.say(name) % (title + figures)
            hint = panel.say("proving" if state.provings.session else "idle")
        foot = "!100" + headlines[ticks_ms() // 2000 % len(headlines)] if headlines else hint
        if (yield text + foot) == "hold":
            panel.operations.reset_batch("panel")
            yield 0

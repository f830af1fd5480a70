"""The orifice's mass flow, how well it is known, and the state that it comes from."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
layout:=Orifice|+Flow\t%s| U (k = 2)\t± %s %%| Differential\t%s|
state: Abs. press.\t%s| Temperature\t%s| Density\t%s
""",
    """
layout:=Orificio|+Caudal\t%s| U (k = 2)\t± %s %%| Diferencial\t%s|
state: Presión abs.\t%s| Temperatura\t%s| Densidad\t%s
""",
)


def show(panel: "Context") -> "Page":
    streams: "Any" = panel.state.metering.streams
    stream = streams.orifice
    meter = stream.meter
    density_unit = "lb/ft³" if panel.us else "kg/m³"  # °API is for liquids
    while True:
        flow = panel.say("layout") % (
            panel.amount(meter.mass_flow_kg_s, "kg/s", 4 if meter.mass_flow_kg_s < 10 else 2),
            panel.real(meter.uncertainty_pct(), 2),
            panel.sensed(stream.dp, "kPa", 3),
        )
        yield 0
        yield flow + panel.say("state") % (
            panel.sensed(stream.pressure, "kPa", 1),
            panel.sensed(stream.temperature, "°C", 2, meter.temperature_c),
            panel.amount(meter.density_kg_m3, density_unit, 3 if meter.density_kg_m3 < 100 else 1),
        )

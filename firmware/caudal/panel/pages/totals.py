"""Every total of every stream: this batch's, the lifetime's, and what passed under alarm."""

from caudal.panel.lists import browse, stream_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
master:=Master totals
meter:=Meter totals
orifice:=Orifice totals
batch:This batch
lifetime:Lifetime
alarm:Under alarm, lifetime
liquid:| Indicated\t%s| Gross\t%s| Standard\t%s| Mass\t%s| Pulses\t%d
mass:| Mass| \t%s
gas:| Standard volume| \t%s
""",
    """
master:=Totales patrón
meter:=Totales medidor
orifice:=Totales orificio
batch:Este lote
lifetime:Acumulado
alarm:Acumulado con alarma
liquid:| Indicado\t%s| Bruto\t%s| Estándar\t%s| Masa\t%s| Pulsos\t%d
mass:| Masa| \t%s
gas:| Volumen estándar| \t%s
""",
)


def show(panel: "Context") -> "Page":
    state: "Any" = panel.state

    def screen(item: "tuple[str, str]") -> str:
        name, span = item
        group = state.memory.totals.groups[name + "_under_alarm" if span == "alarm" else name]
        values = state.memory.batch(name) if span == "batch" else group.values
        text = "%s\n!000%s" % (panel.say(name), panel.say(span))
        figures = tuple(
            panel.total(parts, unit, 2) + " " + panel.unit(unit)
            for parts, unit in zip(
                values[-4:], ("kg", "m³") if name == "orifice" else ("L", "L", "L", "kg")
            )
        )
        if name != "orifice":
            return text + panel.say("liquid") % (figures + (values[0],))
        text += panel.say("mass") % figures[0]
        if state.metering.streams.orifice.meter.base_density_kg_m3:
            text += panel.say("gas") % figures[1]
        return text

    names = stream_names(panel, "master", "meter", "orifice")
    return browse(
        screen, [(name, span) for span in ("batch", "lifetime", "alarm") for name in names]
    )

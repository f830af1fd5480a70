"""Every active alarm, with what it means for the totals or what to do about it."""

from caudal.panel.lists import numbered, packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.context import Context, Page

# An entry serves every alarm whose name ends in its key.
WORDS = (
    """
title:=Alarms
none:=Alarms||!000No alarms
configuration:Run caudal push.
configuration_damaged:Run caudal push.
damaged:See caudal records.
fram:A power cut may lose up|to 5 minutes of totals.
clock_fault:Check its battery, then|run caudal push.
software_fault:See caudal records.
needed:Stop the flow, then|switch off and on.
full:Run caudal records.
uncalibrated:Its factor is taken as 1.
fit:The result is less sure.
table:Check product, T and P.
vapour:It may count bubbles.|Raise the back pressure.
mismatch:Check their wiring.
flow:Kept out of the total.
rate:Pulses may be lost.
stopped:Pulses may be lost.
open:Check probe and wiring.
short:Check probe and wiring.
frozen:Check for overvoltage.
absent:Check the converter.
low:3.6 mA or less.
high:21 mA or more.
range:At 3.8 or 20.5 mA.
saturated:It may be wet.
superheated:The flow reads high.
condensed:Water counts as steam.
""",
    """
title:=Alarmas
none:=Alarmas||!000Sin alarmas
configuration:Ejecute caudal push.
configuration_damaged:Ejecute caudal push.
damaged:Vea caudal records.
fram:Un corte de energía puede|perder hasta 5 minutos.
clock_fault:Revise su pila y ejecute|caudal push.
software_fault:Vea caudal records.
needed:Detenga el flujo, apague|y vuelva a encender.
full:Ejecute caudal records.
uncalibrated:Se usa factor 1.
fit:Resultado menos fiable.
table:Revise producto, T y P.
vapour:Puede contar burbujas.|Suba la contrapresión.
mismatch:Revise su cableado.
flow:No se suma al total.
rate:Puede perder pulsos.
stopped:Puede perder pulsos.
open:Revise sonda y cables.
short:Revise sonda y cables.
frozen:Posible sobretensión.
absent:Revise el convertidor.
low:3,6 mA o menos.
high:21 mA o más.
range:En 3,8 o en 20,5 mA.
saturated:Puede estar húmedo.
superheated:El caudal marca de más.
condensed:Cuenta agua como vapor.
""",
)


def _advice(panel: "Context", name: str) -> str:
    for key in (name, name.rpartition("_")[2]):
        text = panel.say(key)
        if text != key:
            return ("\n" + text).replace("\n", "\n    ")
    return ""


def show(panel: "Context") -> "Page":
    alarms, index = None, 0
    while True:
        if alarms != panel.state.alarms.active:
            alarms = panel.state.alarms.active
            blocks = yield from panel.headlines(alarms)
            for at, name in enumerate(alarms):
                blocks[at] = " ✗ " + blocks[at] + _advice(panel, name)
                yield 0
            screens = packed(panel.say("title"), blocks) or [panel.say("none")]
            del blocks
        index %= len(screens)
        index += (yield numbered(screens[index], index, len(screens))) == "select"

"""Entering one of the job's details. The rack's own instruments are checked at once."""

from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
other:Other…
totaliser:Rack totaliser
thermometer:Rack thermometer, %s
net_volume:Rack net volume, %s
within:Within the limit
beyond:✗ Outside the limit
checked:=%s|!100%s| Rack\t%s| Rig\t%s| Difference\t%s| Limit\t± %s
""",
    """
other:Otro…
totaliser:Totalizador del cargadero
thermometer:Temp. del cargadero, %s
net_volume:Neto del cargadero, %s
within:Dentro del límite
beyond:✗ Fuera del límite
checked:=%s|!100%s| Cargadero\t%s| Equipo\t%s| Diferencia\t%s| Límite\t± %s
""",
)
_LISTS = {"technician": "technicians", "witness": "witnesses", "remarks": "remarks"}
# None starts from the rig's own figure, which would be copied.
_NUMBERS = {
    "thermometer": ("°C", "+00.0", "20", 1),
    "net_volume": ("L", "000000.0", "0", 1),
}


def _checked(panel: "Context", label: str, check: "Any", unit: str) -> str:
    difference, limit = (
        panel.amount(check[key], "Δ°C", 2) if unit == "°C" else panel.figure(check[key], 2) + " %"
        for key in ("difference", "limit")
    )
    return panel.say("checked") % (
        label,
        panel.say("within" if check["within"] else "beyond"),
        panel.amount(check["rack"], unit),
        panel.amount(check["rig"], unit, 2),
        "+" * (float(check["difference"]) > 0.005) + difference,
        limit,
    )


def show(
    panel: "Context", key: str, label: str, record: "int | None", added: "Any", back: "Any"
) -> "Page":
    metering: "Any" = panel.state.metering
    if key in _NUMBERS:
        text = yield from panel.edit(panel.say(key), *_NUMBERS[key])
    elif key == "totaliser":  # kept as text, in whatever it counts
        text = yield from panel.ask("digits", panel.say(key), "000000000", "0")
    else:
        listed = (key in _LISTS and metering.configuration.section("day")[_LISTS[key]]) or []
        at = (yield from panel.ask("choice", label, listed + [panel.say("other")])) if listed else 0
        if at is None:
            return back
        text = listed[at] if at < len(listed) else (yield from panel.ask("spelling", label))
    if text:
        yield 0
        try:
            value = panel.operations.entries("panel").set_detail(key, text, record)
        except Refused as refusal:
            yield from panel.ask("refusal", refusal.args[0])
            return back
        added[key] = value or text
        if value:
            yield 0
            yield from panel.ask("notice", _checked(panel, label, value, _NUMBERS[key][0]))
    return back

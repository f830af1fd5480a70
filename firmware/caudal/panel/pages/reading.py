"""A reading of the proving, in the digit editor, under its name and in its shape."""

from caudal.metrology.decimals import ratio, scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
start_l:Register at the start, %s
end_l:Register at the end, %s
tank:Volume in the tank, %s
empty_l:Drain the tank; enter 0
meter_c:Tank temperature, %s
meter_kpa:Tank pressure, %s
scale:What the scale reads
thermometer:Tank thermometer %s, %%s
""",
    """
start_l:Lectura inicial, %s
end_l:Lectura final, %s
tank:Volumen del tanque, %s
empty_l:Vacíe el tanque; ponga 0
meter_c:Temp. del tanque, %s
meter_kpa:Presión del tanque, %s
scale:Lectura de la escala
thermometer:Termómetro %s, %%s
""",
)
_REGISTER_DIGITS = 9
# The unit, the shape, and the first digit that is likely to change.
_SHAPES = {"meter_c": ("°C", "+000.00", 3), "meter_kpa": ("kPa", "0000", 3)}


def _volume_shape(panel: "Context", record: "Any", value: str) -> "tuple[str, int]":
    sizes = [value, record["rules"]["volume_l"], (record["meter"] or {}).get("division_l", "1")]
    value, volume, division = [panel.us.text(each, "L") for each in sizes] if panel.us else sizes
    digits = len(str(scaled(volume, 0)))
    if record["method"] == "tank":
        return "0" * (digits + 1) + ".00" + "0" * ((digits < 3) + (panel.unit("L") == "bbl")), 1
    places = min(3, max(1, len(str(ratio(division)[1])) - 1))
    whole = max(_REGISTER_DIGITS, len(str(scaled(value, 0))))
    return "0" * whole + "." + "0" * places, whole - digits if scaled(value, places) else 0


def show(panel: "Context", record: "Any", key: str, value: str) -> "Page":
    if key == "scale":  # in its own unit, and perhaps on either side of a zero
        digits = max(3, len(str(abs(scaled(value, 0)))) + 1)
        sign = "+" if record["prover"]["scale_mark"] else ""
        return panel.ask("digits", panel.say(key), sign + "0" * digits + ".000", value)
    if key.startswith("tank_"):
        return panel.edit(panel.say("thermometer") % key[5], "°C", "+000.00", value, 3)
    title = panel.say("tank" if key == "end_l" and record["method"] == "tank" else key)
    if key == "empty_l":
        return panel.ask("digits", title, "0", value)
    unit, shape, cursor = _SHAPES.get(key) or ("L",) + _volume_shape(panel, record, value)
    return panel.edit(title, unit, shape, value, cursor)

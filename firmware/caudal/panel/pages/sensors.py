"""Each stream's temperature and pressure, with the raw signal behind them."""

from caudal.panel.lists import browse, stream_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
master:=Master sensors
meter:=Meter sensors
orifice:=Orifice sensors
temperature:| Temperature\t%s|    signal\t%s Ω
pressure:| Pressure\t%s|    signal\t%s mA
absolute:| Abs. press.\t%s|    signal\t%s mA
dp:| Differential\t%s|    signal\t%s mA
note:| * assumed, not measured
""",
    """
master:=Sensores patrón
meter:=Sensores medidor
orifice:=Sensores orificio
temperature:| Temperatura\t%s|    señal\t%s Ω
pressure:| Presión\t%s|    señal\t%s mA
absolute:| Presión abs.\t%s|    señal\t%s mA
dp:| Diferencial\t%s|    señal\t%s mA
note:| * supuesto, no medido
""",
)


def show(panel: "Context") -> "Page":
    streams: "Any" = panel.state.metering.streams

    def screen(name: str) -> str:
        stream = getattr(streams, name)
        readings = [("temperature", stream.temperature, 2, None)]
        if name == "orifice":
            # Saturated steam's temperature comes from its pressure.
            used_c = None if stream.temperature.measured else stream.meter.temperature_c
            readings = [("temperature", stream.temperature, 2, used_c)]
            readings += [("absolute", stream.pressure, 1, None), ("dp", stream.dp, 3, None)]
        else:
            readings.append(("pressure", stream.pressure, 1, None))
        text = panel.say(name)
        for key, sensor, places, used in readings:
            unit = "°C" if key == "temperature" else "kPa"
            value, signal = panel.sensed(sensor, unit, places, used), sensor.signal
            if name == "meter" and sensor is getattr(streams.master, key):
                value, signal = "*" + value.lstrip("*"), None  # borrowed from the master
            text += panel.say(key) % (value, panel.real(signal, 3))
        if "*" in text:
            text += "\n" * (6 - 2 * len(readings)) + panel.say("note")
        return text

    return browse(screen, stream_names(panel, "master", "meter", "orifice"))

"""The selected product's density of the day."""

from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:Density of %s
instruments:Glass hydrometer|Digital density meter
density:Reading, %s
temperature:Sample temperature, %s
done:=Density of %s| Read\t%s| at\t%s|| Now in use, at %s|+\t%s
""",
    """
title:Densidad de %s
instruments:Densímetro de vidrio|Densímetro digital
density:Lectura, %s
temperature:Temp. de la muestra, %s
done:=Densidad de %s| Leída\t%s| a\t%s|| En uso ahora, a %s|+\t%s
""",
)


def _mistaken_unit(panel: "Context", density_kg_m3: float) -> "str | None":
    """A refusal's key, for a reading that looks as if it were in another unit."""
    if panel.us:  # from 0.3 to 1.3 °API, and over 300
        is_relative = 1064 < density_kg_m3 < 1073
        return "relative_for_api" if is_relative else "kg_for_api" if density_kg_m3 < 328 else None
    if 0 < density_kg_m3 < 300:
        return "relative_for_kg" if density_kg_m3 < 2 else "api_for_kg"
    return None


def show(panel: "Context") -> "Page":
    metering: "Any" = panel.state.metering
    product = metering.product
    sensor = metering.streams.master.temperature
    density = metering.configuration.product(product)["density_kg_m3"] or "999"
    answers: "list[Any]" = [0, density, str(int(sensor.value))]
    questions: "Any" = (
        ("choice", panel.say("title") % product, panel.say("instruments").split("\n")),
        (panel.say("density"), "kg/m³", "0000.0"),
        (panel.say("temperature"), "°C", "+00.0"),
    )
    at = 0
    while at >= 0:
        cursor = (1,) if at else ()  # past the thousands, or the sign
        ask: "Any" = panel.edit if at else panel.ask
        answer = yield from ask(*questions[at] + (answers[at],) + cursor)
        if answer is None:
            at -= 1
            continue
        answers[at] = answer
        at += 1
        if at == len(questions):
            instrument = ("hydrometer", "digital")[answers[0]]
            try:
                density = panel.operations.entries("panel").set_density(
                    answers[1], answers[2], instrument
                )
            except Refused as refusal:
                key, at = _mistaken_unit(panel, float(answers[1])) or refusal.args[0], 1
            else:
                read = panel.amount(answers[1], "kg/m³"), panel.amount(answers[2], "°C")
                now = panel.base(), panel.amount(density, "kg/m³", 1)
                yield from panel.ask("notice", panel.say("done") % ((product,) + read + now))
                break
            yield from panel.ask("refusal", key)
    return "setup"

"""Adding a meter at the rack, one question at a time. The page button goes back one."""

from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
serial:Serial
output:Its output|Raw pulses|Pulses with its factor|A register only
k_factor:K, pulses%s
known:Its factor in use|Enter it|Not known
factor:Factor in use
compensated:Its volume is|Not compensated|At base temperature|At base T and P
summary:=Add %s| %s| K, pulses%s\t%s| Factor\t%s| %s
""",
    """
serial:Serie
output:Su salida|Pulsos sin factor|Pulsos con su factor|Solo un totalizador
k_factor:K, pulsos%s
known:Su factor en uso|Introducirlo|No se conoce
factor:Factor en uso
compensated:Su volumen está|Sin compensar|A temperatura base|A temp. y presión base
summary:=Añadir %s| %s| K, pulsos%s\t%s| Factor\t%s| %s
""",
)
_QUESTIONS = ("serial", "output", "k_factor", "known", "factor", "compensated", "summary")
_REGISTER = 2


def _applies(key: str, answers: "Any") -> bool:
    if key == "k_factor":
        return bool(answers["output"] != _REGISTER)
    return key != "factor" or not answers["known"]


def _question(panel: "Context", key: str, answers: "Any") -> "Page":
    title, *rows = panel.say(key).split("\n")
    if key == "summary":
        output, compensated = (
            panel.say(each).split("\n")[answers[each] + 1] for each in ("output", "compensated")
        )
        k_factor, factor = _numbers(answers)
        figures = panel.unit("/L"), panel.number(k_factor, "/L", 4), panel.figure(factor, 4)
        text = panel.say(key) % ((answers["serial"], output) + figures + (compensated,))
        return panel.ask("consent", text)
    if key == "serial":
        return panel.ask("spelling", title, answers[key])
    if rows:
        return panel.ask("choice", title, rows, answers[key])
    if key == "factor":
        return panel.ask("digits", title, "0.0000", answers[key])
    return panel.edit(title, "/L", "00000.0000", answers[key])


def _numbers(answers: "Any") -> "list[str | None]":
    return [answers[key] if _applies(key, answers) else None for key in ("k_factor", "factor")]


def show(panel: "Context", start: str) -> "Page":
    metering: "Any" = panel.state.metering
    usual = metering.configuration.meter
    answers: "Any" = dict(
        zip(_QUESTIONS, (start, 0, (usual and usual["k_factor"]) or "1", 0, "1", 0))
    )
    at, step = 0, 1
    while at >= 0:
        key = _QUESTIONS[at]
        if _applies(key, answers):
            answer = yield from _question(panel, key, answers)
            step = -1 if answer is None or answer is False else 1
            if step > 0:
                answers[key] = answer
        at += step
        if at == len(_QUESTIONS):
            k_factor, factor = _numbers(answers)
            output = ("raw", "applied", "register")[answers["output"]]
            compensated = ("no", "temperature", "both")[answers["compensated"]]
            try:
                panel.operations.entries("panel").add_meter(
                    answers["serial"], output, k_factor, factor, compensated
                )
                yield 0
                panel.operations.select(None, answers["serial"], "panel")
                break
            except Refused as refusal:
                key, at = refusal.args[0], 0
            yield from panel.ask("refusal", key)
    return "setup"

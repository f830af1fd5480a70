"""What a sheet means by its errors and factors. Read the other way, they mirror the whole fit."""

import re
import unicodedata
from collections.abc import Callable
from typing import Literal

from caudal_host.tables import Choice, Doubt, Table
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

Definition = Literal["error", "minus-error", "correction", "factor", "inverse"]

# For each column, the factor that a value gives under each definition. The first is the usual one.
_TO_FACTOR: dict[str, dict[Definition, Callable[[float], float]]] = {
    "error_pct": {
        "error": lambda pct: 1 / (1 + pct / 100),
        "minus-error": lambda pct: 1 / (1 - pct / 100),
        "correction": lambda pct: 1 + pct / 100,
    },
    "factor": {"factor": lambda value: value, "inverse": lambda value: 1 / value},
}
_LONGEST_REMARK = 1000
_INDICATED = (
    r"(?:(?:v|vol|volumen?|lectura)[ ._]*(?:del )?)?(?:medid\w+|meter\w*|indica\w+|med|ind)\b"
    r"|v_?[mi]\b"
)
_ERROR_IS = r"\b(?:error\b[^=:,;]{0,30}[=:]|e\w?[ (%)]*=)[\W\d]*(?:x\b[\W\d]*)?"
_ERROR_FORMULA = re.compile(_ERROR_IS + r"(?=[a-z][^,;]*?[-−–/])(" + _INDICATED + ")?")
_ERROR_SIGN = re.compile(r"\b(?:positiv|negativ|signo?\b)")
_USUAL_SIGN = re.compile(r"\bpositiv[^,;.]*\b(?:reads high|(?:marca|indica|registra|mide) de mas)")
_UNUSUAL_HEADING = re.compile(r"correc[ct]ion|[-−–] *[a-z]")
_INVERSE_FACTOR = re.compile(
    r"\b(?:factor|mf|fm|f)\b[^=:,;]{0,30}[=:]\W*(?:" + _INDICATED + r")[^/,;=]{0,20}/ *[a-z]"
)
_VOLUME_A_PULSE = re.compile(
    r"\b(?:m?l|lts?|litros?|lit(?:re|er)s?|m3|gal\w*) ?(?:/|por|per) ?(?:puls|imp)"
)


def to_factor(table: Table, name: str, given: Definition | None) -> Callable[[float], float]:
    """For the column `name`: by the user's definition, or the usual if the sheet has no other."""
    known = _TO_FACTOR[name]
    if given in known:
        return known[given]
    if given:
        raise InputError(unsuited(table, given))
    is_unusual = _is_unusual_error if name == "error_pct" else _INVERSE_FACTOR.search
    heading = table.headings[name]
    remark = next((text for text in (heading, *table.prose) if is_unusual(_plain(text))), None)
    if name == "error_pct" and _UNUSUAL_HEADING.search(_plain(heading)):
        remark = heading
    if remark:
        question = tr("which way round is it? The file says '{text}'.", text=remark[:120])
        choices = [Choice(each, formula(each)) for each in known]
        raise Doubt(table.at(table.rows[0], name, question), "--defined-as", choices)
    return next(iter(known.values()))


def unsuited(table: Table, given: Definition) -> str:
    problem = tr("has no column that --defined-as {given} describes. Remove it.", given=given)
    return str(table.source) + ": " + problem


def formula(definition: Definition) -> str:
    return {
        "error": tr("indicated minus true, over true"),
        "minus-error": tr("true minus indicated, over true"),
        "correction": tr("true minus indicated, over indicated"),
        "factor": tr("true over indicated"),
        "inverse": tr("indicated over true"),
    }[definition]


def refuse_volume_a_pulse(table: Table) -> None:
    """Such a K rises with the factor, where pulses a litre fall."""
    remark = next((text for text in table.prose if _VOLUME_A_PULSE.search(_plain(text))), None)
    if remark and "k_factor" not in table.units:
        problem = tr(
            "names no unit, and '{text}' speaks of a volume for each pulse. Give K in pulses/L, "
            "and say so in the heading.",
            text=remark[:120],
        )
        raise table.fault(table.rows[0], "k_factor", problem)


def _is_unusual_error(text: str) -> bool:
    if stated := _ERROR_FORMULA.search(text):
        return not stated[1]
    return "error" in text and bool(_ERROR_SIGN.search(text)) and not _USUAL_SIGN.search(text)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_REMARK]).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))

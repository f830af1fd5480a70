"""Messages that reach us ready-made in English: the firmware's, and those of libraries.

A board has no room for a second language, so each is recognised here by its `%` template.
"""

import re
from functools import cache
from operator import add

from caudal_host.words.language import DECIMAL_MARKS, language
from caudal_host.words.messages import CATALOGUES, Message, read_catalogues

RELAYED = CATALOGUES.with_name("es_relayed")
BLANK = re.compile(r"%[-+\d.]*[srdfg]")
_LONGEST = 2000  # a message may quote a whole file, and matching is not linear


def relayed(text: object, for_toml: bool = False) -> str:
    """In the reader's language, if it is known. Numbers for a TOML file keep their point."""
    english = str(text)
    if isinstance(english, Message):
        return english
    if language() == "en" or len(english) > _LONGEST:
        return Message(english, english)
    return Message(_in_spanish(english, "." if for_toml else DECIMAL_MARKS["es"]), english)


def _in_spanish(text: str, decimal_mark: str) -> str:
    if re.fullmatch(r"-?\d+\.\d+", text):
        return text.replace(".", decimal_mark)
    for pattern, spanish in _templates():
        if match := pattern.fullmatch(text):
            blanks = tuple(_in_spanish(each, decimal_mark) for each in match.groups())
            return BLANK.sub("%s", spanish) % blanks
    # A message may follow the name of the key or the file that it is about.
    if named := re.fullmatch(r"([^\s:]+: )(.*)", text, re.DOTALL):
        return named[1] + _in_spanish(named[2], decimal_mark)
    return text


@cache
def _templates() -> list[tuple[re.Pattern[str], str]]:
    """The wordiest first, since a short one may fit a longer one's message."""
    spanish = read_catalogues(RELAYED)
    ordered = sorted(spanish, key=lambda template: -len(BLANK.sub("", template)))
    return [(_pattern(template), spanish[template]) for template in ordered]


def _pattern(template: str) -> re.Pattern[str]:
    words = [re.escape(part.replace("%%", "%")) for part in BLANK.split(template)]
    blanks = [r"(-?\d+)" if each == "%d" else "(.*?)" for each in BLANK.findall(template)]
    return re.compile("".join(map(add, words, [*blanks, ""])), re.DOTALL)

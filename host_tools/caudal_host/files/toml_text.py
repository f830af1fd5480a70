"""TOML before it is parsed: what word processors slip in, and what no parser should be given."""

import re
import unicodedata

from caudal_host.words.messages import tr

_MOST_LEVELS = 12  # of brackets, or of a key's dots. No file of Caudal's needs more than 5.
_LONGEST_WORD = 200

# A string that is never closed runs to its end, so that nothing is scanned twice.
_STRING_OR_COMMENT = re.compile(
    r'''("""(?:[^"\\]++|\\.?|"(?!""))*+"{0,5}'''
    r"""|'''(?:[^']++|'(?!''))*+'{0,5}"""
    r"""|"(?:[^"\\\n]++|\\[^\n]?)*+"?"""
    r"""|'[^'\n]*+'?"""
    r"|#[^\n]*+)",
    re.DOTALL,
)
_PLAIN = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\x1a", "")
    | {"\u2212": "-"}
)


def with_plain_spaces(text: str) -> str:
    """Text pasted from a web page has no-break spaces. Names come out as a table's cells do."""
    return unicodedata.normalize("NFC", text.translate(_PLAIN))


def code_of(text: str) -> str:
    """Without strings and comments, on the same lines."""
    return _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)


def excess(code: str) -> tuple[int, str] | None:
    """The line and the problem, if parsing would overflow the stack or take minutes."""
    depth = dots = 0
    for found in re.finditer(r"[][{}.=,\n]|[\w-]+", code):
        token = found[0]
        depth += (token in "[{") - (token in "]}")
        dots = 0 if token in "=,\n" else dots + (token == ".")
        if max(depth, dots) > _MOST_LEVELS:
            problem = tr(
                "nested more than {most} levels deep. Check its brackets and dots.",
                most=_MOST_LEVELS,
            )
        elif len(token) > _LONGEST_WORD:
            problem = tr(
                "a key or number of over {most} characters. Shorten it.", most=_LONGEST_WORD
            )
        else:
            continue
        return code.count("\n", 0, found.start()) + 1, problem
    return None

"""Spoiling a valid input a little, so that it gets past a parser's first check."""

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

# Hypothesis's own choices favour the simplest, which a run of few examples cannot afford.
DICE = st.randoms(use_true_random=True)
_USUAL_EXAMPLES = 100  # of any profile but the long one
_BYTES = [
    *(
        bytes((each,))
        for each in b"\0\1\2\3\4\5\b\t\n\r\x1b\x7f\x80\xc3\xff \"'\\,.:;|-+_e019(){}[]"
    ),
    *(each.encode() for each in "ñ°²٣−\xa0\u2028\ufeff😀"),
    b"\xed\xa0\x80",  # half of a surrogate pair
    b"\xc1\x81",  # an A in two bytes, which MicroPython takes for UTF-8
    b"\xf8\x88\x80\x80\x80",  # beyond Unicode
]
ODD_NUMBERS = [
    *("0", "-0", "-1", ".5", "5.", ".", "-", "+", "e", "1e", "1e5", "1E+2", "1e38", "1e39"),
    *("1e-46", "1e308", "1e999", "-1e999", "1e-999", "1e9999", "nan", "NaN", "inf", "Infinity"),
    *("0x10", "0b1", "1_000", "1,5", "1,500", "1.500,5", "1..5", "--1", ".-5", "١٢", "１２", "1²"),
    *("½", "", " 1", "1 ", "1 000", "9" * 40, "9" * 41, "0." + "0" * 37 + "1"),
]
_ODD_VALUES = [
    *(None, True, False, 0, -1, 1, 2, 3, 2**31, 10**30, 0.5, float("nan"), float("inf")),
    *("", "x", "ñ\0", "x" * 300, "0", "-1", "1e999", "nan", "|", "2026-13-45T99:00:00"),
    *([], {}, [[]], [None], [["0", "0"]], {"format": 2}),
]


def examples(count):
    """`count` in the short run, which skips those under 1; and as many more as the profile asks."""
    count = int(count * settings.default.max_examples / _USUAL_EXAMPLES)
    if not count:
        return pytest.mark.skip(reason="only with --hypothesis-profile=long")
    # A seed cannot be made simpler. Each failure notes its inputs instead.
    phases = Phase.reuse, Phase.generate
    return settings(max_examples=count, phases=phases, suppress_health_check=list(HealthCheck))


def spoilt_bytes(dice, content):
    """With one to three flips, insertions, cuts or repeats."""
    for _ in range(dice.choice((1, 1, 2, 3))):
        at, span = dice.randint(0, len(content)), dice.choice((1, 1, 2, 8, 200))
        head, tail = content[:at], content[at:]
        match dice.choice(("flip", "insert", "replace", "cut", "repeat", "end")):
            case "flip" if tail:
                content = head + bytes((tail[0] ^ 1 << dice.randrange(8),)) + tail[1:]
            case "replace":
                content = head + dice.choice(_BYTES) + tail[1:]
            case "cut":
                content = head + tail[span:]
            case "repeat":
                content = head + tail[:span] + tail
            case "end":
                content = head
            case _:
                content = head + dice.choice(_BYTES) * dice.choice((1, 1, 1, 3, 400)) + tail
    return content


def spoilt_text(dice, text):
    return spoilt_bytes(dice, text.encode()).decode(errors="ignore")


def spoilt_json(dice, value, deepest=99):
    """With one part left out or replaced."""
    depth = min(deepest, dice.choice((1, 2, 99, 99)))  # or the many leaves would crowd out the rest
    paths = [path for path in _paths(value) if len(path) <= depth]
    return _spoilt_at(dice, value, dice.choice(paths))


def _paths(value, path=()):
    yield path
    if isinstance(value, list | dict):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _paths(value[key], (*path, key))


def _spoilt_at(dice, value, path):
    if path:
        value = value.copy()
        if len(path) == 1 and dice.random() < 0.25:
            del value[path[0]]
        else:
            value[path[0]] = _spoilt_at(dice, value[path[0]], path[1:])
        return value
    if isinstance(value, str) and dice.random() < 0.5:
        numbers = value.split("|")  # as a record joins them
        numbers[dice.randrange(len(numbers))] = dice.choice(ODD_NUMBERS)
        return "|".join(numbers)
    return dice.choice(_ODD_VALUES)


def number(dice):
    """As someone might type one."""
    parts = (
        ("", "", "-", "+", "−"),
        ("", "0", "1", "25", "840", "1500", "1,500", "1.500", "12 345", "1234567"),
        ("", ".5", ",5", ".500", ",500", ".0012", ",000 1", ".123456789012345"),
        ("", "", "", "e3", "E-06"),
    )
    plain = "".join(map(dice.choice, parts))
    return dice.choice((plain, plain, spoilt_text(dice, plain), dice.choice(ODD_NUMBERS)))

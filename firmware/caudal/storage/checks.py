"""The kinds of value that a rig file holds, and the walk that checks one.

The walk spends one call on each level of the file, because a board's stack holds about thirty.
"""

from caudal.metrology.decimals import ratio
from caudal.metrology.limits import LIMITS_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    Table = dict[str, Any]
    Path = tuple[str | int, ...]
    # Gives a number's decimal text, or None for anything else.
    Spelling = Callable[[Any], str | None]

REQUIRED = object()
NAME_CHARS = 24
_MONTH_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Kind:
    """`check` sees the value itself; `parts` gives the kind of each thing inside it."""

    def __init__(
        self,
        check: "Callable[[Any, Path, Spelling], Any]",
        default: "Any",
        parts: "Kind | dict[str, Kind] | None" = None,
    ) -> None:
        self.check = check
        self.default = default
        self.parts = parts
        self.rule: "Callable[[Any, Path], None] | None" = None


class ConfigurationError(Exception):
    """Its args are the path of keys, the problem, and a wrong word with the right ones."""


def fault(
    path: "Path", problem: str, word: "str | None" = None, known: "Iterable[str]" = ()
) -> ConfigurationError:
    return ConfigurationError(path, problem, word, tuple(known))


def given(table: "Table", *keys: str) -> "list[str]":
    return [key for key in keys if table.get(key) is not None]


def require(table: "Table", path: "Path", *keys: str) -> None:
    for key in keys:
        if table[key] is None:
            raise fault(path + (key,), "missing. Add it.")


def forbid(table: "Table", path: "Path", beside: str, *keys: str) -> None:
    for key in given(table, *keys):
        raise fault(path + (key,), "does not go with %s. Remove one of them." % beside)


def real(low: float, high: float, default: "Any" = REQUIRED) -> Kind:
    def check(value: "Any", path: "Path", spell: "Spelling") -> str:
        decimal = spell(value)
        try:
            ratio(decimal or "")
        except ValueError:
            raise fault(path, "%r is not a number. Write one, without quotes." % (value,))
        if decimal is None or not low <= float(decimal) <= high:
            raise fault(path, "%s is not possible. Give %g to %g." % (decimal, low, high))
        return decimal

    return Kind(check, default)


def whole(low: int, high: int, default: "Any" = REQUIRED) -> Kind:
    def check(value: "Any", path: "Path", _spell: "Spelling") -> int:
        if type(value) is not int or not low <= value <= high:
            problem = "%r is not possible. Give a whole number from %d to %d."
            raise fault(path, problem % (value, low, high))
        return value

    return Kind(check, default)


def choice(options: "tuple[Any, ...]", default: "Any" = REQUIRED) -> Kind:
    def check(value: "Any", path: "Path", spell: "Spelling") -> "Any":
        # 2004 and "2004" can only mean the same, as can 15.0 and 15.
        spelt = spell(value) or value
        for option in options:
            if spelt in (str(option), "%s.0" % option):
                return option
        raise fault(path, "%r is not known." % (value,), str(value), map(str, options))

    return Kind(check, default)


def flag(default: "bool | None") -> Kind:
    def check(value: "Any", path: "Path", _spell: "Spelling") -> bool:
        if type(value) is not bool:
            raise fault(path, "%r is not true or false. Write one, without quotes." % (value,))
        return value

    return Kind(check, default)


def text(longest: int, default: "Any" = REQUIRED) -> Kind:
    def check(value: "Any", path: "Path", _spell: "Spelling") -> str:
        if not isinstance(value, str):
            raise fault(path, '%r is not text. Put it in "quotes".' % (value,))
        # MicroPython's JSON cannot take in a character beyond 16 bits.
        plain = all(32 <= ord(each) < 0xD800 and each != "\\" for each in value)
        if not (plain and 0 < len(value) <= longest):
            problem = "%r will not do. Give 1 to %d printable characters, with no backslash."
            raise fault(path, problem % (value, longest))
        return value

    return Kind(check, default)


def date() -> Kind:
    return ruled(text(10, None), _check_date)


def _check_date(value: str, path: "Path") -> None:
    parts = value.split("-")
    if [len(part) for part in parts if part.isdigit()] == [4, 2, 2]:
        month, day = int(parts[1]), int(parts[2])
        if 1 <= month <= 12 and 1 <= day <= _MONTH_DAYS[month - 1]:
            return
    raise fault(path, '%r is not a date. Write it as "2026-03-31".' % value)


def series(kind: Kind, shortest: int, longest: int) -> Kind:
    def check(value: "Any", path: "Path", _spell: "Spelling") -> "Any":
        if not isinstance(value, list) or not shortest <= len(value) <= longest:
            count = str(longest) if shortest == longest else "%d to %d" % (shortest, longest)
            raise fault(path, "%r will not do. Give %s values in [brackets]." % (value, count))
        return value

    return Kind(check, None, kind)


def span(low: float, high: float) -> Kind:
    def rising(pair: "list[str]", path: "Path") -> None:
        if float(pair[0]) > float(pair[1]):
            raise fault(path, "[%s, %s] runs backwards. Put the lower first." % tuple(pair))

    return ruled(series(real(low, high), 2, 2), rising)


def settle_points(table: "list[list[str]]", path: "Path") -> None:
    table.sort(key=lambda point: float(point[0]))
    for index, (flow_l_min, factor) in enumerate(table):
        if not 0.8 <= float(factor) <= 1.2:
            problem = "%s is no factor. Give [L/min, factor], with a factor from 0.8 to 1.2."
            raise fault(path, problem % factor)
        if index and float(flow_l_min) == float(table[index - 1][0]):
            raise fault(path, "has two factors at %s L/min. Remove one." % flow_l_min)


def ruled(kind: Kind, rule: "Callable[[Any, Path], None]") -> Kind:
    """`kind`, with a further rule that its checked value must keep."""
    kind.rule = rule
    return kind


def table(fields: "dict[str, Kind]", default: "Any" = None) -> Kind:
    """With `{}` as the default, a table that is left out gets its fields' defaults."""

    def check(value: "Any", path: "Path", _spell: "Spelling") -> "Any":
        for key in _keys(value, path):
            if key not in fields:
                raise fault(path + (key,), "unknown key.", key, fields)
        return value

    return Kind(check, default, fields)


def named(kind: Kind, most: int, longest_name: int) -> Kind:
    """A table whose keys the user chooses."""

    def check(value: "Any", path: "Path", spell: "Spelling") -> "Any":
        for name in _keys(value, path):
            text(longest_name).check(name, path + (name,), spell)
        if len(value) > most:
            raise fault(path, "%d are too many. The rig holds %d." % (len(value), most))
        return value

    return Kind(check, {}, kind)


def either(pick: "Callable[[Any], Kind]", default: "Any" = None) -> Kind:
    """The kind that `pick` chooses on seeing the value."""
    return Kind(lambda value, _path, _spell: pick(value), default)


def limit(default: "str | None") -> Kind:
    def pick(value: "Any") -> Kind:
        is_name = isinstance(value, str) and value[:1].isalpha()
        return choice(tuple(LIMITS_PCT)) if is_name else real(0.01, 10)

    return either(pick, default)


def section(build: "Callable[[], Kind]", default: "Any" = None) -> Kind:
    """Built when it is reached. All the sections at once would take 40 KB of a board's heap."""
    return either(lambda _value: build(), default)


def _keys(value: "Any", path: "Path") -> "Iterable[str]":
    if not isinstance(value, dict):
        raise fault(path, "%r is not a table. Write { key = value } or a [section]." % (value,))
    return value


def walk(kind: Kind, value: "Any", path: "Path", spell: "Spelling") -> "Any":
    """The checked form of a value."""
    result = kind.check(value, path, spell)
    while isinstance(result, Kind):
        kind = result
        result = kind.check(value, path, spell)
    parts = kind.parts
    if isinstance(parts, dict):
        result = {}
        for key, part in parts.items():
            if key in value or part.default == {}:
                result[key] = walk(part, value.get(key, {}), path + (key,), spell)
            elif part.default is REQUIRED:
                raise fault(path + (key,), "missing. Add it.")
            else:
                result[key] = part.default
    elif parts:
        result = value.copy()
        for place in value if isinstance(value, dict) else range(len(value)):
            result[place] = walk(parts, value[place], path + (place,), spell)
    if kind.rule:
        kind.rule(result, path)
    return result

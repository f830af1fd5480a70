"""TOML files, with faults reported by file, line and key."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from caudal_host.files.text import decode, read_bytes
from caudal_host.files.toml_text import code_of, excess, with_plain_spaces
from caudal_host.words.errors import InputError
from caudal_host.words.messages import joined, tr
from caudal_host.words.relaying import relayed

LIMIT_BYTES = 1_000_000
_QUOTED_CHARS = 120


class KeyFault(InputError):
    """The message names the file and the line. A form shows `problem` at `keys` instead."""

    def __init__(self, message: str, keys: Sequence[str | int], problem: str) -> None:
        super().__init__(message)
        self.keys, self.problem = tuple(keys), problem


@dataclass(frozen=True)
class TomlFile:
    path: Path
    text: str
    data: dict[str, Any]

    def fault(self, keys: Sequence[str | int], problem: str) -> KeyFault:
        """The error for a problem at a path of keys."""
        place = _place(self.path, self._line_of([key for key in keys if isinstance(key, str)]))
        name = shortened(".".join(str(key) for key in keys))
        return KeyFault(joined(": ", filter(None, (place, name, problem))), keys, problem)

    def _line_of(self, keys: list[str]) -> int | None:
        """The line of the deepest key that is written, looking for each below its parent."""
        found = None
        start = 0
        code = re.sub(r"#.*", "", self.text)
        for depth, key in enumerate(keys):
            name = rf"[\"']?{re.escape(key)}[\"']?"
            # A parent may be a header, whose children can stand under a later header.
            header = re.compile(rf"^[ \t]*\[+(?:[^\]\n]*\.)?[ \t]*{name}\s*[\].]", re.MULTILINE)
            assigned = re.compile(rf"(?<![\w-]){name}\s*[=.]")
            is_table = isinstance(_at(self.data, keys[: depth + 1]), dict)
            match = (header.search(code, start) if is_table else None) or assigned.search(
                code, start
            )
            if match is None or _at(self.data, keys[: depth + 1]) is None:
                break
            found = code.count("\n", 0, match.end()) + 1
            start = code.rfind("\n", 0, match.end()) + 1
        return found


def _at(data: Any, keys: list[str]) -> Any:
    for key in keys:
        if isinstance(data, list):
            data = next((item for item in data if isinstance(item, dict) and key in item), None)
        data = data.get(key) if isinstance(data, dict) else None
    return data


def _place(path: Path, line: int | None) -> str:
    return tr("{path}, line {line}", path=path, line=line) if line else str(path)


def shortened(text: str) -> str:
    """As much of what the user wrote as a message can quote."""
    return text if len(text) <= _QUOTED_CHARS else text[:_QUOTED_CHARS] + "..."


def read_toml(path: Path) -> TomlFile:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise InputError(
            tr("{path}: is a table, where a TOML file is needed. Are the files swapped?", path=path)
        )
    return parse_toml(decode(read_bytes(path, LIMIT_BYTES), path), path)


def parse_toml(text: str, path: Path) -> TomlFile:
    text = with_plain_spaces(text)
    if found := excess(code_of(text)):
        line, problem = found
        raise InputError(joined(": ", (_place(path, line), problem)))
    try:
        return TomlFile(path, text, tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(joined(": ", (str(path), _explain(str(error), text)))) from None


def _explain(message: str, text: str) -> str:
    position = re.search(r" \(at line (\d+), column \d+\)", message)
    if position is None:
        return tr(
            "not valid TOML: {cause}. Check that each quote and bracket is closed.",
            cause=shortened(relayed(message)),
        )
    line = shortened(text.split("\n")[int(position[1]) - 1].strip())
    if re.search(r"=\s*-?\d+,\d", line):
        mend = tr("Write decimals with a point, and no thousands separator.")
    elif re.search(r"=\s*\d{1,4}([-/.])\d\d?\1\d", line):
        mend = tr("Write a date with its year first, as in 2026-01-31.")
    elif re.search("[“”‘’«»]", line):
        mend = tr('Use straight quotes (").')
    elif re.search(r'"[^"]*\\', line):
        mend = tr("Put a path with backslashes in 'single quotes'.")
    elif "Cannot" in message or "Duplicate" in message:
        mend = tr("Give each key and each [section] once.")
    else:
        mend = tr('Each line is a [section] or key = value, with text in "quotes".')
    return tr(
        "line {number}: cannot read `{line}` ({cause}). {mend}",
        number=position[1],
        line=line,
        cause=shortened(relayed(message[: position.start()])),
        mend=mend,
    )

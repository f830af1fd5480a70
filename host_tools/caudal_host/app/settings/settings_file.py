"""A file that forms edit. It is written only if the commands would then take it."""

import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.parts import Field, Form, Group
from caudal_host.app.settings import labels
from caudal_host.app.settings.section_form import field_name
from caudal_host.app.settings.shapes import Shape
from caudal_host.files.rig_twins import spellings
from caudal_host.files.text import write_file
from caudal_host.files.toml_changes import Keys, with_changes
from caudal_host.files.toml_editing import rewrite
from caudal_host.files.toml_files import KeyFault, TomlFile, parse_toml, read_toml
from caudal_host.words.messages import tr


@dataclass(frozen=True)
class SettingsFile:
    path: Path
    shape: Shape
    check: Callable[[TomlFile], object]
    start: str = ""  # its text until it exists

    @cached_property
    def file(self) -> TomlFile:
        return read_toml(self.path) if self.path.exists() else parse_toml(self.start, self.path)

    @property
    def revision(self) -> str:
        return f"{zlib.crc32(self.file.text.encode()):x}"

    def form(self, fields: list[Field | Group], action: str = "save", **hidden: str) -> Form:
        hidden |= {"revision": self.revision}
        return Form(action, fields, tr("Save"), hidden, is_primary=True)

    def save(
        self, entry: Entry, changes: Mapping[Keys, Any], alias: tuple[Keys, Keys] = ((), ())
    ) -> None:
        """`alias` is a new section's keys, and those by which its fields went."""
        if entry["revision"] != self.revision:
            entry.values.clear()
            problem = tr(
                "{name} was changed meanwhile. Look at it again, and repeat your change.",
                name=self.path.name,
            )
            raise FieldRefusal("", problem)
        text = with_changes(self.file.text, changes, self._section_depth)
        try:
            self.check(parse_toml(text, self.path))
        except KeyFault as fault:
            real, shown = alias
            keys = (
                (*shown, *fault.keys[len(real) :])
                if fault.keys[: len(real)] == real
                else fault.keys
            )
            raise _beside_its_field(keys, fault.problem, entry) from None
        (rewrite if self.path.exists() else write_file)(self.path, text)

    def _section_depth(self, keys: Keys) -> int:
        top = self.shape.at(keys[:1])
        return 2 if top.named or top.listed else 1 if top.fields else 0


def _beside_its_field(keys: Keys, problem: str, entry: Entry) -> FieldRefusal:
    """Or else in its group. The other keys that it names are called as the form calls them."""
    problem = re.sub(
        r"\b[a-z][a-z0-9]*(_[a-z0-9]+)+\b",
        lambda key: f"“{labels.label(keys[:-1], key[0])}”" if labels.has(key[0]) else key[0],
        problem,
    )
    for depth in range(len(keys), 0, -1):
        name = field_name(keys[:depth])
        if any(each == name or each.startswith(name + ".") for each in entry.values):
            return FieldRefusal(name, problem)
        # A key that is missing goes by its stored name, and its field may be in another unit.
        for spelt in spellings(keys[: depth - 1], str(keys[depth - 1])):
            if (name := field_name((*keys[: depth - 1], spelt))) in entry.values:
                return FieldRefusal(name, problem)
    place = " › ".join(labels.label(keys[:at], str(key)) for at, key in enumerate(keys))
    return FieldRefusal("", f"{place}: {problem}" if place else problem)

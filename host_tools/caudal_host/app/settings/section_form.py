"""One section of a file as a form's fields, and what was changed in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from caudal.metrology.units import as_given
from caudal_host.app.entry import Entry, about
from caudal_host.app.parts import Field, Group, Options
from caudal_host.app.settings import labels
from caudal_host.app.settings.shapes import Shape
from caudal_host.app.settings.values import as_text, as_value
from caudal_host.files.rig_twins import shown_twin, spellings, twins
from caudal_host.files.toml_changes import Keys
from caudal_host.words.messages import shown, tr

_MOST_UNFOLDED = 6  # a section of no more keys than this hides none


def field_name(keys: Keys) -> str:
    return ".".join(map(str, keys))


@dataclass(frozen=True)
class _Setting:
    keys: Keys  # as the file spells them
    shape: Shape
    field: Field


class SectionForm:
    """`rig` is a rig file's [rig], whose units choose the spelling of a key that is not there yet.

    `products` name the rows of a table by product.
    """

    def __init__(
        self,
        shape: Shape,
        data: dict[str, Any],
        section: Keys,
        rig: dict[str, Any] | None = None,
        products: Sequence[str] = (),
    ) -> None:
        self._rig, self._products, self._section = rig, products, section
        self._settings: list[_Setting] = []
        values: Any = data
        for key in section:
            values = _part(values, key)
        self.fields = self._fields(shape.at(section), values, section, is_needed=True)

    def only(self, *names: str, inside: Keys = ()) -> list[Field]:
        """The fields for these keys, in whichever unit."""
        return [
            each.field
            for each in self._settings
            if any(each.keys[-1] in spellings(each.keys[:-1], name) for name in names)
            and each.keys[:-1] == (*self._section, *inside)
        ]

    def changes(self, entry: Entry) -> dict[Keys, Any]:
        """None removes a key. What was left as it was shown stays as it is written."""
        changes = {}
        for each in self._settings:
            name = each.field.name
            if name in entry.values and entry[name] != each.field.value.strip():
                with about(name):
                    changes[each.keys] = as_value(entry[name], each.shape) if entry[name] else None
        return changes

    def _fields(
        self, shape: Shape, values: Any, section: Keys, is_needed: bool
    ) -> list[Field | Group]:
        usual: list[Field | Group] = []
        rest: list[Field | Group] = []

        def place(key: str) -> tuple[bool, int]:
            at = labels.usual_place(section, key)
            return (False, 0) if shape.fields[key].is_required else (at is None, 1 + (at or 0))

        is_short = len(shape.fields) <= _MOST_UNFOLDED
        for key in shape.fields if is_short else sorted(shape.fields, key=place):
            inner = shape.fields[key]
            name, unit = self._spelling(values, section, key)
            value = _part(values, name)
            is_first = is_short or not place(key)[0]
            marked = replace(inner, is_required=inner.is_required and is_needed)
            for part in self._parts(marked, value, (*section, name), key, unit):
                is_folded = isinstance(part, Group) and not (is_first and part.name)
                (usual if is_first or value is not None else rest).append(
                    replace(part, is_folded=True) if isinstance(part, Group) and is_folded else part
                )
        for parts in usual, rest:
            parts.sort(key=lambda part: 1 + part.is_folded if isinstance(part, Group) else 0)
        if not usual:
            return rest
        more = tr("More settings") if is_needed else tr("More")
        return [*usual, *([Group(more, rest, is_folded=True)] if rest else [])]

    def _parts(
        self, shape: Shape, value: Any, keys: Keys, key: str, unit: str | None
    ) -> Iterator[Field | Group]:
        label, hint = labels.label(keys[:-1], key), labels.hint(keys[:-1], key, unit)
        symbol = labels.symbol(key, unit)
        is_table = isinstance(value, dict) and not (shape.named and value.keys() - shape.fields)
        if shape.scalars or shape.listed:
            own = None if shape.fields and is_table else value
            yield self._field(shape, own, keys, Field("", label, unit=symbol, hint=hint), unit)
        elif shape.named and self._products:
            rows = [
                self._field(shape.named, _part(value, name), (*keys, name), Field("", name), None)
                for name in dict.fromkeys(
                    [*(value if isinstance(value, dict) else ()), *self._products]
                )
            ]
            yield Group(label, rows, field_name(keys), hint)
        if shape.fields:
            inner = self._fields(
                shape, value if is_table else {}, keys, shape.is_required and not shape.scalars
            )
            legend = tr("{name}: its own figures", name=label) if shape.scalars else label
            yield Group(legend, inner, "" if shape.scalars else field_name(keys), hint)

    def _field(self, shape: Shape, value: Any, keys: Keys, named: Field, unit: str | None) -> Field:
        field = replace(named, name=field_name(keys), value=as_text(value))
        is_long = labels.is_long(keys[:-1], str(keys[-1]))
        field = replace(field, is_required=shape.is_required, is_long=is_long)
        options = [(as_text(each), labels.option(each)) for each in shape.options]
        if shape.scalars == {"boolean"}:
            options = [("true", tr("Yes")), ("false", tr("No"))]
        if shape.scalars in ({"boolean"}, {"choice"}):
            field = _selection(field, options, as_text(shape.default))
        elif "\n" in field.value or (
            shape.listed and (shape.listed.listed or "string" in shape.listed.scalars)
        ):
            field = replace(field, control="lines")
        else:
            is_number = shape.scalars and shape.scalars <= {"number", "integer"}
            field = replace(field, control="number" if is_number else "text", options=options)
            field = replace(field, placeholder=_placeholder(shape, unit))
        self._settings.append(_Setting(keys, shape, field))
        return field

    def _spelling(self, values: Any, section: Keys, key: str) -> tuple[str, str | None]:
        """The name of a key in this file, and its unit unless that is the stored one."""
        if self._rig is None:
            return key, None
        written = next((name for name in spellings(section, key) if _part(values, name)), None)
        if written or _part(values, key) is not None:
            return written or key, twins(section, key).get(written or key)
        name, unit = shown_twin(section, key, self._rig.get("us_volume")) or (key, None)
        # A gravity is at 60 °F, and a product's density is at the base.
        return (
            (key, None) if unit == "°API" and not self._rig["base_temperature_f"] else (name, unit)
        )


def _part(values: Any, key: str | int) -> Any:
    if isinstance(values, list) and isinstance(key, int):
        return values[key] if key < len(values) else None
    return values.get(key) if isinstance(values, dict) else None


def _selection(field: Field, options: Options, default: str) -> Field:
    """Choosing the default removes the key. A value that is none of the options is still shown."""
    value = next((each for each, _ in options if each.casefold() == field.value.casefold()), None)
    listed = [("" if each == default else each, label) for each, label in options]
    if value is None and field.value:
        listed.append((value := field.value, field.value))
    if all(each for each, _ in listed):
        listed.insert(0, ("", "–"))
    return replace(
        field, control="select", options=listed, value=(value != default and value) or ""
    )


def _placeholder(shape: Shape, unit: str | None) -> str:
    if shape.default in (None, "", {}):
        return tr("YYYY-MM-DD") if "date" in shape.scalars else ""
    default = str(shape.default)
    return (
        shown(as_given(default, unit) if unit else default)
        if "number" in shape.scalars
        else default
    )

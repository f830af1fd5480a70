"""What a form needs to know of a schema: the rig's own, or a pydantic model."""

import inspect
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from caudal.storage.checks import REQUIRED, Kind
from caudal.storage.schema import whole_file

if TYPE_CHECKING:
    from pydantic import BaseModel

# A kind that is chosen on seeing its value is shown one of each sort, to learn all that it takes.
_SAMPLES: tuple[Any, ...] = ({"density_kg_m3": 0, "?": 0}, {}, "name", 1, [])
_SCALARS = {
    "real": "number",
    "whole": "integer",
    "text": "string",
    "flag": "boolean",
    "choice": "choice",
}


@dataclass(frozen=True)
class Shape:
    """A key may take several sorts of value: a limit is a number or a name."""

    scalars: frozenset[str] = frozenset()  # of _SCALARS's values, and "date"
    options: tuple[Any, ...] = ()
    fields: dict[str, "Shape"] = field(default_factory=dict)
    listed: "Shape | None" = None  # each item of a list
    named: "Shape | None" = None  # each value of a table whose keys the user chooses
    default: Any = None
    is_required: bool = False

    def __or__(self, other: "Shape") -> "Shape":
        return Shape(
            self.scalars | other.scalars,
            tuple(dict.fromkeys(self.options + other.options)),
            self.fields
            | {key: each for key, each in other.fields.items() if key not in self.fields},
            self.listed or other.listed,
            self.named or other.named,
        )

    def at(self, keys: tuple[str | int, ...]) -> "Shape":
        shape = self
        for key in keys:
            shape = shape.fields.get(str(key)) or shape.named or shape.listed or Shape()
        return shape


@cache
def rig_shape() -> Shape:
    return of_kind(whole_file())


def of_kind(kind: Kind) -> Shape:
    """A board has no heap for a description of each key, so it is read from the check itself."""
    maker = kind.check.__qualname__.partition(".")[0]
    given = inspect.getclosurevars(kind.check).nonlocals
    shape = Shape()
    if maker == "either":
        for sample in _SAMPLES[: 1 if "section" in given["pick"].__qualname__ else None]:
            shape |= of_kind(given["pick"](sample))
    elif isinstance(kind.parts, dict):
        shape = Shape(fields={key: of_kind(each) for key, each in kind.parts.items()})
    elif kind.parts:
        inner = of_kind(kind.parts)
        shape = Shape(named=inner) if maker == "named" else Shape(listed=inner)
    elif maker in _SCALARS:
        shape = Shape(frozenset([_SCALARS[maker]]), tuple(given.get("options", ())))
    is_required = kind.default is REQUIRED
    return replace(shape, default=None if is_required else kind.default, is_required=is_required)


@cache
def of_model(model: "type[BaseModel]") -> Shape:
    schema = model.model_json_schema()
    return _of_json_schema(schema, schema.get("$defs", {}))


def _of_json_schema(schema: dict[str, Any], definitions: dict[str, Any]) -> Shape:
    shape, sort = Shape(), schema.get("format") or schema.get("type")
    if "$ref" in schema:
        shape = _of_json_schema(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    elif "enum" in schema:
        shape = Shape(frozenset(["choice"]), tuple(schema["enum"]))
    elif sort == "array":
        shape = Shape(listed=_of_json_schema(schema.get("items", {}), definitions))
    elif sort == "object":
        needed = schema.get("required", ())
        shape = Shape(
            fields={
                key: replace(_of_json_schema(each, definitions), is_required=key in needed)
                for key, each in schema.get("properties", {}).items()
            }
        )
    elif sort and sort != "null":
        shape = Shape(frozenset([sort]))
    for each in schema.get("anyOf", ()):
        shape |= _of_json_schema(each, definitions)
    return replace(shape, default=schema.get("default"))

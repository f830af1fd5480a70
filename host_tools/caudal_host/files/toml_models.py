"""The laptop's own TOML files (bench, budget), checked against pydantic models."""

import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic_core import ErrorDetails

from caudal_host.files.toml_files import TomlFile, read_toml, shortened
from caudal_host.files.toml_values import unquoted
from caudal_host.words.errors import suggestion
from caudal_host.words.messages import later, tr

# By pydantic's type of error, whose context fills them in.
_MENDS = {
    "float_type": later("Give a number."),
    "finite_number": later("Give a number."),
    "int_type": later("Give a whole number."),
    "bool_type": later("Give true or false."),
    "string_type": later('Give text in "quotes".'),
    "date_type": later("Give a date, such as 2026-01-31."),
    "list_type": later("Give values in [brackets]."),
    "model_type": later("Write a [section] with its keys below."),
    "greater_than": later("Give more than {gt!s}."),
    "greater_than_equal": later("Give at least {ge!s}."),
    "less_than": later("Give less than {lt!s}."),
    "less_than_equal": later("Give at most {le!s}."),
    "too_short": later("Give at least {min_length} values."),
    "too_long": later("Give at most {max_length} values."),
}


class Section(BaseModel):
    """A table of a TOML file: no unknown key, no NaN, and no flag taken for a number."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        kinds = list(_leaves(cls.model_fields[str(info.field_name)].annotation))
        if str in kinds:
            return value
        known = [kind for kind in kinds if isinstance(kind, str)]
        if isinstance(value, list):
            return [unquoted(each, known) if isinstance(each, str) else each for each in value]
        return unquoted(value, known) if isinstance(value, str) else value


Model = TypeVar("Model", bound=Section)


def read_model(path: Path, model: type[Model]) -> Model:
    return model_of(read_toml(path), model)


def model_of(file: TomlFile, model: type[Model]) -> Model:
    try:
        return model.model_validate(file.data)
    except ValidationError as failure:
        # A misspelt key is also a missing one; the misspelling is the useful half.
        error = min(
            failure.errors(include_url=False), key=lambda each: each["type"] != "extra_forbidden"
        )
    raise file.fault(error["loc"], _problem(error, model))


def _problem(error: ErrorDetails, model: type[Section]) -> str:
    kind, keys, context = error["type"], error["loc"], error.get("ctx", {})
    if kind == "extra_forbidden":
        hint = suggestion(shortened(str(keys[-1])), _keys_beside(model, keys))
        return tr("unknown key. {hint}", hint=hint)
    if kind == "missing":
        return tr("missing. Add it.")
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        mend = tr("Choose from: {names}.", names=context["expected"].replace(" or ", ", "))
    else:
        mend = tr(_MENDS[kind], **context) if kind in _MENDS else tr("Check it against the manual.")
    return tr("{value} will not do. {mend}", value=shortened(repr(error["input"])), mend=mend)


def _keys_beside(model: type[Section], keys: tuple[str | int, ...]) -> list[str]:
    for key in keys[:-1]:
        field = model.model_fields.get(str(key))
        for kind in _leaves(field.annotation) if field else ():
            if isinstance(kind, type) and issubclass(kind, Section):
                model = kind
    return list(model.model_fields)


def _leaves(annotation: Any) -> Iterator[Any]:
    """The plain types, and the words of a Literal, that an annotation is made of."""
    arguments = typing.get_args(annotation)
    for argument in arguments:
        yield from _leaves(argument)
    if not arguments:
        yield annotation

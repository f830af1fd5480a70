"""Flags in other units, named as the rig file's keys are: --volume-gal beside --volume-l."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, get_args

import typer

from caudal_host.files.rig_twins import Stored, twins
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

Command = Callable[..., None]

# Of the flags that are not named as their key is.
_KEYS = {"density": "density_kg_m3", "table_density": "table_density_kg_m3"}
_SECTION = ("products", "")


class StoredText(str):
    """A number that a flag gave in another unit."""


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_twins(*names: str) -> Callable[[Command], Command]:
    """The command gets each of these parameters in its own unit, whichever flag gave it.

    One that is text gets a `StoredText`. One that is a float gets a `Stored`.
    """

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = signature.parameters
        others = {name: twins(_SECTION, _KEYS.get(name, name)) for name in names}

        @wraps(command)
        def converting(**values: Any) -> None:
            for name, units in others.items():
                given = {name: values[name]}
                for twin, unit in units.items():
                    typed = values.pop(twin)
                    if unit == "°API" and typed is not None:
                        _require_gravity(_flag(twin), typed)
                    given[twin] = None if typed is None else converted(_flag(twin), typed, unit)
                values[name] = one_of(own[name].default, **given)
            command(**values)

        parameters = []
        for name, each in own.items():
            parameters.append(each.replace(default=None) if name in others else each)
            parameters += [_twin(each, *twin) for twin in others.get(name, {}).items()]
        keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
        converting.__signature__ = signature.replace(parameters=keywords)  # type: ignore[attr-defined]
        converting.__annotations__ = {each.name: each.annotation for each in keywords}
        return converting

    return decorate


def _twin(parameter: inspect.Parameter, name: str, unit: str) -> inspect.Parameter:
    option = typer.Option(_flag(name), metavar=unit, help="The same, in this unit.")
    annotation = Annotated[get_args(parameter.annotation)[0], option]  # type: ignore[valid-type]
    return parameter.replace(name=name, default=None, annotation=annotation)


def one_of(default: Any = None, /, **values: Any) -> Any:
    """Of flags for the same setting. With an empty `default`, one of them is required."""
    given = [name for name, value in values.items() if value is not None]
    if given[1:] or (not given and default is inspect.Parameter.empty):
        flags = ", ".join(map(_flag, given or values))
        raise InputError(tr("give one of these, and only one: {flags}.", flags=flags))
    return values[given[0]] if given else default


def converted(flag: str, typed: str | float, unit: str) -> Any:
    from caudal.metrology.units import to_stored
    from caudal_host.device.day_data import typed_number

    is_text = isinstance(typed, str)
    try:
        text = to_stored(typed_number(flag, str(typed)) if is_text else repr(typed), unit)
    except ValueError:
        raise InputError(
            tr("{flag}: {value} is not possible in {unit}.", flag=flag, value=typed, unit=unit)
        ) from None
    return StoredText(text) if is_text else Stored.of(text)


def _require_gravity(flag: str, typed: float) -> None:
    from caudal_host.words.units import density_hint

    if hint := density_hint(typed, "°API"):
        raise InputError(tr("{flag}: {problem}", flag=flag, problem=hint))


def require_gravity_at_60f(base: str, **densities: float | None) -> None:
    """For densities at the base, which may have been given in °API."""
    for name, density in densities.items():
        if isinstance(density, Stored) and base != "60F":
            flag = _flag(name + "_api")
            raise InputError(tr("{flag}: an API gravity is at 60 °F. Add --base 60F.", flag=flag))

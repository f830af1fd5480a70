"""A rig file's values as they were meant. The rig is sent only the plain spelling of each."""

from typing import Any

from caudal.storage.checks import ConfigurationError, Kind
from caudal.storage.schema import whole_file
from caudal_host.files.rig_twins import Keys, Stored, in_stored_keys
from caudal_host.files.toml_values import unquoted


def number_text(value: Any) -> str | None:
    """How the schema is to spell a number that TOML has parsed."""
    if isinstance(value, Stored):
        return value.text
    return repr(value) if type(value) in (int, float) else None


def as_meant(data: dict[str, Any]) -> dict[str, Any]:
    """With `"10"` as 10 and `"EN"` as "en", wherever the schema refuses what was written.

    A key in another unit becomes the stored one.
    """
    meant: dict[str, Any] = _meant(whole_file(), data, ())
    return meant


def _meant(kind: Kind, value: Any, section: Keys) -> Any:
    try:
        while True:
            if isinstance(kind.parts, dict) and isinstance(value, dict):
                value = in_stored_keys(value, list(kind.parts), section)
            if not isinstance(picked := kind.check(value, (), number_text), Kind):
                break
            kind = picked
    except ConfigurationError as error:
        return unquoted(value, known=error.args[3]) if isinstance(value, str) else value
    if isinstance(value, str) and type(picked) is int:
        return picked
    parts = kind.parts
    if isinstance(parts, dict):
        return {key: _meant(parts[key], each, (*section, key)) for key, each in value.items()}
    if parts and isinstance(value, dict):
        return {key: _meant(parts, each, (*section, key)) for key, each in value.items()}
    return [_meant(parts, each, section) for each in value] if parts else value

"""Every key of a rig file, with its range and default. The laptop and the rig both check by it.

The checked form has every key, None where one was left out, and each real as decimal text.
A section's module is imported when the section is reached, as a board has no heap for them all.
"""

from caudal.storage.checks import (
    NAME_CHARS,
    Kind,
    either,
    fault,
    named,
    section,
    table,
    walk,
    whole,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Spelling

FORMAT = 2  # it only adds keys, so a file may still say 1
_MOST_METERS = 1000


def _meters() -> "Any":
    from caudal.storage.schema import meters

    return meters


def _plain() -> "Any":
    from caudal.storage.schema import plain

    return plain


def _product(value: "Any") -> Kind:
    from caudal.storage.schema.products import product

    return product(value)


def _orifice(_value: "Any") -> Kind:
    from caudal.storage.schema.orifice import orifice

    return orifice()


def _prover(_value: "Any") -> Kind:
    from caudal.storage.schema.prover import prover
    from caudal.storage.schema.sensors import temperature

    return prover(section(temperature))


def whole_file() -> Kind:
    fields = {
        "format": whole(1, FORMAT),
        "rig": either(lambda _: _plain().rig(), {}),
        "master": either(lambda _: _meters().master()),
        "meter": either(lambda _: _meters().own_meter()),
        "meters": named(either(lambda _: _meters().meter()), _MOST_METERS, NAME_CHARS),
        "products": named(either(_product), 24, NAME_CHARS),
        "orifice": either(_orifice),
        "prover": either(_prover),
        "proving": either(lambda _: _plain().proving(), {}),
        "day": either(lambda _: _plain().day(), {}),
        "uncertainty": either(lambda _: _plain().uncertainty(), {}),
        "modbus": either(lambda _: _plain().modbus(), {}),
    }
    return table(fields)


def _as_sent(value: "Any") -> "str | None":
    """Reals travel as text. A JSON float has already lost digits on the rig, so it is refused."""
    return str(value) if type(value) in (int, str) else None


def sections(document: "Any", spell: "Spelling" = _as_sent) -> "Any":
    """For `checked_sections`, once it is sure that the file has no others."""
    written = document.get("format") if isinstance(document, dict) else None
    if type(written) is int and written > FORMAT:
        raise fault(("format",), "%d is newer than this Caudal reads. Upgrade it." % written)
    kind = whole_file()
    kind.check(document, (), spell)
    return kind.parts


def checked_sections(
    kinds: "dict[str, Kind]", document: "Any", spell: "Spelling" = _as_sent
) -> "Any":
    return walk(Kind(lambda *_: None, None, kinds), document, (), spell)


def validate(document: "Any", spell: "Spelling" = _as_sent) -> "dict[str, Any]":
    """The checked form, or ConfigurationError."""
    from caudal.storage.schema.together import settle

    result: "dict[str, Any]" = checked_sections(sections(document, spell), document, spell)
    list(settle(result))
    return result

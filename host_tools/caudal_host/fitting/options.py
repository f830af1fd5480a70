"""What callers ask of a fit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal

from caudal_host.fitting.definitions import Definition
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.typed import typed_number

_LARGEST_C_PER_C = 1e-3
_LARGEST = {"u_c": _LARGEST_C_PER_C, "day_sd_pct": 5.0, "nominal_k": 1e8}


@dataclass(frozen=True)
class FitOptions:
    """`c` stands in where a series cannot give its own, or with `force_c` everywhere.

    `meter` and `product` pick the fits; the fleet's figures still come from the whole file.
    `rig_k_factors` has the K to fit a meter at, by the history's name for it, if not its latest.
    A history of K factors needs `nominal_k`, in their unit; or else `master_k_factor`, per litre.
    With no `shape`, a line is fitted, but is not written if it misses its runs.
    `accepted` names the products whose factor is to be written however odd it seems.
    `defined_as` says which way round the history's errors or factors are.
    """

    cross_term: bool = False
    anchor_latest: bool = False
    c: float | Literal["fleet"] | None = None
    u_c: float | None = None
    force_c: bool = False
    day_sd_pct: float | None = None
    repairs: tuple[date, ...] = ()
    meter: str | None = None
    product: str | None = None
    rig_k_factors: Mapping[str, float] = field(default_factory=dict)
    shape: Literal["line", "table"] | None = None
    nominal_k: float | None = None
    master_k_factor: float | None = None
    accepted: tuple[str, ...] = ()
    defined_as: Definition | None = None

    def __post_init__(self) -> None:
        for name, largest in _LARGEST.items():
            if (value := getattr(self, name)) is not None and not 0 < value <= largest:
                raise InputError(
                    tr(
                        "{flag} {value:g} is not possible. Give more than 0, up to {largest:g}.",
                        flag="--" + name.replace("_", "-"),
                        value=value,
                        largest=largest,
                    )
                )

    def answered(self, flag: str, text: str = "") -> "FitOptions":
        """These options with one more flag of `caudal fit`, as it would be typed."""
        name = flag.removeprefix("--").replace("-", "_")
        value: Any = text
        if name in _LARGEST:
            value = typed_number(text)
        elif name in ("cross_term", "force_c", "anchor"):
            name, value = name.replace("anchor", "anchor_latest"), True
        elif name == "c":
            value = _c_from(text)
        elif name == "repaired":
            name, value = "repairs", (*self.repairs, _date_from(text))
        elif name == "accept":
            name, value = "accepted", (*self.accepted, *text.split(","))
        return replace(self, **{name: value})

    def check_agreement(self) -> None:
        if self.c is None and (self.force_c or self.u_c):
            flag = "--force-c" if self.force_c else "--u-c"
            raise InputError(tr("{flag} needs {other}. Add it.", flag=flag, other="--c"))
        if self.cross_term and self.shape == "table":
            raise InputError(tr("--cross-term does not go with --shape table. Remove one."))


def _c_from(text: str) -> float | Literal["fleet"]:
    if text.casefold() == "fleet":
        return "fleet"
    with suppress(InputError):
        if abs(value := typed_number(text)) <= _LARGEST_C_PER_C:
            return value
    raise InputError(
        tr("--c {text} is not a coefficient in 1/°C. Give one like 5e-5, or 'fleet'.", text=text)
    )


def _date_from(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        problem = tr("'{cell}' is not a date. Write it like 2024-03-31.", cell=text)
        raise InputError("--repaired: " + problem) from None

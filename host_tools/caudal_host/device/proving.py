"""Starting a proving on a rig and following it. The rig does the work, and needs no laptop."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Protocol

from caudal_host.device.day_data import enter_details, typed_text
from caudal_host.device.link import UPGRADE_FIRST, Link, Refusal
from caudal_host.device.readings import call_in
from caudal_host.words.errors import InputError
from caudal_host.words.messages import in_english, joined, tr
from caudal_host.words.proving_text import reading_unit
from caudal_host.words.typed import typed_number
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

Progress = dict[str, Any]

_POLL_S = 0.5
# What was asked for, and what the rig makes of it for a meter with no pulses, or for its tank.
_RIGS_OWN_METHODS = (
    ("fly", "register"),
    ("standing", "register"),
    ("direct", "direct_tank"),
    ("prover", "tank"),
)
_QUESTIONED = "is far from what the master measured"
_RESULT_KEYS = "verdict statement factor error_pct worst_flow_l_min proposal mean_factor follows"
_OF_NO_RESULT: Progress = {"flows": (), "multiplies_preset": False}
_DECIMAL = re.compile(r"[+-]?(\d{1,15}([.,]\d{0,21})?|[.,]\d{1,12})", re.ASCII)
_WITH_UNIT = re.compile(r"(\S+?) ?(°?[A-Za-z]+)")


@dataclass(frozen=True)
class Request:
    """None leaves a setting to the rig."""

    runs: int | None = None
    volume_l: str | None = None
    flows: int | None = None
    method: str | None = None
    meter: str | None = None
    product: str | None = None
    adjusted: str | None = None


class Operator(Protocol):
    """Whoever watches a proving. No method may wait."""

    def show(self, progress: Progress) -> None: ...

    def answer(self) -> str | None:
        """A line typed for the reading that was last shown as wanted."""

    def answered(self, done: str, refusal: str | None) -> None: ...


def decimal_text(typed: str) -> str | None:
    """A typed number as the rig takes it. A comma is a decimal mark."""
    text = typed.strip()
    return format(Decimal(text.replace(",", ".")), "f") if _DECIMAL.fullmatch(text) else None


def volume_text(typed: str) -> str:
    volume = decimal_text(typed)
    if not volume or Decimal(volume) <= 0:
        raise InputError(
            tr("--volume-l: '{typed}' is not a volume. Give litres, such as 2000.", typed=typed)
        )
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", typed.strip()):
        raise InputError(
            tr(
                "--volume-l: '{typed}' may be read two ways. Write {whole} or {decimal}0.",
                typed=typed,
                whole=volume.replace(".", ""),
                decimal=volume,
            )
        )
    return volume


def is_under_way(progress: Progress | None) -> bool:
    return progress is not None and progress["state"] != "done"


def start_or_rejoin(link: Link, request: Request, details: dict[str, str] | None = None) -> bool:
    """Whether a proving was under way already. One that differs from the request is refused."""
    progress = link.call("progress")
    if is_under_way(progress):
        _refuse_other_settings(progress, request)
        enter_details(link, details or {}, None)
        return True
    if request.adjusted and link.runs_first_firmware():
        raise Refusal(f"--adjusted: {tr(UPGRADE_FIRST)}")
    with selecting(link, request):
        enter_details(link, details or {}, None)  # most of them hold for the meter that is selected
        settings = request.runs, request.volume_l, request.flows, request.method
        # A rig of version 0.1.0 takes no fifth argument.
        link.call("prove", *settings, *filter(None, [request.adjusted]))
    return False


@contextmanager
def selecting(link: Link, request: Request) -> Iterator[None]:
    """Its product and meter stay selected, unless the rig refuses something."""
    status = link.call("status")
    selections = (
        ("select_product", request.product, status["product"]),
        ("select_meter", request.meter, status["meter_serial"]),
    )
    made = []
    try:
        for command, name, before in selections:
            if name is not None and name != before:
                link.call(command, name)
                made.append((command, before))
        yield
    except Refusal:
        # The totals go on being corrected for whichever product is left selected.
        for command, before in made:
            if before:
                link.call(command, before)
        raise


def _refuse_other_settings(progress: Progress, request: Request) -> None:
    running = {key: progress["wanted"][key] for key in ("runs", "flows")}
    running |= {key: progress[key] for key in ("method", "meter", "product")}
    running["adjusted"] = progress.get("adjusted") or tr("(none)")
    if (request.method, running["method"]) in _RIGS_OWN_METHODS:
        del running["method"]
    running["volume_l"] = progress["wanted"]["volume_l"]
    if request.volume_l and Decimal(request.volume_l) == Decimal(running["volume_l"]):
        del running["volume_l"]  # the same, however it is written
    differing = [
        tr("--{flag} {value}, not {asked}", flag=key.replace("_", "-"), value=value, asked=asked)
        for key, value in running.items()
        if (asked := getattr(request, key)) and str(asked).casefold() != str(value).casefold()
    ]
    if differing:
        raise InputError(
            tr(
                "a proving is under way with {settings}. Follow it with `caudal prove` "
                "alone, or end it with `caudal prove --abort`.",
                settings=joined("; ", differing),
            )
        )


def follow(
    link: Link,
    operator: Operator,
    wait: Callable[[float], None] = time.sleep,
    words: Wording | None = None,
    unasked: Callable[[], str | None] = lambda: None,
) -> Progress:
    """Until the proving is filed. Gives the rig's last word on it.

    `unasked` gives what was typed while no reading is wanted, which may correct or void.
    """
    words = words or Wording("certificate", "en")
    while True:
        progress: Progress | None = link.call("progress")
        if not progress:
            raise Refusal(tr("the rig has no proving to show. Start one with `caudal prove`."))
        operator.show(progress)
        if progress["state"] == "done":
            return progress
        # Only straight after a poll, or the panel may have moved on to the next reading.
        typed = operator.answer() if progress["asks"] else unasked()
        if typed is None:
            wait(_POLL_S)
            continue
        try:
            operator.answered(_obey(link, typed, bool(progress["asks"]), words), None)
        except Refusal as refusal:
            operator.answered(typed, str(refusal))


def _obey(link: Link, typed: str, is_asked: bool, words: Wording) -> str:
    """A reading, `correct READING` or `void [RUN] REASON`. Gives what was done, in words."""
    verb, _, rest = " ".join(typed.split()).partition(" ")
    if verb.casefold() in ("correct", "corregir"):
        return correct(link, rest, words)
    if verb.casefold() in ("void", "anular"):
        first, _, reason = rest.partition(" ")
        if first.isascii() and first.isdigit():
            return void(link, reason, int(first), words)
        return void(link, rest, None, words)
    if not verb:
        raise Refusal(words("how_to_amend"))
    if not is_asked:
        raise Refusal(f"{words('not_asked')} {words('how_to_amend')}")
    return enter(link, typed, words)


def enter(link: Link, typed: str, words: Wording) -> str:
    """The reading that is asked for: in the proving's units, or with its own, as "12.5 bbl"."""
    return words("entered", reading=_send(link, "enter", typed, words))


def correct(link: Link, typed: str, words: Wording) -> str:
    """The reading that was entered last."""
    return words("corrected", reading=_send(link, "correct", typed, words))


def void(link: Link, reason: str, run: int | None, words: Wording) -> str:
    """`run` counts the good runs from 1. None is the last."""
    if not reason.strip():
        raise Refusal(words("needs_reason"))
    try:
        reason = typed_text(words("reason"), reason)
    except InputError as error:  # at the prompt, it must not end the following
        raise Refusal(str(error)) from None
    # Named, since one that still awaits its reading is not yet the last.
    number = run or len((link.call("progress") or {}).get("runs", ()))
    link.call("void_run", reason, number or None)
    return words("run_voided", run=number)


def _send(link: Link, command: str, typed: str, words: Wording) -> str:
    progress = link.call("progress") or {}
    stored = reading_unit(progress.get("asks" if command == "enter" else "last_read"))
    units = Units(words, progress.get("us_volume"), " ")
    figure, unit = typed, ""
    if stored and units.us_volume:
        named = _WITH_UNIT.fullmatch(typed.strip())
        figure, unit = named.groups() if named else (typed, units.unit(stored))
    reading = decimal_text(figure)
    if not reading:
        raise Refusal(words("not_a_number", typed=typed))
    try:
        typed_number(figure)
    except InputError as error:  # its comma may mark thousands
        raise Refusal(str(error)) from None
    reading = f"{reading} {unit}".strip()
    try:
        call_in(units, (stored or "L",), link, command, reading)
    except Refusal as refusal:
        if _QUESTIONED in in_english(refusal):
            raise Refusal(words("questioned", reading=words.localised(reading))) from None
        raise
    return words.localised(reading)


def with_every_key(progress: Progress) -> Progress:
    """For scripts: the same keys from a proving that is under way, or is of format 1."""
    result: Progress = dict.fromkeys(_RESULT_KEYS.split()) | _OF_NO_RESULT | progress
    is_unfinished = {"aborted", "too_many_voids"} & set(result.get("failures") or ())
    result["statement"] = result["statement"] or (not is_unfinished and result["verdict"]) or "none"

    def of_format_1(flow: Progress) -> Progress:
        verdict = "fail" if flow["failures"] else "pass"
        return {
            "factor_in_use": None,
            "new_factor": flow["factor"],
            "verdict": None if result["statement"] == "none" else verdict,
        }

    return result | {"flows": [of_format_1(flow) | flow for flow in result["flows"]]}

"""What a push would change, and then the push."""

import zlib
from decimal import Decimal, InvalidOperation
from itertools import count

from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.folder import RIG
from caudal_host.app.parts import (
    Banner,
    Done,
    Field,
    Form,
    Listing,
    Page,
    Parts,
    address,
    card,
    fold,
)
from caudal_host.app.settings import labels
from caudal_host.app.settings.shapes import Shape, rig_shape
from caudal_host.app.settings.values import as_text
from caudal_host.app.workbench import Workbench
from caudal_host.device.configuring import Change, set_clock
from caudal_host.device.link import Link
from caudal_host.device.pulling import pull_rig
from caudal_host.device.pushing import Plan, carry_out, plan_push
from caudal_host.files.rig_file import RigFile
from caudal_host.files.rig_twins import Stored, as_written, twins
from caudal_host.files.text import write_file
from caudal_host.reports.blocks import NOTHING, Notice, Paragraph
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_MOST_METERS = 10  # a terminal's list must not bury the rest


def _rig(bench: Workbench) -> RigFile:
    rig = bench.folder.rig()
    if not rig:
        raise InputError(tr("Describe your rig first."))
    return rig


def _mark(plan: Plan) -> str:
    """Of what was shown, so that nothing else is sent."""
    shown = plan.rig.checksum, [each.key for each in plan.changes], [e.of for e in plan.replaced]
    return f"{zlib.crc32(repr(shown).encode()):x}"


def page(bench: Workbench) -> Page:
    rig, title = _rig(bench), tr("Send the settings")
    if bench.sight.standing != "connected":
        return Page(
            title, [Banner(tr("Plug in the rig"), tr("This page then shows what would change."))]
        )
    plan = bench.keeper.ask(lambda link: plan_push(link, rig))
    choice = [("", tr("No, stop")), ("yes", tr("Yes, replace them"))]
    consent = [Field("replace", tr("Replace what was entered at the rack"), "", "radio", choice)]
    button = tr("Send to the rig") if plan.changes else tr("Send again, and set its clock")
    sending = Form(
        "send", consent if plan.replaced else [], button, {"shown": _mark(plan)}, bool(plan.changes)
    )
    note = tr(
        "The rig's settings, with the factors and meters that were entered at the rack, "
        "replace this folder's. The old file is kept beside it."
    )
    taking = fold(
        tr("Or take the settings that the rig has"),
        Paragraph(note),
        Form("take_over", [], tr("Take them")),
    )
    sealed = [tr("Open its seal switch before you send.")] if bench.sight.rig["sealed"] else []
    return Page(
        title,
        [
            Notice(tr("The rig is sealed"), sealed),
            card("", *_changes(plan.changes, bench)),
            Notice(tr("The file replaces"), list(map(str, plan.replaced)), "fail"),
            Notice(
                tr("Stays in force over the file"),
                list(map(str, plan.kept[:_MOST_METERS])),
                "neutral",
            ),
            Notice(tr("Check this"), plan.warnings),
            sending,
            taking if bench.sight.settings else None,
        ],
    )


def _changes(changes: list[Change], bench: Workbench) -> Parts:
    if not changes:
        return [Paragraph(tr("The rig already has these settings."))]
    changes = [each for each in changes if not _is_same_number(each)]
    if not changes:
        return [Paragraph(tr("No value changes, only the way that some numbers are written."))]
    of_meters = [each for each in changes if each.key.startswith("meters.")]
    others = [
        each for each in changes if each.key != "format" and not each.key.startswith("meters.")
    ]
    headings = [tr("Setting"), tr("The rig has"), tr("It will have")]
    rows = [_row(each, bench) for each in others + of_meters]
    shown = len(others) + _MOST_METERS
    rest = tr("{count} more changes of meters", count=len(rows) - shown)
    return [
        Listing(tr("What would change"), headings, rows[:shown]),
        fold(rest, Listing("", headings, rows[shown:])) if rows[shown:] else None,
    ]


def _is_same_number(change: Change) -> bool:
    """Such as 1000 and 1000.0. The serials 007 and 7 are no numbers."""
    shape = rig_shape().at(tuple(change.key.split(".")))
    return _by_value(change.old, shape) == _by_value(change.new, shape)


def _by_value(value: object, shape: Shape) -> object:
    if isinstance(value, list):
        return [_by_value(each, shape.listed or shape) for each in value]
    try:
        return Decimal(str(value)) if "number" in shape.scalars else value
    except InvalidOperation:
        return value


def _row(change: Change, bench: Workbench) -> list[str]:
    keys = tuple(change.key.split("."))
    name = " › ".join(
        key if keys[at - 1 : at] in (("products",), ("meters",)) else labels.label(keys[:at], key)
        for at, key in enumerate(keys)
    )
    return [name, *(_described(keys, value, bench) for value in (change.old, change.new))]


def _described(keys: tuple[str, ...], value: object, bench: Workbench) -> str:
    """In the rig's units, where a key has one."""
    if isinstance(value, dict):
        return "; ".join(
            f"{labels.label(keys, key)}: {_described((*keys, key), each, bench)}"
            for key, each in value.items()
            if key not in ("properties", "covariance")
        )
    if value is None or keys[-1] in ("properties", "covariance"):
        return NOTHING if value is None else tr("fitted")
    if isinstance(value, bool):
        return tr("Yes") if value else tr("No")
    shape = rig_shape().at(keys)
    if not ("number" in shape.scalars or shape.listed):
        return labels.option(value) if shape.options else str(value)
    key, typed = as_written(keys[:-1], keys[-1], _numbers(value), bench.units().us_volume)
    symbol = labels.symbol(keys[-1], twins(keys[:-1], keys[-1]).get(key))
    return f"{as_text(typed)} {symbol}".replace("\n", "; ").strip()


def _numbers(value: object) -> object:
    if isinstance(value, list):
        return list(map(_numbers, value))
    try:
        return int(str(value)) if str(value).isdigit() else Stored.of(str(value))
    except ValueError:
        return value


def send(bench: Workbench, entry: Entry) -> Done:
    rig = _rig(bench)

    def push(link: Link) -> bool:
        plan = plan_push(link, rig)
        if _mark(plan) != entry["shown"]:
            raise FieldRefusal("", tr("The settings changed meanwhile. Look at them again."))
        if plan.replaced and not entry["replace"]:
            raise FieldRefusal("replace", tr("Nothing was sent, since it would replace them."))
        carry_out(link, plan, replace_entries=True)
        return set_clock(link)

    entry.begin(tr("Sending"))
    has_clock = bench.keeper.ask(push)
    cautions = (
        [] if has_clock else [tr("the rig's clock does not answer, so its records have no time.")]
    )
    return Done([tr("The rig has the settings.")], address("rig"), cautions)


def take_over(bench: Workbench, entry: Entry) -> Done:
    entry.begin(tr("Reading the rig"))
    pulled, path = bench.keeper.ask(pull_rig), bench.folder.path(RIG)
    names = (bench.folder.path(f"rig-before-{number}.toml") for number in count(1))
    kept = next(each for each in names if not each.exists())
    write_file(kept, path.read_bytes())
    write_file(path, pulled.as_toml())
    return Done(
        [tr("Saved."), tr("The old file is {path}.", path=kept)], cautions=pulled.day.warnings
    )


ACTIONS = {"send": send, "take_over": take_over}

"""A sheet that was dropped, with the answers to its doubts so far."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from caudal_host.app.entry import Entry, FieldRefusal, about
from caudal_host.app.parts import Done, Field, Form, Link, Parts, address, card
from caudal_host.app.workbench import Workbench
from caudal_host.reports.blocks import Notice, Paragraph
from caudal_host.tables import Doubt, ReadOptions
from caudal_host.words.messages import tr

_OPEN = "..."  # ends an answer whose rest is typed


@dataclass(frozen=True)
class Sheet:
    path: Path
    answers: tuple[tuple[str, str], ...]  # each a command's flag, and its value

    @classmethod
    def kept(cls, bench: Workbench, hidden: Mapping[str, str]) -> "Sheet":
        answers = json.loads(hidden.get("answers") or "[]")
        return cls(bench.folder.sheet(hidden["kept"]), tuple((f, value) for f, value in answers))

    def answered(self, answers: list[tuple[str, str]]) -> "Sheet":
        return Sheet(self.path, (*self.answers, *answers))

    @property
    def hidden(self) -> dict[str, str]:
        """For a form that goes on with this sheet."""
        return {"kept": self.path.name, "answers": json.dumps(self.answers)}

    @property
    def reading(self) -> ReadOptions:
        options = ReadOptions()
        for flag, value in self.answers:
            options = options.answered(flag, value) if is_for_reading(flag) else options
        return options


def is_for_reading(flag: str) -> bool:
    return flag.removeprefix("--").replace("-", "_") in {each.name for each in fields(ReadOptions)}


def drop_forms(bench: Workbench, action: str, label: str, hint: str, sample: str = "") -> Parts:
    """The demonstration also offers its `sample`."""
    dropping = Form(action, [Field("sheet", label, control="drop", hint=hint)], "")
    trying = Form(action, [], tr("Use the synthetic sample"), {"kept": sample})
    return [dropping, trying if bench.rack and sample else None]


def source_of(sheet: Sheet, notes: Sequence[str]) -> Parts:
    """A result stays on its screen, so it must say which file it is of."""
    return [
        Paragraph(tr("From {name}", name=sheet.path.name)),
        Notice(tr("How the sheet was read"), notes, "neutral"),
    ]


def with_sheet(bench: Workbench, entry: Entry, screen: str, use: Callable[[Sheet], Done]) -> Done:
    """A doubt becomes a question, whose answer comes back to the same action."""
    if entry["kept"]:
        sheet = Sheet.kept(bench, entry.values).answered(_answer(entry))
    else:
        bench.works.forget_result(screen)
        upload = entry.upload("sheet")
        sheet = Sheet(bench.folder.keep_sheet(upload.name, upload.content), ())
    entry.begin(tr("Reading {name}", name=sheet.path.name))
    with about("" if entry["kept"] else "sheet"):
        try:
            return use(sheet)
        except Doubt as doubt:
            question = _question(doubt, sheet, entry["action"], screen)
            return Done(to=address(screen), result=lambda: question)


def _answer(entry: Entry) -> list[tuple[str, str]]:
    if not entry["flag"]:
        return []
    if not entry["answer"]:
        raise FieldRefusal("answer", tr("Choose an answer."))
    if not entry["answer"].endswith(_OPEN):
        return [(entry["flag"], entry["answer"])]
    entry.require("rest")
    return [(entry["flag"], entry["answer"].removesuffix(_OPEN) + entry["rest"])]


def _question(doubt: Doubt, sheet: Sheet, action: str, screen: str) -> Parts:
    options = []
    for choice in doubt.choices:
        value = choice.value + _OPEN * choice.is_open
        options.append((value, f"{value} ({choice.meaning})" if choice.meaning else value))
    question = doubt.question.replace(str(sheet.path), sheet.path.name)
    asked = [Field("answer", question, control="radio", options=options, has_focus=True)]
    if any(choice.is_open for choice in doubt.choices):
        asked.append(Field("rest", tr("What stands for the dots")))
    form = Form(action, asked, tr("Go on"), sheet.hidden | {"flag": doubt.flag}, is_primary=True)
    return [
        card(tr("One question"), form, Link(tr("Choose another file"), address(screen, another=1)))
    ]

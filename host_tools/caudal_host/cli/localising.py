"""Typer in the reader's language: its help, its complaints, and numbers with a decimal comma.

It has no catalogue of its own, so its words are translated as they come out.
"""

import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, get_args

import typer
from typer._click import Context, HelpFormatter
from typer._click.exceptions import NoArgsIsHelpError, UsageError
from typer.core import TyperArgument

from caudal_host.words.errors import InputError
from caudal_host.words.language import LANGUAGES
from caudal_host.words.messages import tr, translated
from caudal_host.words.relaying import relayed
from caudal_host.words.typed import typed_number, typed_whole_number

_READERS: dict[type, Callable[[str], float]] = {float: typed_number, int: typed_whole_number}


def language_in(arguments: Sequence[str]) -> str | None:
    """Looked for ahead of the parser, whose own complaints must follow it."""
    words = [word for each in arguments for word in re.split("(?<=^--language)=", each)]
    named = [words[at + 1].lower() for at, word in enumerate(words[:-1]) if word == "--language"]
    return named[-1] if named and named[-1] in LANGUAGES else None


def run(app: typer.Typer, arguments: list[str] | None) -> int:
    """The exit status. Every command gets the app's own `--language`."""
    command = typer.main.get_command(app)
    _localise(command, next(each for each in command.params if each.name == "language"))
    try:
        return command.main(arguments, prog_name="caudal", standalone_mode=False) or 0
    except NoArgsIsHelpError as error:
        error.show()
    except UsageError as error:
        if error.ctx:
            hint = tr("Try '{command} -h' for help.", command=error.ctx.command_path)
            print(error.ctx.get_usage(), hint, "", sep="\n", file=sys.stderr)
        print(
            tr("Error: {problem}", problem=relayed(error.format_message(), True)), file=sys.stderr
        )
    except typer.Abort:
        print(tr("Aborted!"), file=sys.stderr)
        return 1
    return 2


def _localise(command: Any, language_option: Any) -> None:
    command.context_class = _Context
    command.help = translated(command.help or "")
    # The first sentence, which typer would cut to one line.
    command.short_help = re.split(r"(?<=\.)\s", command.help)[0]
    for parameter in command.params:
        name = parameter.metavar or (parameter.name if isinstance(parameter, TyperArgument) else "")
        if _placeholder(name) != name:
            parameter.metavar = _placeholder(name)
        kind = parameter.type_descriptor.annotation
        if read := _READERS.get(next(iter(get_args(kind)), kind)):
            _read_with(read, parameter)
    if all(each.name != "language" for each in command.params):
        command.params.append(language_option)
    for each in getattr(command, "commands", {}).values():
        _localise(each, language_option)


def _placeholder(name: str) -> str:
    """What stands for a value in the help, as in `--fill NAME=VALUE`."""
    return re.sub(r"\w+", lambda word: relayed(f"<{word[0]}>")[1:-1], name)


def _read_with(read: Callable[[str], float], parameter: Any) -> None:
    check = parameter.process_value

    def numbers(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(numbers, value))
        return read(value) if isinstance(value, str) else value

    def process_value(context: Context, value: Any) -> Any:
        try:
            given = numbers(value)
        except InputError as error:
            raise typer.BadParameter(str(error), context, parameter) from None
        return check(context, given)

    parameter.process_value = process_value


class _Formatter(HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, _placeholder(args), relayed("Usage") + ": ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(relayed(heading))

    def write_dl(self, rows: Sequence[tuple[str, str]], *layout: Any, **named: Any) -> None:
        rows = [(_term(term), _explanation(text)) for term, text in rows]
        super().write_dl(rows, *layout, **named)


def _term(term: str) -> str:
    """As in `--ohm <float>`."""
    return re.sub("<.*>", lambda kind: relayed(kind[0]), term)


def _explanation(text: str) -> str:
    """As in `The probe's resistance.  [default: 100.0; required]`."""
    own, notes = re.split(r"(?:^|  )\[(.*)\]$|$", text, maxsplit=1)[:2]
    own = translated(own) if translated(own) != own else relayed(own)
    return f"{own}  [{'; '.join(map(relayed, notes.split('; ')))}]".strip() if notes else own


class _Context(Context):
    formatter_class = _Formatter

"""Runs what the console receives: the fixed commands always, and other Python while unsealed."""

import io
import sys

from micropython import const

import caudal
from caudal.link.fixed import parse_fixed
from caudal.link.output import encode
from caudal.loading import Job
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from caudal.link.output import Output
    from caudal.operations.operations import Operations
    from caudal.state import State

_COMMAND_US = const(60_000)  # a command starts only this long before the next cycle
_MOST_ERROR_CHARS = const(400)
_REPORT_US = const(25_000)
_REPORTS = ("status", "identity", "timing", "progress")
_NAMES = (
    "status identity timing progress select_product select_meter reset_batch prove enter correct "
    "void_run abort set_density add_meter set_detail withdraw in_force logs day_files read "
    "mark_downloaded configure drop_entry set_clock acknowledge save"
)
_GENERATOR = type(each for each in _REPORTS)


class Interpreter:
    def __init__(self, state: "State", operations: "Operations", output: "Output") -> None:
        self._state, self._scheduler = state, state.scheduler
        self._operations, self._output = operations, output
        self._commands: "Any" = None
        # On the package itself, so that `import caudal` at the console does not hide them.
        for name, value in (
            ("__getattr__", self._command),
            ("identity", self._command("identity")),  # a module has that name too
            ("progress", self._whole_progress),
        ):
            setattr(caudal, name, value)
        self.forget()

    def rest(self) -> None:
        """The laptop has fallen silent, so the commands' code can go."""
        self._commands = None

    def forget(self) -> None:
        """All that a soft reset does here."""
        self._names: "dict[str, Any]" = {
            "__name__": "__main__",
            "caudal": caudal,
            "print": self._print,
            "help": lambda: self._print(_help()),
        }

    def execute(self, source: bytes, echo: bool) -> "Generator[int, None, bytes]":
        """Yields waits, and returns the error's text, if any. `echo` prints a bare value."""
        try:
            yield from self._output.drain()  # ahead of anything written straight to sys.stdout
            yield from self._scheduler.room(_COMMAND_US)
            text = _text(source)
            self._operations.note_seal()
            fixed = parse_fixed(text, _NAMES)
            if text in ("help", "help()"):
                value, printed = _help(), "print"
            elif fixed:
                printed, name, arguments = fixed
                try:
                    value = self._command(name)(*arguments)
                except TypeError as error:
                    if " positional " not in str(error):  # as either Python words a wrong count
                        raise
                    raise Refused("invalid", "%s: too many or too few arguments. See help" % name)
            else:
                self._operations.allow_other_code()
                code, printed = _compile(text, echo), ""
                value = eval(code, self._names)
            if printed or (echo and value is not None):
                for piece in _pieces(value, str if printed == "print" else repr, "\n"):
                    yield from self._output.write(piece)
            return b""
        except Refused as refusal:
            return encode("Refused: %s\n" % refusal.args[1][-_MOST_ERROR_CHARS:])
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            trace = io.StringIO()
            sys.print_exception(error, trace)
            return encode(trace.getvalue()[-_MOST_ERROR_CHARS:])

    def _command(self, name: str) -> "Any":
        if name in _REPORTS:
            return lambda: self._report(name)
        if name not in _NAMES.split():
            raise AttributeError(name)
        if not self._commands:
            self._scheduler.make_room_to_load()
            with Job():
                from caudal.link.commands import Commands

            self._commands = Commands(self._state, self._operations)
            self._scheduler.make_room(_COMMAND_US)
        return getattr(self._commands, name)

    def _report(self, name: str) -> "Any":
        from caudal.link import status  # a rig that no laptop asks never needs it

        self._commands = None
        self._scheduler.make_room(_REPORT_US)
        return getattr(status, name)(self._state)

    def _whole_progress(self) -> "Any":
        """For the user's code, with lists where the fixed command spells one item at a time."""
        progress = self._report("progress")
        for key in progress or ():
            if type(progress[key]) is _GENERATOR:
                progress[key] = list(progress[key])
        return progress

    def _print(self, *values: "Any", sep: str = " ", end: str = "\n", file: "Any" = None) -> None:
        """`print` for the user's code, which cannot yield: the rig is kept measuring from here."""
        if file not in (None, sys.stdout):
            print(*values, sep=sep, end=end, file=file)
            return
        for wait_us in self._output.write(sep.join([str(value) for value in values]) + end):
            self._scheduler.keep_measuring(wait_us)


def _text(source: bytes) -> str:
    try:
        return source.decode().strip()
    except UnicodeError:
        raise Refused("invalid", "the command is not in UTF-8. Set the terminal to it")


def _help() -> str:
    with Job():
        from caudal.link.help import HELP

    return HELP


def _compile(text: str, echo: bool) -> "Any":
    if echo:
        try:
            return compile(text, "<stdin>", "eval")
        except SyntaxError:
            pass
    return compile(text, "<stdin>", "exec")


def _pieces(value: "Any", spell: "Callable[[Any], str]", end: str) -> "Iterator[str]":
    """A table comes in pieces, because a whole status takes too long to spell in one step."""
    if type(value) is not dict:
        yield spell(value) + end
        return
    text = "{"
    for index, (key, item) in enumerate(list(value.items())):
        text += "%s%r: " % (", " if index else "", key)
        if type(item) is dict:
            yield text
            yield from _pieces(item, repr, "")
            text = ""
        elif type(item) is _GENERATOR or (type(item) is list and item and type(item[0]) is dict):
            yield text + "["
            for place, each in enumerate(item):
                yield (", " if place else "") + repr(each)
            text = "]"
        else:
            text += repr(item)
            if len(text) > 80:
                yield text
                text = ""
    yield text + "}" + end

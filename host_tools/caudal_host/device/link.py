"""A connection to a board's raw REPL. Every way that it can fail becomes an InputError."""

import ast
import io
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from caudal_host.device.ports import candidates
from caudal_host.words.errors import InputError
from caudal_host.words.language import follow_rig
from caudal_host.words.messages import in_english, later, tr
from caudal_host.words.relaying import relayed

_TIMEOUT_S = 60  # the emulated Pico is slow; a real rig answers within a second
_GREETING_S = 15
_RESTART_S = 3  # from an ESP32's reset to well past the first line of its main.py
_KNOCK_S = 0.25
UPGRADE_FIRST = later("The rig's firmware is too old for this. Upgrade it with `caudal flash`.")


class Refusal(InputError):
    """The rig understood, and said no."""


class BoardError(InputError):
    """The code that was sent raised an exception on the board."""


class Link:
    def __init__(self, transport: SerialTransport, name: str) -> None:
        self._transport = transport
        self.name = name
        with self._translated(), redirect_stdout(io.StringIO()):
            transport.enter_raw_repl(timeout_overall=_GREETING_S)

    def run(self, code: str) -> str:
        """What the code printed."""
        with self._translated():
            printed, error = self._transport.exec_raw(code, timeout=_TIMEOUT_S)
            if error:
                raise TransportExecError(printed, error.decode(errors="replace"))
        return str(printed.decode(errors="replace"))

    def call(self, command: str, *arguments: str | int | None) -> Any:
        """One of the firmware's commands, in the form that a sealed rig also accepts."""
        try:
            reply = self.run(f"print(caudal.{command}({', '.join(map(repr, arguments))}))").strip()
        except BoardError as error:
            # Every version has an identity, so a board that lacks one is not running Caudal.
            lacks = rf"AttributeError: (.*module.* attribute )?'?{command}'?$"
            if command != "identity" and re.search(lacks, in_english(error)):
                raise Refusal(f"{self.name}: {tr(UPGRADE_FIRST)}") from None
            raise
        if command in ("read", "configure"):
            return reply
        try:
            return ast.literal_eval(reply)
        except (ValueError, SyntaxError):
            raise InputError(
                tr(
                    "{name}: a garbled reply to {command}. Try again.",
                    name=self.name,
                    command=command,
                )
            ) from None

    def call_if_known(self, command: str) -> Any:
        """None if the rig refuses it, or its firmware is from before that command."""
        try:
            return self.call(command)
        except Refusal:
            return None

    def runs_first_firmware(self) -> bool:
        """Version 0.1.0, which does not give its heap."""
        return "heap_bytes" not in self.call("identity")

    def write_file(self, path: str, content: bytes) -> None:
        with self._translated():
            self._transport.fs_writefile(path, content, chunk_size=1024)

    def runs_caudal(self) -> bool:
        try:
            follow_rig(self.call("identity").get("language"))
        except BoardError:
            return False
        return True

    def close(self) -> None:
        with suppress(OSError):
            self._transport.exit_raw_repl()
        with suppress(OSError):
            self._transport.close()

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except TransportExecError as error:
            if os.environ.get("CAUDAL_DEBUG"):
                print(error.error_output, file=sys.stderr)
            reason = error.error_output.strip().splitlines()[-1]
            if reason.startswith("Refused: "):
                reason = reason.removeprefix("Refused: ")
                problem = tr("the rig refused: {reason}", reason=relayed(reason))
                raise Refusal(problem if reason.endswith((".", "?")) else problem + ".") from None
            raise BoardError(
                tr("{name}: the board reports {reason}", name=self.name, reason=relayed(reason))
            ) from None
        except (TransportError, OSError) as error:
            raise InputError(
                tr(
                    "{name}: no answer from the rig ({error}). Check the cable, and try again.",
                    name=self.name,
                    error=relayed(error),
                )
            ) from None


def open_link(device: str) -> Link:
    try:
        transport = SerialTransport(device, timeout=_TIMEOUT_S)
    except (TransportError, ValueError, re.error):  # on Windows, mpremote searches by the name
        problem = later(
            "{device}: cannot be opened. Check --port, and close any other program that has it."
        )
        if device.startswith("socket://"):
            problem = later(
                "{device}: cannot be opened. Check --port, and that `caudal sim` is still running."
            )
        raise InputError(tr(problem, device=device)) from None
    try:
        with suppress(OSError):  # the greeting will meet it too, and say so
            _await_restart(transport.serial)
        return Link(transport, device)
    except InputError:
        transport.serial.close()
        raise


def _await_restart(port: Any) -> None:
    """Opening the port restarts some boards, which drop what they are sent meanwhile.

    The greeting's Ctrl-C could stop main.py as it starts, so this knocks with Ctrl-A alone. Only a
    board that is running some other program stays silent to the end.
    """
    heard, knock_s, end_s = b"", 0.0, time.monotonic() + _RESTART_S
    while b"raw REPL" not in heard and time.monotonic() < end_s:
        if time.monotonic() >= knock_s:
            port.write(b"\x01")
            knock_s = time.monotonic() + _KNOCK_S
        if port.in_waiting:
            heard += port.read(port.in_waiting)
        else:
            time.sleep(0.005)


@contextmanager
def connect(port: str | None) -> Iterator[Link]:
    """The one rig on `port`, or on USB."""
    rigs, problems = [], []
    for device in candidates(port):
        try:
            link = open_link(device)
        except InputError as error:
            problems.append(str(error))
            continue
        if link.runs_caudal():
            rigs.append(link)
        else:
            link.close()
            problems.append(
                tr(
                    "{device}: Caudal is not running on this board. Remove the maintenance "
                    "jumper, or install it with `caudal flash`.",
                    device=device,
                )
            )
    try:
        if not rigs:
            raise InputError("\n".join(problems))
        if len(rigs) > 1:
            names = ", ".join(link.name for link in rigs)
            raise InputError(tr("there are rigs on {names}. Choose one with --port.", names=names))
        yield rigs[0]
    finally:
        for link in rigs:
            link.close()

"""MicroPython's REPL dialogues, answered from the rig's own loop.

mpremote opens by interrupting the program and resetting the interpreter. Here both are
acknowledged and neither is done, so measuring goes on.
"""

from time import ticks_diff, ticks_us

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.drivers.stdio import Stdio
    from caudal.link.interpreter import Interpreter
    from caudal.link.output import Output

_ENTER_RAW = const(1)
_LEAVE_RAW = const(2)
_INTERRUPT = const(3)
_END = const(4)
_BACKSPACES = (8, 127)
_ESCAPE = const(27)
_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_BANNER = b"\r\nCaudal is measuring. Type help for the commands.\r\n>>> "
_PASTE_REQUEST = b"\x05A"
_WINDOW_BYTES = const(128)  # the ESP32 buffers 260, and the host may be two windows ahead
_MOST_SOURCE_BYTES = const(6144)  # compiling takes several times as much heap
_SLICE_US = const(3000)
_BUSY_POLL_US = const(1000)
_IDLE_POLL_US = const(25_000)
_BUSY_POLLS = const(100)


class Console:
    def __init__(self, port: "Stdio", output: "Output", interpreter: "Interpreter") -> None:
        self._port, self._output, self._interpreter = port, output, interpreter
        self._source = bytearray()
        self._too_long = False
        self._take = self._take_typed
        self._pasted = 0
        self._previous = 0
        self._raw = self._complete = False

    def run(self) -> "Iterator[int]":
        busy_polls = 0
        read_byte = self._port.read_byte
        while True:
            started_us = ticks_us()
            byte = read_byte()
            while byte >= 0:
                busy_polls = _BUSY_POLLS
                self._take(byte)
                self._previous = byte
                if self._complete and not self._raw:
                    # mpremote opens with Enter and Ctrl-C, which must not run a half-typed line.
                    yield _IDLE_POLL_US
                    byte = read_byte()
                    self._complete = byte != _INTERRUPT
                    if self._complete:
                        yield from self._execute()
                    continue
                if self._complete:
                    yield from self._execute()
                byte = read_byte() if ticks_diff(ticks_us(), started_us) < _SLICE_US else -2
            if self._output.send() or byte == -2:
                busy_polls = _BUSY_POLLS
                yield 0
            else:
                busy_polls = max(0, busy_polls - 1)
                if not busy_polls:
                    self._interpreter.rest()
                # Enter alone is a person, at a console that a killed program left raw.
                if not busy_polls and self._raw and self._source == b"\r":
                    self._take_raw(_LEAVE_RAW)
                yield _BUSY_POLL_US if busy_polls else _IDLE_POLL_US

    def _keep(self, byte: int) -> None:
        if len(self._source) < _MOST_SOURCE_BYTES:
            self._source.append(byte)
        else:
            self._too_long = True

    def _reply(self, reply: bytes) -> None:
        """Answer, and start a new command."""
        self._source, self._too_long = bytearray(), False
        self._output.offer(reply)

    def _take_raw(self, byte: int) -> None:
        if byte == _ENTER_RAW and self._source == _PASTE_REQUEST:
            self._take, self._pasted = self._take_pasted, 0
            self._reply(b"R\x01" + bytes((_WINDOW_BYTES, 0)))
        elif byte == _ENTER_RAW:
            self._take, self._raw = self._take_raw, True
            self._reply(_RAW_BANNER)
        elif byte == _LEAVE_RAW:
            self._take, self._raw = self._take_typed, False
            self._reply(_BANNER)
        elif byte == _INTERRUPT:
            self._output.discard()  # a new host, which wants nothing of the last one's
            self._reply(b"")
        elif byte != _END:
            self._keep(byte)
        elif self._source:
            self._output.offer(b"OK")
            self._complete = True
        else:
            self._interpreter.forget()
            self._reply(b"OK\r\nMPY: soft reboot\r\n" + _RAW_BANNER)

    def _take_pasted(self, byte: int) -> None:
        if byte in (_INTERRUPT, _END):
            self._take = self._take_raw
            if byte == _INTERRUPT:
                self._take_raw(byte)
            else:
                self._output.offer(b"\x04")
                self._complete = True
            return
        self._keep(byte)
        self._pasted = (self._pasted + 1) % _WINDOW_BYTES
        if not self._pasted:
            self._output.offer(b"\x01")

    def _execute(self) -> "Iterator[int]":
        source, self._source, self._complete = bytes(self._source), bytearray(), False
        typed = not self._raw
        if self._too_long:
            error = b"Refused: a command may have %d bytes at most\r\n" % _MOST_SOURCE_BYTES
        else:
            error = yield from self._interpreter.execute(source, echo=typed)
        self._reply(error + b">>> " if typed else b"\x04" + error + b"\x04>")

    def _take_typed(self, byte: int) -> None:
        source = self._source
        if byte in (_ENTER_RAW, _LEAVE_RAW):
            self._source = bytearray()
            self._take_raw(byte)
        elif byte == _INTERRUPT:
            self._output.discard()
            self._reply(b"\r\n>>> ")
        elif byte == _END:
            self._interpreter.forget()
            self._reply(_BANNER)
        elif byte == _ESCAPE:
            self._take = self._take_escaped
        elif byte == 13 or (byte == 10 and self._previous != 13):
            self._end_line()
        elif byte in _BACKSPACES and source and source[-1] != 10:
            end = len(source) - 1
            while end and source[end] & 0xC0 == 0x80:  # the rest of a UTF-8 character
                end -= 1
            self._source = source[:end]
            self._output.offer(b"\x08 \x08")
        elif byte >= 32 and byte != 127:
            self._keep(byte)
            self._output.offer(bytes((byte,)))
            self._output.send()  # or a pasted line would outrun its echo

    def _take_escaped(self, byte: int) -> None:
        """Arrow keys and the like are skipped."""
        if not (32 <= byte < 64 or chr(byte) in "[O"):
            self._take = self._take_typed
            if byte < 32:
                self._take_typed(byte)

    def _end_line(self) -> None:
        self._output.offer(b"\r\n")
        text = bytes(self._source)
        in_block = text.endswith(b":") or (b"\n" in text and not text.endswith(b"\n"))
        if not text.strip():
            self._reply(b">>> ")
        elif in_block and not self._too_long:
            self._keep(10)
            self._output.offer(b"... ")
        else:
            self._complete = True

"""The console's bounded output. A host that stops reading loses text, never a cycle."""

from time import ticks_diff, ticks_us

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.drivers.stdio import Stdio

_MOST_BYTES = const(1536)
_COMFORTABLE_BYTES = const(512)
_SLICE_BYTES = const(32)
_PATIENCE_US = const(2_000_000)
_RETRY_US = const(2000)


class Output:
    def __init__(self, port: "Stdio") -> None:
        self._port = port
        self._waiting = b""

    def offer(self, data: bytes) -> None:
        """Never waits; what does not fit is dropped."""
        self._waiting += data[: _MOST_BYTES - len(self._waiting)]

    def discard(self) -> None:
        self._waiting = b""

    def send(self) -> int:
        """One slice, if the port takes it."""
        if not self._waiting:
            return 0
        try:
            sent = self._port.write(self._waiting[:_SLICE_BYTES])
        except OSError:
            self.discard()
            return 0
        self._waiting = self._waiting[sent:]
        return sent

    def write(self, text: str) -> "Iterator[int]":
        """Yields waits until there has been room for it all."""
        data = encode(text)
        for start in range(0, len(data), _COMFORTABLE_BYTES):
            yield from self.drain(_COMFORTABLE_BYTES)
            self.offer(data[start : start + _COMFORTABLE_BYTES])
        yield 0

    def drain(self, to_bytes: int = 0) -> "Iterator[int]":
        progress_us = ticks_us()
        while len(self._waiting) > to_bytes:
            if self.send():
                progress_us = ticks_us()
                yield 0
            elif not self._waiting or ticks_diff(ticks_us(), progress_us) > _PATIENCE_US:
                self.discard()
                raise OSError("the host is not reading")
            else:
                yield _RETRY_US


def encode(text: str) -> bytes:
    return text.replace("\n", "\r\n").encode()

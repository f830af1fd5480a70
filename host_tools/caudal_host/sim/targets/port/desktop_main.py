"""Starts the firmware under desktop MicroPython, with the virtual chip at the far end of a pipe.

Its one argument is a folder that holds `port` and `firmware`.
"""

# mypy: disable-error-code="attr-defined, import-not-found, assignment"

import sys

import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NO_RESULT = ("leave_mark", "drive", "feed_watchdog", "console_write")
_BLOCK_BYTES = 4096
_BLOCK_COUNT, _BLOCK_SIZE, _BLOCK_ERASE = 4, 5, 6


class RemoteChip:
    """Calls go out as a line of Python literals; the last one's result and the time come back.

    Those with no result wait for one that has, and the clock is kept here in between.
    """

    def __init__(self) -> None:
        self._calls: "list[Any]" = []
        self._known_us = self._spent_us = 0

    def now_us(self) -> int:
        self._spent_us += 1
        if self._spent_us > 10_000 or not self._known_us:
            self._call("spend", (0,))
        return self._known_us + self._spent_us

    def __getattr__(self, method: str) -> "Any":
        def call(*arguments: "Any") -> "Any":
            return self._call(method, arguments)

        setattr(self, method, call)
        return call

    def _call(self, method: str, arguments: "tuple[Any, ...]") -> "Any":
        self._calls.append((self._spent_us, method, arguments))
        self._known_us += self._spent_us
        self._spent_us = 0
        if method in _NO_RESULT:
            return None
        sys.stdout.write(repr(self._calls) + "\n")
        self._calls = []
        length = sys.stdin.buffer.read(8)  # `readline` would make a system call for each byte
        if not length:
            sys.exit()
        result, self._known_us = eval(sys.stdin.buffer.read(int(length)))
        return result


class Flash:
    def __init__(self, chip: RemoteChip) -> None:
        self._chip = chip

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        buffer[:] = self._chip.flash_read(block * _BLOCK_BYTES + offset, len(buffer))

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        self._chip.flash_write(block * _BLOCK_BYTES + offset, bytes(buffer))

    def ioctl(self, operation: int, block: int) -> int:
        if operation == _BLOCK_ERASE:
            self._chip.flash_erase(block * _BLOCK_BYTES)
        if operation == _BLOCK_COUNT:
            return int(self._chip.flash_blocks())
        return _BLOCK_BYTES if operation == _BLOCK_SIZE else 0


class System:
    """`sys` with the virtual console, since the real streams are the pipe."""

    def __init__(self, console: "Any") -> None:
        self.stdin = self.stdout = console

    def __getattr__(self, name: str) -> "Any":
        return getattr(sys, name)


def main(folder: str) -> None:
    sys.path[:] = [folder]
    import port

    chip = port.chip = RemoteChip()
    for name in ("machine", "time", "select", "micropython", "esp32"):
        sys.modules[name] = getattr(__import__("port." + name), name)
    console = port.select.Console()
    sys.modules["sys"] = System(console)

    source = vfs.VfsPosix(folder + "/firmware")
    vfs.umount("/")
    vfs.mount(vfs.VfsLfs2(Flash(chip), progsize=256), "/")
    vfs.mount(source, "/firmware", readonly=True)
    sys.path[:] = ["/firmware"]
    __import__("start").main()


main(sys.argv[1])

"""Starts the firmware under desktop MicroPython, with the virtual chip at the far end of a pipe.

Its one argument is a folder that holds `port` and `firmware`.
"""

# mypy: disable-error-code="attr-defined, import-not-found, assignment"

import sys

import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = 4096
_BLOCK_COUNT, _BLOCK_SIZE, _BLOCK_ERASE = 4, 5, 6


class RemoteChip:
    """Each call is a line of Python literals out, and one back."""

    def __getattr__(self, method: str) -> "Any":
        def call(*arguments: "Any") -> "Any":
            sys.stdout.write(repr((method, arguments)) + "\n")
            reply = sys.stdin.readline()
            if not reply:
                sys.exit()
            return eval(reply)

        setattr(self, method, call)
        return call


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

"""How a board imports the firmware from one file. This is compiled into `caudal/__init__.mpy`.

littlefs gives each file a block of 4 KB. As separate files the modules would take half of a Pico's
flash, and leave no room for an upgrade. So they are packed end to end, and mounted as a folder.
"""

from binascii import crc32
from errno import ENOENT

import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Short, because a board keeps the path of each module that it has ever imported.
__path__ = "/m"  # type: ignore[assignment]


class _Pack:
    """It opens with the index's length. An entry is a path's CRC-32, and an offset or 0."""

    def __init__(self, file: str) -> None:
        self._file = file
        with open(file, "rb") as pack:
            self._index = pack.read(int.from_bytes(pack.read(2), "big"))

    def _offset(self, path: str) -> int:
        """0 for a folder."""
        at = self._index.find(crc32(path.encode()).to_bytes(4, "big"))
        if at % 8:
            raise OSError(ENOENT)
        return int.from_bytes(self._index[at + 4 : at + 8], "big")

    def stat(self, path: str) -> "tuple[int, ...]":
        return (0x8000 if self._offset(path) else 0x4000,) + (0,) * 9

    def open(self, path: str, _mode: str) -> "Any":
        """A compiled module says where it ends, so the pack itself will do for its file."""
        offset, pack = self._offset(path), open(self._file, "rb")
        pack.seek(offset)
        return pack

    # The rest is for `mount` and mpremote, to which it is an empty folder.
    def mount(self, *_: object) -> None:
        pass

    def ilistdir(self, _path: str) -> "Any":
        return iter(())

    def statvfs(self, _path: str) -> "tuple[int, ...]":
        return (0,) * 10


vfs.mount(_Pack(__file__.rpartition("/")[0] + "/modules.pack"), __path__)  # type: ignore[call-overload]

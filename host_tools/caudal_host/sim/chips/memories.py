"""The virtual rig's flash and FRAM: in RAM, or mapped onto files that outlive even a kill."""

import mmap
import sqlite3
from dataclasses import dataclass
from pathlib import Path

from caudal_host.files.text import write_file
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

BLOCK_BYTES = 4096
FLASH_BLOCKS = 352  # the Pico's filesystem
FRAM_BYTES = 32768
ERASED_BLOCK = b"\xff" * BLOCK_BYTES


@dataclass(frozen=True)
class Write:
    memory: str
    address: int
    data: bytes


class Memory:
    def __init__(self, name: str, content: bytearray | mmap.mmap) -> None:
        self.name = name
        self.content = content
        self.writes = 0
        # Replaying a prefix of a journal gives what a power cut at that point would leave.
        self.journal: list[Write] | None = None

    def read(self, address: int, length: int) -> bytes:
        return bytes(self.content[address : address + length])

    def write(self, address: int, data: bytes) -> None:
        self.content[address : address + len(data)] = data
        self.writes += 1
        if self.journal is not None:
            self.journal.append(Write(self.name, address, bytes(data)))


class Memories:
    def __init__(self, folder: Path | None = None) -> None:
        self._lock = folder and _lock(folder)
        self.flash = _memory("flash", ERASED_BLOCK * FLASH_BLOCKS, folder)
        self.fram = _memory("fram", bytes(FRAM_BYTES), folder)

    def close(self) -> None:
        for memory in (self.flash, self.fram):
            if isinstance(memory.content, mmap.mmap):
                memory.content.close()
        if self._lock:
            self._lock.close()


def _lock(folder: Path) -> sqlite3.Connection:
    """SQLite's is the one file lock in the standard library that every system drops on a kill."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / "lock", timeout=0, check_same_thread=False)
        lock.execute("BEGIN EXCLUSIVE")
    except OSError as error:
        raise InputError(
            tr(
                "--state: {folder} cannot be a folder: {reason}.",
                folder=folder,
                reason=relayed(error.strerror),
            )
        ) from None
    except sqlite3.Error:
        raise InputError(
            tr("--state: {folder} is in use by another virtual rig. Stop it.", folder=folder)
        ) from None
    return lock


def _memory(name: str, blank: bytes, folder: Path | None) -> Memory:
    if folder is None:
        return Memory(name, bytearray(blank))
    path = folder / f"{name}.bin"
    if not path.exists():
        write_file(path, blank)
    if path.stat().st_size != len(blank):
        raise InputError(
            tr(
                "{path}: has {size} bytes, not {expected}, so it is damaged or not a virtual "
                "rig's. Restore it, or give another --state.",
                path=path,
                size=path.stat().st_size,
                expected=len(blank),
            )
        )
    with path.open("r+b") as file:
        return Memory(name, mmap.mmap(file.fileno(), 0))

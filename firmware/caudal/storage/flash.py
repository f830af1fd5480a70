"""Files on the board's flash. littlefs commits a file when it is closed, and renames atomically."""

import os
from errno import ENOENT


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError as error:
        if error.errno != ENOENT:
            raise
        return False
    return True


def size(path: str) -> int:
    """0 for a missing file: a power cut can leave a new file empty, which means the same."""
    return os.stat(path)[6] if exists(path) else 0


def free_bytes() -> int:
    """Slow: littlefs walks every file."""
    statistics = os.statvfs("/")
    return statistics[0] * statistics[3]


def read(path: str, offset: int = 0, length: int = -1) -> bytes:
    if not size(path):
        return b""
    with open(path, "rb") as file:
        file.seek(offset)
        content: bytes = file.read(length)
    return content


def append(path: str, *pieces: bytes) -> None:
    with open(path, "ab") as file:
        for piece in pieces:
            file.write(piece)


def replace(path: str, content: bytes) -> None:
    with open(path + ".tmp", "wb") as file:
        file.write(content)
    os.rename(path + ".tmp", path)


def remove(path: str) -> None:
    if exists(path):
        os.remove(path)

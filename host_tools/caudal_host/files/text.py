"""Reading and writing users' files, whatever editor or system they came from."""

import codecs
import errno
import os
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import TypeVar

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SMALL_BYTES = 65_536
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")  # À to ÿ
_PAUSES_S = (0.02, 0.1, 0.3, 0.6)
_WINDOWS_FOLDER_CHARS = 248  # the longest path of a folder; that of a file is 260
_NOT_ON_WINDOWS = re.compile(r'.*[<>:"|?*].*|(con|prn|aux|nul|com\d|lpt\d)(\..*)?', re.I)
# Windows will not replace a file that is being read, and the workbench has several threads.
_in_use = Lock()

Result = TypeVar("Result")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """A file's content; one over the limit is refused without being read whole."""
    try:
        with _in_use, _patiently(lambda: path.open("rb")) as file:
            # Room for the whole limit is slow to set aside, and most files are small.
            content = file.read(_SMALL_BYTES)
            if _SMALL_BYTES == len(content) <= limit_bytes:
                content += file.read(limit_bytes + 1 - _SMALL_BYTES)
    except OSError as error:
        problem = tr(
            "{path}: cannot be read: {reason}. Check the path.", path=path, reason=reason_of(error)
        )
        raise InputError(refused_file(error) or problem) from None
    if len(content) > limit_bytes:
        raise InputError(
            tr(
                "{path}: larger than the limit of {limit_mb:g} MB. Split it.",
                path=path,
                limit_mb=limit_bytes / 1000000.0,
            )
        )
    return content


def decode(content: bytes, path: Path, encoding: str | None = None) -> str:
    """Text with plain newlines, from UTF-8, UTF-16 or else the Western Windows code page."""
    marked = next((name for mark, name in _MARKED_ENCODINGS if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content)
    # A code page would garble every accent of a UTF-8 file that has one stray byte.
    if not known and _UTF8_LETTER.search(content):
        known = "utf-8"
    for candidate in [known] if known else ["utf-8", "cp1252"]:
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError as error:
            if known == "utf-8":
                line = content.count(b"\n", 0, error.start) + 1
                problem = tr("is not UTF-8. Retype that line, or save the file as UTF-8.")
                raise InputError(
                    tr("{path}, line {line}: {problem}", path=path, line=line, problem=problem)
                ) from None
            continue
        except LookupError:
            raise InputError(
                tr("'{encoding}' is not an encoding. Try utf-8 or cp1252.", encoding=candidate)
            ) from None
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(
        tr(
            "{path}: not text in {encoding}. Save it as UTF-8.",
            path=path,
            encoding=known or tr("a known encoding"),
        )
    )


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:400]
    for zeros, name in ((head[1::2], "utf-16-le"), (head[0::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return name
    return None


def write_file(path: Path, content: str | bytes) -> None:
    """Replace a file whole, so that a failure leaves the old one as it was."""
    # There, `aux.pdf` is a device, and `12:30.pdf` a hidden part of a file named `12`.
    if sys.platform == "win32" and _NOT_ON_WINDOWS.fullmatch(path.name):
        raise InputError(tr("{path}: Windows does not allow this name. Give another.", path=path))
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            with _in_use:
                _patiently(lambda: partial.replace(target))
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            tr(
                "{path}: cannot be written: {reason}. Close it if it is open, or choose another "
                "place.",
                path=path,
                reason=reason_of(error),
            )
        ) from None


def refused_file(error: Exception) -> str | None:
    """What to say if the system withheld a file, as Windows does while Excel has it open."""
    if not (isinstance(error, PermissionError) and error.filename) or os.path.isdir(error.filename):
        return None
    return tr(
        "{path}: cannot be used: {reason}. Close it if it is open in another program.",
        path=error.filename,
        reason=reason_of(error),
    )


def reason_of(error: OSError) -> str:
    """By its number, since Windows words an error in its own language, and some misleadingly."""
    number, name = error.errno, str(error.filename2 or error.filename or "")
    if number == errno.EACCES and os.path.isdir(name):
        number = errno.EISDIR
    is_long = sys.platform == "win32" and len(os.path.abspath(name)) >= _WINDOWS_FOLDER_CHARS
    if number == errno.ENOENT and is_long:
        return tr("its path may be too long for Windows")
    return relayed(os.strerror(number) if number else error)


def _patiently(action: Callable[[], Result]) -> Result:
    """Windows withholds a file while a virus scanner or OneDrive reads it."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            return action()
        time.sleep(pause_s)
    return action()

"""The working folder. The workbench reads and writes nothing outside it."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar

from caudal_host.files.rig_file import RigFile, read_rig
from caudal_host.files.text import write_file
from caudal_host.records.ends import parse_ends
from caudal_host.records.folder import ENDS, read_text
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

RIG = "rig.toml"
REPORTS = "reports"
_SHEETS = "sheets"
_RECORDS = "records"
_LONGEST_NAME = 80
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)

Content = TypeVar("Content")


def plain_name(text: str) -> str:
    """Users' text, as a part of a file's name that every system takes."""
    name = re.sub(r"[^\w()+-]+", "-", text).strip("-")[:_LONGEST_NAME]
    return f"_{name}" if not name or _WINDOWS_DEVICES.fullmatch(name) else name


class WorkingFolder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if self.root.exists() and not self.root.is_dir():
            raise InputError(tr("{folder}: this is a file. Give a folder.", folder=root))
        self._read: dict[str, tuple[object, Any]] = {}
        self._lock = RLock()

    def path(self, *names: str) -> Path:
        """Neither `..` nor a link leads out."""
        path = self.root.joinpath(*names)
        # Before resolving, which on Windows would visit a network path.
        if path.is_relative_to(self.root):
            with suppress(OSError, ValueError):
                if path.resolve().is_relative_to(self.root):
                    return path
        raise InputError(tr("{name} is outside the working folder.", name="/".join(names)))

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def cached(self, name: str, paths: list[Path], read: Callable[[], Content]) -> Content:
        """Read again only once one of the files has changed, by whichever program."""
        stamps = [(path, (stat := path.stat()).st_mtime_ns, stat.st_size) for path in paths]
        with self._lock:
            if self._read.get(name, (None,))[0] != stamps:
                try:
                    self._read[name] = stamps, read()
                except InputError as error:
                    self._read[name] = stamps, error
            content: Content | InputError = self._read[name][1]
        if isinstance(content, InputError):
            raise InputError(str(content))
        return content

    def rig(self) -> RigFile | None:
        path = self.path(RIG)
        return self.cached(RIG, [path], lambda: read_rig(path)) if path.exists() else None

    def valid_rig(self) -> RigFile | None:
        try:
            return self.rig()
        except InputError:
            return None

    def keep_sheet(self, name: str, content: bytes) -> Path:
        """Under the name that it came with, or a numbered one if another sheet has that."""
        stem, _, suffix = re.split(r"[/\\]", name)[-1].rpartition(".")
        stem, suffix = (stem, suffix) if stem else (suffix, "csv")
        names = (
            f"{plain_name(stem)}{f'-{number}' * (number > 1)}.{plain_name(suffix)[:8]}"
            for number in count(1)
        )
        paths = (self.path(_SHEETS, each) for each in names)
        path = next(each for each in paths if not each.exists() or each.read_bytes() == content)
        write_file(path, content)
        return path

    def sheet(self, name: str) -> Path:
        return self.path(_SHEETS, Path(name).name)

    def record_folders(self) -> list[Path]:
        """Those that `caudal records` made here too, whatever they are called."""
        found = (end for depth in ("", "*/", "*/*/") for end in self.root.glob(depth + ENDS))
        return sorted(end.parent for end in found if end.resolve().is_relative_to(self.root))

    def records_of(self, rig_id: str) -> Path:
        """Each rig has a folder of its own."""
        folders = self.record_folders()
        for folder in folders:
            with suppress(ValueError):
                if parse_ends(read_text(folder / ENDS)).rig_id == rig_id:
                    return folder
        usual = self.path(_RECORDS)
        return self.path(f"{_RECORDS}-{plain_name(rig_id)}") if usual in folders else usual

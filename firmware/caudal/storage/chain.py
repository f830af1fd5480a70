"""A numbered log on flash in which each entry's checksum covers the one before.

It is a folder of segments, each named for its first number. A segment's first line gives the
format and the checksum that it continues from. An entry is a JSON list that starts with its number.
"""

import json
import os

from micropython import const

from caudal.storage import checked, flash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FORMAT = const(1)
_SEGMENT_BYTES = const(16_300)  # four blocks, less littlefs's pointers
_START = "0" * checked.CHECKSUM_CHARS


class Chain:
    """`end` is the last number and checksum as noted elsewhere, so that a loss shows."""

    def __init__(self, folder: str, end: "list[Any] | None") -> None:
        self._folder = folder
        self.count = 0
        self.checksum = _START
        self.last: "list[Any] | None" = None  # as found at power-up
        self.damaged = False
        try:
            os.mkdir(folder)
        except OSError:
            pass  # it exists, or the listing below says what is wrong
        self.segments = sorted(
            [int(entry[0]), entry[3]]
            for entry in os.ilistdir(folder)
            if entry[0].isdigit() and entry[3]
        )
        try:
            if self.segments:
                self._read_last()
        except (ValueError, IndexError, TypeError):
            self.damaged = True
            self.count = self.segments[-1][0]
        if end and (end[0] > self.count or (end[0] == self.count and end[1] != self.checksum)):
            self.damaged = True
            self.count, self.checksum = end
        self._continues = bool(self.segments) and not self.damaged

    @property
    def size(self) -> int:
        return sum(size for _, size in self.segments)

    def append(self, entries: "list[list[Any]]") -> None:
        """All of them or none."""
        count, checksum = self.count, self.checksum
        content = b""
        for entry in entries:
            count += 1
            line = checked.to_line(checked.compact([count] + entry).encode(), checksum)
            checksum = checked.line_checksum(line)
            content += line
        if self._continues and self.segments[-1][1] + len(content) <= _SEGMENT_BYTES:
            flash.append(self._path(self.segments[-1][0]), content)
            self.segments[-1][1] += len(content)
        else:
            header = checked.compact({"format": _FORMAT, "previous": self.checksum})
            content = checked.to_line(header.encode()) + content
            flash.append(self._path(self.count + 1), content)
            self.segments.append([self.count + 1, len(content)])
        self.count, self.checksum, self._continues = count, checksum, True

    def oldest_segment_end(self) -> int:
        """The last number in the oldest segment."""
        return self.segments[1][0] - 1 if len(self.segments) > 1 else self.count

    def drop_oldest_segment(self) -> None:
        flash.remove(self._path(self.segments[0][0]))
        self.segments.pop(0)

    def read(self, segment: int, offset: int, length: int) -> bytes:
        return flash.read(self._path(segment), offset, length)

    def _path(self, segment: int) -> str:
        return "%s/%d" % (self._folder, segment)

    def _read_last(self) -> None:
        segment, size = self.segments[-1]
        # readline goes a byte at a time, which is slow over a whole segment.
        length = 1024
        while True:
            lines = self.read(segment, max(0, size - length), length).split(b"\n")
            if len(lines) > 3 or length >= size:
                break
            length *= 2
        before, line = lines[-3], lines[-2]
        previous = checked.line_checksum(before)
        if checked.line_body(before).startswith(b"{"):
            previous = checked.from_line(before)["previous"]
        if lines[-1] or not checked.is_intact(line, previous):
            raise ValueError("damaged")
        last = self.last = json.loads(checked.line_body(line))
        self.count, self.checksum = last[0], checked.line_checksum(line)

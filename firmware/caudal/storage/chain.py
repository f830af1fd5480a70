"""A numbered log on flash in which each entry's checksum covers the one before.

It is a folder of segments, each named for its first number. A segment's first line gives the
format and the checksum that it continues from. An entry is a JSON list that starts with its number.
"""

from micropython import const

from caudal.storage import checked, flash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = const(1)


class Chain:
    """Empty, until `reopening` has read it back."""

    def __init__(self, folder: str, segment_bytes: int) -> None:
        self.folder = folder
        self.segments: "list[list[int]]" = []  # the first number and the size of each
        self.count = 0
        self.checksum = "0" * checked.CHECKSUM_CHARS
        self.last: "list[Any] | None" = None  # as found at power-up
        self.damaged = False  # its last segment cannot be continued
        self._segment_bytes = segment_bytes

    def reach(self, end: "list[Any] | None") -> None:
        """`end` is the last number and checksum as noted elsewhere, so that a loss shows."""
        if end and (end[0] > self.count or (end[0] == self.count and end[1] != self.checksum)):
            self.damaged = True
            self.count, self.checksum = end

    @property
    def size(self) -> int:
        return sum(size for _, size in self.segments)

    def append(self, entries: "list[list[Any]]") -> None:
        """All of them or none."""
        count, checksum = self.count, self.checksum
        pieces: "list[bytes]" = []
        for entry in entries:
            count += 1
            line = checked.line_pieces(_json_pieces(count, entry), checksum)
            checksum = checked.line_checksum(line[0])
            pieces += line
        size = sum(map(len, pieces))
        continues = self.segments and not self.damaged
        if continues and self.segments[-1][1] + size <= self._segment_bytes:
            flash.append(self._path(self.segments[-1][0]), *pieces)
            self.segments[-1][1] += size
        else:
            header = checked.compact({"format": FORMAT, "previous": self.checksum})
            first_line = checked.to_line(header.encode())
            flash.append(self._path(self.count + 1), first_line, *pieces)
            self.segments.append([self.count + 1, len(first_line) + size])
        self.count, self.checksum, self.damaged = count, checksum, False

    def oldest_segment_end(self) -> int:
        """The last number in the oldest segment."""
        return self.segments[1][0] - 1 if len(self.segments) > 1 else self.count

    def drop_oldest_segment(self) -> None:
        flash.remove(self._path(self.segments[0][0]))
        self.segments.pop(0)

    def read(self, segment: int, offset: int, length: int) -> bytes:
        return flash.read(self._path(segment), offset, length)

    def _path(self, segment: int) -> str:
        return "%s/%d" % (self.folder, segment)


def _json_pieces(number: int, entry: "list[Any]") -> "list[bytes]":
    """A long record is several KB, and a busy heap has no gap of that size."""
    pieces = [b"[%d" % number]
    for value in entry:
        if value and isinstance(value, list):
            for index, item in enumerate(value):
                pieces.append((b"," if index else b",[") + checked.compact(item).encode())
            pieces.append(b"]")
        else:
            pieces.append(b"," + checked.compact(value).encode())
    return pieces + [b"]"]

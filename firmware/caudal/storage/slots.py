"""A record in FRAM that survives a torn write: two slots, written in turn."""

import struct
from binascii import crc32

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from caudal.drivers.fram import Fram

_FORMAT = const(1)
_FIELDS = "<BHQ"  # format, length, sequence; then the CRC-32 of these and of the content
_FIELD_BYTES = const(11)
_HEADER_BYTES = const(15)


def _header(sequence: int, content: "bytes | bytearray", version: int = _FORMAT) -> bytes:
    fields = struct.pack(_FIELDS, version, len(content), sequence)
    return fields + struct.pack("<I", crc32(content, crc32(fields)))


class SlotPair:
    def __init__(self, fram: "Fram", address: int, slot_bytes: int) -> None:
        self._fram = fram
        self._room = slot_bytes - _HEADER_BYTES
        self._first = self._older = address
        self._second = self._newer = address + slot_bytes
        self._newer_header = b""

    def read(self) -> "tuple[int, bytes] | None":
        """The sequence and content of the newer whole slot. ValueError for a later format."""
        best = None
        for address, other in ((self._first, self._second), (self._second, self._first)):
            header = self._fram.read(address, _HEADER_BYTES)
            version, length, sequence = struct.unpack(_FIELDS, header[:_FIELD_BYTES])
            content = self._fram.read(address + _HEADER_BYTES, min(length, self._room))
            if header != _header(sequence, content, version):
                continue
            if version != _FORMAT:
                raise ValueError
            if best is None or sequence > best[0]:
                best = sequence, content
                self._newer, self._older, self._newer_header = address, other, header
        return best

    def was_never_written(self) -> bool:
        """The first write, even a torn one, leaves the second slot as it came."""
        return len(set(self._fram.read(self._second, 2 * _HEADER_BYTES))) == 1

    def write(
        self,
        sequence: int,
        content: "bytes | bytearray",
        changed: "Iterable[tuple[int, int]] | None" = None,
    ) -> None:
        """`changed` has the spans in which the older slot differs; without it, all is written."""
        if len(content) > self._room:
            raise ValueError("too long for its slot")
        view = memoryview(content)
        address = self._older
        for start, end in ((0, len(content)),) if changed is None else changed:
            self._fram.write(address + _HEADER_BYTES + start, view[start:end])
        header = _header(sequence, content)
        self._fram.write(address, header)
        self._older, self._newer, self._newer_header = self._newer, address, header

    def holds(self, content: bytearray, span: "tuple[int, int]") -> bool:
        """Whether both slots have that span of it."""
        start, end = span
        return all(
            self._fram.read(address + _HEADER_BYTES + start, end - start) == content[start:end]
            for address in (self._first, self._second)
        )

    def confirm(self) -> None:
        """A write-protected chip acknowledges every byte and keeps none."""
        if self._fram.read(self._newer, _HEADER_BYTES) != self._newer_header:
            raise OSError("FRAM does not keep what is written")

"""All the totals, as integers and as the bytes that FRAM holds."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

STREAMS = ("master", "meter", "orifice")
# The stored order. New groups go at the end, and a shorter image reads as zeros.
_GROUPS = (
    ("master", 5),
    ("meter", 5),
    ("orifice", 2),
    ("master_under_alarm", 5),
    ("meter_under_alarm", 5),
    ("orifice_under_alarm", 2),
    ("dual_pulse", 4),
)
_VALUE_BYTES = const(12)


class Group:
    def __init__(self, image: bytearray, start: int, count: int) -> None:
        self.values = [0] * count
        self.span = start, start + count * _VALUE_BYTES
        self.stale_slots = 0
        self._image = image

    def add(self, additions: "Sequence[int]") -> None:
        for index in range(len(additions)):
            self.values[index] += additions[index]
            at = self.span[0] + index * _VALUE_BYTES
            self._image[at : at + _VALUE_BYTES] = self.values[index].to_bytes(
                _VALUE_BYTES, "little"
            )
        self.stale_slots = 2

    def values_in(self, image: bytes) -> "list[int]":
        starts = range(self.span[0], self.span[1], _VALUE_BYTES)
        return [int.from_bytes(image[at : at + _VALUE_BYTES], "little") for at in starts]


class Totals:
    def __init__(self) -> None:
        self.image = bytearray(_VALUE_BYTES * sum(count for _, count in _GROUPS))
        self.groups: "dict[str, Group]" = {}
        start = 0
        for name, count in _GROUPS:
            group = self.groups[name] = Group(self.image, start, count)
            start = group.span[1]

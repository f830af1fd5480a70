"""The Modbus RTU server."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.computer import Computer


def serve(computer: "Computer") -> "Iterator[int]":
    yield 0

"""The display and the buttons, as two tasks."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from caudal.computer import Computer


class Panel:
    def __init__(self, computer: "Computer") -> None:
        self._computer = computer
        self.alarms: "tuple[str, ...]" = ()

    def watch_buttons(self) -> "Iterator[int]":
        yield 0

    def refresh(self) -> "Iterator[int]":
        yield 0

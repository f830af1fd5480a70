"""The one rule for loading code. A board keeps whatever it has imported in its heap.

A feature that the rig file leaves off is never imported. A seldom-used job is imported inside
`with Job():`, and when the block ends its code lasts only as long as something still uses it.
An import takes a Pico up to 45 ms, so a gap between two cycles has room for two.
"""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Job:
    """`alive` are modules of an earlier job that are still in use, and need no second copy."""

    def __init__(self, *alive: "Any") -> None:
        self._resident = list(sys.modules)
        for module in alive:
            sys.modules[module.__name__] = module

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        self.drop()

    def modules(self) -> "list[Any]":
        """Those that it has loaded or was lent."""
        return [
            module
            for name, module in sys.modules.items()
            if name not in self._resident and name.startswith("caudal.")
        ]

    def drop(self) -> None:
        """Between two parts of a long job."""
        for module in self.modules():
            del sys.modules[module.__name__]
            package, _dot, last = module.__name__.rpartition(".")
            if hasattr(sys.modules.get(package), last):
                delattr(sys.modules[package], last)


def collect_often(is_on: bool) -> None:
    """For power-up and a push. What is loaded among much garbage leaves the free heap in scraps."""
    gc.collect()
    gc.threshold(min(20_000, gc.mem_free() // 4) if is_on else -1)


def borrow(package: "Any", name: str) -> "Any":
    """A module that is chosen at run time, such as a page of the display."""
    with Job():
        __import__(package.__name__ + "." + name)
        return getattr(package, name)

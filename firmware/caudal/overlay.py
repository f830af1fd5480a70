"""Code that is needed only now and then is imported for the occasion, and forgotten after it.

A board keeps imported code in its heap, at about 1.4 bytes for each byte of .mpy.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LOAD_US = 45_000  # for the largest, on a Pico


def load(name: str) -> "Any":
    """A module below `caudal`, such as "storage.schema"."""
    __import__("caudal." + name)
    return sys.modules["caudal." + name]


def forget_constructor(kind: "Any") -> None:
    """For a class of which no more objects will be made."""
    kind.__init__ = None  # after `del`, MicroPython's table would still point at the function


def forget(*names: str) -> None:
    """Objects that are still in use stay usable."""
    for name in names:
        package, _, module = ("caudal." + name).rpartition(".")
        if sys.modules.pop("caudal." + name, None):
            delattr(sys.modules[package], module)

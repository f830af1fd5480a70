"""Code that is needed only now and then is imported for the occasion, and forgotten after it.

A board keeps imported code in its heap, at about 1.4 bytes for each byte of .mpy.
"""

import sys


def forget(*names: str) -> None:
    """Each is a module below `caudal`, such as "storage.schema". Objects in use stay usable."""
    for name in names:
        package, _, module = ("caudal." + name).rpartition(".")
        if sys.modules.pop("caudal." + name, None):
            delattr(sys.modules[package], module)

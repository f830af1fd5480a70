"""The virtual rig: the unmodified firmware, wired to models of its chips.

`bench` is everything outside the microcontroller. A `target` runs the firmware against it.
`virtual_rig.VirtualRig` joins the two, and is what commands and tests use.
"""

"""The equations, shared by the rig and the laptop: no I/O, no clock, only `math`."""

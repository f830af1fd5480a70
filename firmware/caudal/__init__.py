"""Caudal's firmware. The host tools share its `metrology` and its stored formats."""

__version__ = "0.2.0"

"""How the rig says no."""


class Refused(Exception):
    """Nothing has changed. Its args are a key for the panel's wording, and the reason in full."""

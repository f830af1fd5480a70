"""How the rig says no."""


class Refused(Exception):
    """Nothing has changed. Its args are a key for the panel's wording, and the reason in full."""


def plain_text(name: str, text: object, longest: int) -> str:
    """An operator's text, if it can be stored and shown."""
    # MicroPython's JSON cannot take in a character beyond 16 bits. And it takes overlong UTF-8,
    # which the laptop could not read back.
    if (
        isinstance(text, str)
        and 0 < len(text.strip()) == len(text) <= longest
        and all(32 <= ord(each) < 0xD800 and each != "\\" for each in text)
        and all(chr(ord(each)) == each for each in text)
    ):
        return text
    problem = "%s: give 1 to %d printable characters, with no backslash and no space at the ends"
    raise Refused("invalid", problem % (name, longest))

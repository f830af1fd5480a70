"""Finds text among a virtual display's pixels, by the glyphs' art and not the firmware's fonts."""

from tests.panel.fonts import glyphs


def _art(text, font):
    rows = [".".join(row) for row in zip(*(glyphs()[font][each] for each in text), strict=True)]
    return [f".{row}." for row in rows]


def width(text):
    return len(_art(text, "small")[0]) - 2 if text else 0


def shows(rig, text, font="small"):
    """Lit on dark, or dark on lit as in a bar."""
    art, pixels = _art(text, font), rig.bench.display.pixels()
    for dark, lit in (".#", "#."):
        screen = ["." + "".join(lit if on else dark for on in row) + "." for row in pixels]
        for y in range(len(screen) - len(art) + 1):
            for x in range(len(screen[0]) - len(art[0]) + 1):
                if all(screen[y + dy].startswith(row, x) for dy, row in enumerate(art)):
                    return True
    return False


def turn_to(rig, title):
    for _ in range(12):
        if shows(rig, title):
            return
        rig.press("page")
    raise AssertionError(f"no page shows {title}")


def press(rig, *buttons):
    for button in buttons:
        rig.press(button)

"""The virtual display's pixels, as a picture or as text for a terminal."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageDraw

from caudal_host.files.text import write_file

Pixels = Sequence[Sequence[int]]

_PITCH = 4  # of the picture's pixels to one of the display's, with the dark gap between two
_BEZEL = 16
_PALETTE = (38, 41, 47, 4, 6, 10, 150, 225, 255, 84, 140, 168)
_FRAME, _GLASS, _LIT, _GLOW = range(4)
_HALF_BLOCKS = " ▀▄█"
_BRAILLE_BLANK = 0x2800
# The column and row of each bit of a braille character.
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def as_image(pixels: Pixels) -> Image.Image:
    width, height = (count * _PITCH + 2 * _BEZEL for count in (len(pixels[0]), len(pixels)))
    image = Image.new("P", (width, height), _FRAME)
    image.putpalette(_PALETTE)
    draw = ImageDraw.Draw(image)
    edge = _BEZEL // 3
    draw.rounded_rectangle((edge, edge, width - edge - 1, height - edge - 1), edge, _GLASS)
    for y, row in enumerate(pixels):
        for x, lit in enumerate(row):
            if lit:
                left, top = _BEZEL + x * _PITCH, _BEZEL + y * _PITCH
                draw.rectangle((left, top, left + _PITCH - 1, top + _PITCH - 1), _GLOW)
                draw.rectangle((left, top, left + _PITCH - 2, top + _PITCH - 2), _LIT)
    return image


def write_png(pixels: Pixels, path: Path) -> None:
    content = BytesIO()
    as_image(pixels).save(content, "PNG", optimize=True)
    write_file(path, content.getvalue())


def as_text(pixels: Pixels, compact: bool = False) -> str:
    """128 by 32 half blocks, or 64 by 16 braille characters. Only the blocks are in cp437."""
    width, height = (2, 4) if compact else (1, 2)

    def character(x: int, y: int) -> str:
        if not compact:
            return _HALF_BLOCKS[pixels[y][x] + 2 * pixels[y + 1][x]]
        dots = (pixels[y + dy][x + dx] << bit for bit, (dx, dy) in enumerate(_BRAILLE_DOTS))
        return chr(_BRAILLE_BLANK + sum(dots))

    return "\n".join(
        "".join(character(x, y) for x in range(0, len(pixels[0]), width))
        for y in range(0, len(pixels), height)
    )

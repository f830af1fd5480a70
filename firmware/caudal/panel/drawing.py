"""From a screen's text to the columns of one display row, with no frame buffer.

A line's first character is its style, and what follows a tab is set to the right.

    space  one row
    =      a title, with a rule across its gap
    +      medium figures, two rows; its letters stay small
    #      large figures, three rows
    !      a bar, two rows: three digits of how many percent are filled, then centred text

Text is UTF-8 bytes here, since MicroPython searches its table of names for each new string.
"""

from micropython import const

from caudal.panel.fonts import BEYOND_ASCII, FILLER, SMALL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WIDTH = const(128)
_GAP = const(4)
_STAND_IN = const(95)
_TITLE = const(0x3D)
_BAR = const(0x21)
_ELLIPSIS = b"\x00\x40\x00\x40\x00\x40"


def rows_of(text: str) -> "list[tuple[bytes, int]]":
    """For each of the display's rows: its line, and how many of that line's rows lie below."""
    rows = []
    for line in text.encode().split(b"\n"):
        for below in range(_height(line) - 1, -1, -1):
            rows.append((line, below))
    return (rows + [(b"", 0)] * 8)[:8]


def draw(line: bytes, below: int, figures: "tuple[Any, ...]") -> bytes:
    """Figures that do not fit are set smaller. Small text that does not fit ends in dots.

    `figures` are the large and the medium font, which only a line in figures needs.
    """
    if line and line[0] == _BAR:
        return _bar(_columns(line[4:], None, 0), int(line[1:4]) * _WIDTH // 100, below)
    texts = (line[1:] + b"\t").split(b"\t")
    for font in (figures + (None,))[-_height(line) :]:
        left, right = _columns(texts[0], font, below), _columns(texts[1], font, below)
        room = _WIDTH - len(right) - (_GAP if left and right else 0)
        if len(left) <= room:
            break
    right = _cut(right, _WIDTH)
    left = _cut(left, room)
    gap = _WIDTH - len(left) - len(right)
    if gap > 8 and line and line[0] == _TITLE:
        return left + b"\0\0\0" + b"\x08" * (gap - 6) + b"\0\0\0" + right
    return left + bytes(gap) + right


def _height(line: bytes) -> int:
    return 3 if line.startswith(b"#") else 2 if line[:1] in (b"+", b"!") else 1


def _cut(columns: bytes, room: int) -> bytes:
    if len(columns) <= room:
        return columns
    return columns[: room - 6] + _ELLIPSIS if room > 6 else b""


def _columns(text: bytes, font: "Any", below: int) -> bytes:
    glyphs = []
    for at in range(len(text)):
        byte = text[at]
        index = font[0].find(text[at : at + 1]) if font else -1
        if index >= 0:
            width = font[1]
            glyph = font[-1 - below % (len(font) - 2)][index * width : (index + 1) * width]
            is_blank = below >= len(font) - 2
        elif byte >> 6 == 2:  # the rest of a character already drawn
            continue
        else:
            index = byte - 32
            if not 32 <= byte < 128:
                character = text[at : at + (2 if byte < 0xE0 else 3)]
                index = _STAND_IN + 1 + BEYOND_ASCII.find(character) // 3
            glyph = SMALL[index * 5 : index * 5 + 5]
            is_blank = below > 0
        glyphs.append(bytes(len(glyph.rstrip(FILLER))) if is_blank else glyph)
    return b"\0".join(glyphs).replace(FILLER, b"")


def _bar(text: bytes, filled: int, below: int) -> bytes:
    text = _cut(text, _WIDTH - 4)
    columns = bytearray((_WIDTH - len(text)) // 2) + text
    columns += bytes(_WIDTH - len(columns))
    shift, solid, edge = (0, 0xFC, 0x04) if below else (8, 0x7F, 0x40)
    for x in range(_WIDTH):
        columns[x] = (columns[x] << 5 >> shift & 0xFF) ^ (solid if x < filled else edge)
    columns[0] = columns[-1] = solid
    return bytes(columns)

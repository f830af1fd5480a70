"""A 128×64 OLED in page addressing, which the SSD1309, SSD1306 and SH1106 share."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C


_I2C_ADDRESS = const(0x3C)
_COMMANDS = b"\x00"
_DATA = b"\x40"
_SET_PAGE = const(0xB0)
_SET_COLUMN_HIGH = const(0x10)
# 64 rows, no offset, first line 0, both axes mirrored as modules are built, alternate row
# wiring, full contrast, show the RAM, not inverted.
_GEOMETRY = b"\xa8\x3f\xd3\x00\x40\xa1\xc8\xda\x12\x81\xff\xa4\xa6"
_DISPLAY_ON = b"\xaf"
# Each controller's own commands (page addressing, charge pump), and its first visible column.
_CONTROLLERS = {
    "ssd1309": (b"\x20\x02", 0),
    "ssd1306": (b"\x20\x02\x8d\x14", 0),
    "sh1106": (b"\xad\x8b", 2),
}


class Oled:
    """A missing display raises OSError."""

    def __init__(self, bus: "I2C", controller: str) -> None:
        self._bus = bus
        self._setup, self._first_column = _CONTROLLERS[controller]

    def start(self) -> None:
        """Harmless on a running display, so it also revives one that lost power unseen."""
        self._bus.writevto(_I2C_ADDRESS, (_COMMANDS, self._setup, _GEOMETRY, _DISPLAY_ON))

    def write_page(self, page: int, columns: "bytes | bytearray | memoryview") -> None:
        """Eight rows of pixels: a byte a column, its lowest bit on top. Blocks for 3 ms."""
        position = bytes((_SET_PAGE | page, self._first_column, _SET_COLUMN_HIGH))
        self._bus.writevto(_I2C_ADDRESS, (_COMMANDS, position))
        self._bus.writevto(_I2C_ADDRESS, (_DATA, columns))

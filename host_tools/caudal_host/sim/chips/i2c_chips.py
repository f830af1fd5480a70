"""Register-level models of the FRAM, the clock and the display, from their datasheets."""

from collections.abc import Callable
from datetime import datetime, timedelta

from caudal_host.sim.chips.memories import Memory

_BITS = [bytes(byte >> bit & 1 for byte in range(256)) for bit in range(8)]  # for `translate`


class I2cChip:
    connected = True

    def write(self, data: bytes) -> None:
        """All the bytes of one transfer."""
        raise NotImplementedError

    def read(self, length: int) -> bytes:
        raise NotImplementedError


class Fram(I2cChip):
    ADDRESS = 0x50

    def __init__(self, memory: Memory) -> None:
        self.write_protected = False
        self._memory = memory
        self._address = 0

    def write(self, data: bytes) -> None:
        self._address = int.from_bytes(data[:2]) & 0x7FFF
        if len(data) > 2 and not self.write_protected:
            self._memory.write(self._address, data[2:])

    def read(self, length: int) -> bytes:
        self._address += length
        return self._memory.read(self._address - length, length)


class Ds3231(I2cChip):
    ADDRESS = 0x68

    def __init__(self, now_ns: Callable[[], int], time: datetime) -> None:
        self.has_stopped = False  # the flag, which only a write clears
        self.is_running = True
        self._now_ns = now_ns
        self.set(time)
        self._pointer = 0

    def set(self, time: datetime) -> None:
        self._time, self._set_ns = time, self._now_ns()

    def write(self, data: bytes) -> None:
        # The time is latched at the start of a transfer, so a burst never straddles a second.
        if self.is_running:
            self._time += timedelta(microseconds=(self._now_ns() - self._set_ns) // 1000)
        self._set_ns = self._now_ns()
        self._pointer = data[0]
        registers = dict(enumerate(data[1:], data[0]))
        if all(index in registers for index in range(7)):
            second, minute, hour, _, day, month, year = (int(f"{registers[i]:x}") for i in range(7))
            self._time = datetime(2000 + year, month, 1, hour, minute, second) + timedelta(day - 1)
        if 0x0F in registers and not registers[0x0F] & 0x80:
            self.has_stopped = False

    def read(self, length: int) -> bytes:
        registers = bytearray.fromhex(self._time.strftime("%S %M %H 01 %d %m %y")) + bytes(12)
        registers[0x0F] = 0x80 if self.has_stopped else 0
        self._pointer += length
        return bytes(registers[self._pointer - length : self._pointer])


class Oled(I2cChip):
    """In page addressing. An SH1106 has 132 columns, and an SSD1306 is dark without its pump."""

    ADDRESS = 0x3C
    _WITH_ARGUMENT = (0x20, 0x81, 0x8D, 0xA8, 0xAD, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB)

    def __init__(self, controller: str = "ssd1309") -> None:
        self.controller = controller
        self.lose_power()

    def lose_power(self) -> None:
        self._ram = [bytearray(b"\x5a" * 132) for _ in range(8)]
        self._page = self._column = 0
        self._on = self._pump_on = self._columns_mirrored = self._rows_mirrored = False

    def write(self, data: bytes) -> None:
        if data[0] & 0x40:
            content = data[1 : 1 + 132 - self._column]
            self._ram[self._page][self._column : self._column + len(content)] = content
            self._column += len(content)
            return
        commands = iter(data[1:2] if data[0] & 0x80 else data[1:])
        for command in commands:
            self._obey(command, next(commands) if command in self._WITH_ARGUMENT else 0)

    def _obey(self, command: int, argument: int) -> None:
        if command < 0x10:
            self._column = self._column & 0xF0 | command
        elif command < 0x20:
            self._column = (command & 0x0F) << 4 | self._column & 0x0F
        elif command & 0xF8 == 0xB0:
            self._page = command & 7
        elif command in (0xAE, 0xAF):
            self._on = command == 0xAF
        elif command in (0xA0, 0xA1):
            self._columns_mirrored = command == 0xA1
        elif command in (0xC0, 0xC8):
            self._rows_mirrored = command == 0xC8
        elif command == 0x8D:
            self._pump_on = bool(argument & 0x04)

    def pixels(self) -> list[bytes]:
        """64 rows of 128 ones and zeros, as seen on a module built with both axes mirrored."""
        lit = self.connected and self._on and (self._pump_on or self.controller != "ssd1306")
        first = 2 if self.controller == "sh1106" else 0
        pages = [bytes(page[first : first + 128]) if lit else bytes(128) for page in self._ram]
        rows = [page.translate(bit) for page in pages for bit in _BITS]
        rows = rows if self._columns_mirrored else [row[::-1] for row in rows]
        return rows if self._rows_mirrored else rows[::-1]

"""DS3231 clock. Times are text such as 2026-03-01T14:05:09, so no port's epoch matters."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_I2C_ADDRESS = const(0x68)
_SECONDS = const(0x00)
_CONTROL = const(0x0E)
_STATUS = const(0x0F)
_OSCILLATOR_STOPPED = const(0x80)
_TWELVE_HOUR = const(0x40)
_RUN_ON_BATTERY = const(0x1C)  # the control register as it powers up


class Ds3231:
    def __init__(self, bus: "I2C") -> None:
        self._bus = bus

    def read(self) -> "str | None":
        """None if the clock has stopped since it was set. A missing chip raises OSError."""
        registers = self._bus.readfrom_mem(_I2C_ADDRESS, _SECONDS, _STATUS + 1)
        second, minute, hour, _, day, month, year = registers[:7]
        if registers[_STATUS] & _OSCILLATOR_STOPPED or hour & _TWELVE_HOUR:
            return None
        # BCD printed in hexadecimal is decimal.
        time = "20%02x-%02x-%02xT%02x:%02x:%02x" % (year, month & 0x1F, day, hour, minute, second)
        return time if is_time(time) else None

    def set(self, time: str) -> None:
        fields = [int(time[at : at + 2], 16) for at in (17, 14, 11, 8, 5, 2)]
        fields.insert(3, 1)  # the day of the week, which nothing reads
        self._bus.writeto_mem(_I2C_ADDRESS, _SECONDS, bytes(fields))
        self._bus.writeto_mem(_I2C_ADDRESS, _CONTROL, bytes((_RUN_ON_BATTERY, 0)))


def is_time(time: str) -> bool:
    if (
        len(time) != 19
        or time[:2] + time[4] + time[7] + time[10] + time[13] + time[16] != "20--T::"
    ):
        return False
    for at, low, high in (
        (2, 0, 99),
        (5, 1, 12),
        (8, 1, 31),
        (11, 0, 23),
        (14, 0, 59),
        (17, 0, 59),
    ):
        field = time[at : at + 2]
        if not (field.isdigit() and low <= int(field) <= high):
            return False
    return True

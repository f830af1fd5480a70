"""What the ESP32 boards have in common."""

from machine import RTC, Pin

from caudal.drivers.pcnt_counter import PcntCounter

_rtc = RTC()


def pcnt_counters(pins: "dict[str, int]") -> "dict[str, PcntCounter]":
    master, master_b, meter = (
        Pin(pins[name], Pin.IN) for name in ("master_pulse", "master_b_pulse", "meter_pulse")
    )
    return {
        "master": PcntCounter(0, master),
        "meter": PcntCounter(1, meter),
        "master_b": PcntCounter(2, master_b),
        "master_reverse": PcntCounter(3, master, gate=master_b),
    }


def leave_mark(mark: int) -> None:
    """Keep a byte through a watchdog reset."""
    _rtc.memory(bytes((mark,)))


def last_mark() -> int:
    return (_rtc.memory() or b"\0")[0]

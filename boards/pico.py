"""Raspberry Pi Pico (RP2040). Pins are GP numbers."""

from machine import Pin, mem32

from caudal.drivers.pio_counter import PioCounter

NAME = "pico"
CHIP = "RP2040"
PINS = {
    "rs485_tx": 0,
    "rs485_rx": 1,
    "rs485_direction": 2,
    "seal": 3,
    "memory_sda": 4,
    "memory_scl": 5,
    "display_sda": 6,
    "display_scl": 7,
    "button_page": 8,
    "button_select": 9,
    "button_enter": 10,
    "maintenance": 11,
    "master_pulse": 12,
    "master_b_pulse": 13,  # must follow master_pulse: one state machine reads both
    "meter_pulse": 14,
    "loop_ready": 15,
    "spi_miso": 16,
    "loop_select": 17,
    "spi_sck": 18,
    "spi_mosi": 19,
    "master_rtd_select": 20,
    "meter_rtd_select": 21,
    "orifice_rtd_select": 22,
}
BUSES = {"spi": 0, "memory": 0, "display": 1, "rs485": 0, "timer": -1}

_WATCHDOG_SCRATCH0 = 0x4005800C
_WATCHDOG_SCRATCH4 = 0x4005801C
_SDK_TIMEOUT_MAGIC = 0x6AB73121


def start_counters() -> "dict[str, PioCounter]":
    master, master_b, meter = (
        Pin(PINS[name], Pin.IN) for name in ("master_pulse", "master_b_pulse", "meter_pulse")
    )
    return {
        "master": PioCounter(0, master),
        "meter": PioCounter(1, meter),
        "master_b": PioCounter(2, master_b),
        "master_reverse": PioCounter(3, master, gated=True),
    }


def leave_mark(mark: int) -> None:
    """Keep a byte through a watchdog reset."""
    mem32[_WATCHDOG_SCRATCH0] = mark


def last_mark() -> int:
    # machine.reset() uses the watchdog too; only a real time-out leaves the SDK's word behind.
    timed_out = mem32[_WATCHDOG_SCRATCH4] == _SDK_TIMEOUT_MAGIC
    return mem32[_WATCHDOG_SCRATCH0] & 0xFF if timed_out else 0

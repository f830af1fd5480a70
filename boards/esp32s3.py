"""ESP32-S3, clear of the strapping, USB, console, flash and RAM pins. Pins are GPIO numbers."""

from caudal.drivers.esp32_board import I2C_TIMEOUT_US, last_mark, leave_mark, pcnt_counters
from caudal.drivers.pcnt_counter import PcntCounter

__all__ = ["I2C_TIMEOUT_US", "last_mark", "leave_mark"]

NAME = "esp32s3"
CHIP = "ESP32S3"
PINS = {
    "seal": 1,
    "maintenance": 2,
    "master_pulse": 4,
    "master_b_pulse": 5,
    "meter_pulse": 6,
    "loop_ready": 7,
    "memory_sda": 8,
    "memory_scl": 9,
    "loop_select": 10,
    "spi_mosi": 11,
    "spi_sck": 12,
    "spi_miso": 13,
    "master_rtd_select": 14,
    "meter_rtd_select": 15,
    "rs485_direction": 16,
    "rs485_tx": 17,
    "rs485_rx": 18,
    "orifice_rtd_select": 21,
    "button_page": 39,
    "button_select": 40,
    "display_sda": 41,
    "display_scl": 42,
    "button_enter": 47,
}
BUSES = {"spi": 2, "memory": 0, "display": 1, "rs485": 1, "timer": 0}


def start_counters() -> "dict[str, PcntCounter]":
    return pcnt_counters(PINS)

"""ESP32 with a WROOM module (a WROVER uses 16 and 17 for its RAM). Pins are GPIO numbers."""

from caudal.drivers.esp32_board import I2C_TIMEOUT_US, last_mark, leave_mark, pcnt_counters
from caudal.drivers.pcnt_counter import PcntCounter

__all__ = ["I2C_TIMEOUT_US", "last_mark", "leave_mark"]

NAME = "esp32"
CHIP = "ESP32"
PINS = {
    "rs485_direction": 2,  # strapping: low at reset, which is also "receive"
    "seal": 4,
    "loop_select": 5,  # strapping: high at reset, which is also "not selected"
    "button_enter": 12,  # strapping: must be low at reset, so no outside pull-up
    "button_page": 13,
    "button_select": 14,
    "orifice_rtd_select": 15,  # strapping: high at reset
    "rs485_rx": 16,
    "rs485_tx": 17,
    "spi_sck": 18,
    "maintenance": 19,
    "memory_sda": 21,
    "memory_scl": 22,
    "spi_mosi": 23,
    "display_sda": 25,
    "display_scl": 26,
    "master_rtd_select": 27,
    "meter_rtd_select": 32,
    "master_b_pulse": 33,
    # 34 to 39 are inputs only, with no pull-ups.
    "master_pulse": 34,
    "meter_pulse": 35,
    "loop_ready": 36,
    "spi_miso": 39,
}
BUSES = {"spi": 2, "memory": 0, "display": 1, "rs485": 2, "timer": 0}


def start_counters() -> "dict[str, PcntCounter]":
    return pcnt_counters(PINS)

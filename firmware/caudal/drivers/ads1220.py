"""ADS1220 converter: four inputs against ground, one shot at a time, with mains rejection."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from machine import Pin

    from caudal.drivers.spi_device import SpiDevice

_START = b"\x08"
_READ_DATA = b"\x10\xff\xff\xff"
_READ_REGISTERS = b"\x23\xff\xff\xff\xff"
_WRITE_REGISTERS = const(0x43)
_MUX_AIN0_GROUND = const(0x80)
_PGA_BYPASS = const(0x01)  # required for an input against ground
_SINGLE_SHOT_20_SPS = const(0x00)  # the only rate at which the mains filter works
_REJECT_50_AND_60_HZ = const(0x10)
_MILLIVOLTS_PER_STEP = 2048 / (1 << 23)

_CONVERSION_US = const(52_000)
_RETRY_US = const(5000)


class Ads1220:
    """After `convert`, `millivolts` is the input's voltage, or None if the chip did not answer."""

    def __init__(self, device: "SpiDevice", not_ready: "Pin") -> None:
        self._device = device
        self._not_ready = not_ready
        self.millivolts: "float | None" = None

    def convert(self, channel: int) -> "Iterator[int]":
        """Yields each wait, in microseconds. All is set each time, so a reset chip recovers."""
        mux = (_MUX_AIN0_GROUND + (channel << 4)) | _PGA_BYPASS
        setup = bytes((_WRITE_REGISTERS, mux, _SINGLE_SHOT_20_SPS, _REJECT_50_AND_60_HZ, 0))
        self._device.exchange(setup)
        self._device.exchange(_START)
        self.millivolts = None
        yield _CONVERSION_US
        # Until the ready line falls, the result is the previous channel's.
        if self._not_ready():
            yield _RETRY_US
        if self._not_ready():
            return
        data = self._device.exchange(_READ_DATA)
        # The line must rise on reading; one stuck low would vouch for anything.
        if self._not_ready() and self._device.exchange(_READ_REGISTERS)[1:] == setup[1:]:
            code = (data[1] << 16) | (data[2] << 8) | data[3]
            self.millivolts = (code - ((code & 0x800000) << 1)) * _MILLIVOLTS_PER_STEP

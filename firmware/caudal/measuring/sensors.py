"""Temperatures and pressures: calibrated, judged, and replaced by a fallback while at fault."""

from micropython import const

from caudal.drivers.max31865 import FULL_SCALE, Max31865
from caudal.metrology import rtd
from caudal.metrology.decimals import scaled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from caudal.drivers.ads1220 import Ads1220
    from caudal.drivers.spi_device import SpiDevice

_RTD_REST_US = const(160_000)
# NAMUR NE 43. The last digit keeps a converter's step from moving a limit.
_FAILED_LOW_MA, _VALID_LOW_MA, _VALID_HIGH_MA, _FAILED_HIGH_MA = 3.6001, 3.7999, 20.5001, 20.9999
_NANO = const(9)


class Reading:
    """A value that nothing measures, unless a subclass does."""

    measured = False

    def __init__(self, value: float) -> None:
        self.value = value
        self.signal: "float | None" = None  # ohms or milliamps, before calibration
        self.alarms: "tuple[str, ...]" = ()
        self.ready = not self.measured


class _Sensor(Reading):
    measured = True

    def __init__(self, name: str, fallback: "float | None", last_resort: float) -> None:
        super().__init__(last_resort)
        self._name = name
        self._fallback = fallback

    def _fail(self, fault: str) -> None:
        self.alarms = (self._name + "_" + fault,)
        if self._fallback is not None:
            self.value = self._fallback


def _calibration(read: "list[str] | None", true: "list[str] | None") -> "tuple[int, int]":
    """Gain and offset, each times 10⁹. One point gives an offset alone."""
    if not (read and true):
        return 10**_NANO, 0
    x, y = ([scaled(each, _NANO) for each in points] for points in (read, true))
    gain = (y[1] - y[0]) * 10**_NANO // (x[1] - x[0]) if len(x) == 2 else 10**_NANO
    return gain, y[0] - gain * x[0] // 10**_NANO


class Thermometer(_Sensor):
    def __init__(
        self, name: str, table: "dict[str, Any]", device: "SpiDevice", mains_hz: int, base_c: float
    ) -> None:
        fallback = table["fallback_c"]
        super().__init__(name, fallback and float(fallback), base_c)
        self._chip = Max31865(device, table["wires"] == 3, mains_hz)
        self._ohm_per_step = float(table["reference_ohm"]) / FULL_SCALE
        # Steps are counted from the code nearest R0, so that no float holds the whole resistance.
        gain, offset = _calibration(table["read_ohm"], table["true_ohm"])
        full_scale = scaled(table["reference_ohm"], _NANO) * gain // 10**_NANO
        r0 = scaled(table["r0_ohm"], _NANO)
        self._zero_code, rest = divmod((r0 - offset) * FULL_SCALE, full_scale)
        self._excess_per_step = (full_scale * 10**12 // (r0 * FULL_SCALE)) / 1e12
        self._zero_excess = -rest / (r0 * FULL_SCALE)

    def run(self) -> "Iterator[int]":
        chip = self._chip
        while True:
            yield from chip.convert()
            excess = (chip.code - self._zero_code) * self._excess_per_step + self._zero_excess
            self.signal = None if chip.fault == "absent" else chip.code * self._ohm_per_step
            if chip.fault:
                self._fail(chip.fault)
            elif not rtd.LOW_EXCESS <= excess <= rtd.HIGH_EXCESS:
                self._fail("short" if excess < 0 else "open")
            else:
                self.value, self.alarms = rtd.temperature_c(excess), ()
            self.ready = True
            yield _RTD_REST_US


class Transmitter(_Sensor):
    def __init__(
        self, name: str, table: "dict[str, Any]", unit: str, added_kpa: float, channel: int
    ) -> None:
        fallback = table["fallback_" + unit]
        self._low_kpa = float(table["low_" + unit]) + added_kpa
        super().__init__(name, fallback and float(fallback) + added_kpa, self._low_kpa)
        self.channel = channel
        self._span_kpa = float(table["high_" + unit]) - float(table["low_" + unit])
        self._square_root = table.get("square_root")
        self._shunt_ohm = float(table["shunt_ohm"])
        gain, offset = _calibration(table["read_ma"], table["true_ma"])
        self._gain, self._offset_ma = gain / 1e9, offset / 1e9

    def take(self, millivolts: "float | None") -> None:
        self.ready = True
        if millivolts is None:
            self.signal = None
            self._fail("absent")
            return
        self.signal = millivolts / self._shunt_ohm
        loop_ma = self.signal * self._gain + self._offset_ma
        if not _FAILED_LOW_MA < loop_ma < _FAILED_HIGH_MA:
            self._fail("low" if loop_ma < 4 else "high")
            return
        fraction = (loop_ma - 4.0) / 16.0
        if self._square_root:
            fraction *= abs(fraction)
        self.value = self._low_kpa + fraction * self._span_kpa
        # Between valid and failed, the transmitter works but its reading is off the scale.
        is_valid = _VALID_LOW_MA <= loop_ma <= _VALID_HIGH_MA
        self.alarms = () if is_valid else (self._name + "_range",)


def read_loops(converter: "Ads1220", transmitters: "list[Transmitter]") -> "Iterator[int]":
    while True:
        for transmitter in transmitters:
            yield from converter.convert(transmitter.channel)
            transmitter.take(converter.millivolts)

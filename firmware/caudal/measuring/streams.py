"""The streams and sensors that one configuration describes."""

from time import ticks_us

from caudal.drivers.ads1220 import Ads1220
from caudal.measuring.liquid_stream import LiquidStream
from caudal.measuring.sensors import Reading, Thermometer, Transmitter, read_loops
from caudal.metrology.products import BASES_C, liquid_of
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from caudal.hardware import Hardware
    from caudal.measuring.orifice_stream import OrificeStream
    from caudal.measuring.pulses import PulseInput
    from caudal.storage.configuration import Configuration
    from caudal.storage.totals import Group

    Table = dict[str, Any]

_MASTER_COUNTERS = ("master", "master_b", "master_reverse")
_LOOP_INPUTS = ("master_pressure", "meter_pressure", "orifice_pressure", "dp")  # AIN0 to AIN3


class Streams:
    """Building one touches no hardware, so a configuration can be tried before it is accepted."""

    def __init__(
        self,
        configuration: "Configuration",
        hardware: "Hardware",
        inputs: "dict[str, PulseInput]",
        groups: "dict[str, Group]",
    ) -> None:
        self._configuration = configuration
        self._hardware = hardware
        self._base_c = BASES_C[configuration.base]
        self._transmitters: "list[Transmitter]" = []
        self.tasks: "list[Callable[[], Iterator[int]]]" = []
        self.sensors: "list[tuple[str, Reading]]" = []
        self.master: "LiquidStream | None" = None
        self.meter: "LiquidStream | None" = None
        self.orifice: "OrificeStream | None" = None

        # The master stands in for the meter's missing sensors, and base conditions for its own.
        temperature, pressure = Reading(self._base_c), Reading(0.0)
        for name, section in (("master", configuration.master), ("meter", configuration.meter)):
            if section:
                temperature = self._thermometer(name, section["temperature"]) or temperature
                pressure = self._transmitter(name + "_pressure", section["pressure"]) or pressure
                setattr(self, name, LiquidStream(name, inputs[name], temperature, pressure, groups))
        self._check_counters()
        if configuration.orifice:
            self._add_orifice(configuration.orifice, groups)
        if self._transmitters:
            converter = Ads1220(hardware.spi_devices["loop"], hardware.loop_not_ready)
            self.tasks.append(lambda: read_loops(converter, self._transmitters))
        self.all = [stream for stream in (self.master, self.meter, self.orifice) if stream]

    def take_over(self, old: "Streams | None", since_power_up: bool) -> None:
        """Carry on from the previous configuration's streams, leaving no gap and no overlap."""
        if old and old.orifice and self.orifice:
            self.orifice.summed_to_us = old.orifice.summed_to_us
        master = self._configuration.master
        if self.master and master and master["dual_pulse"]:
            from caudal.measuring.dual_pulse import DualPulse

            a, b, reverse = (self._hardware.counters[name] for name in _MASTER_COUNTERS)
            running = old and old.master and old.master.dual_pulse
            self.master.dual_pulse = running or DualPulse(a, b, reverse, since_power_up)
        for name in ("master", "meter"):
            # What came while the old configuration had no such meter belongs to no total.
            if old and not getattr(old, name) and getattr(self, name):
                getattr(self, name).input.take(ticks_us())

    def select(self, product_name: "str | None", meter_name: "str | None") -> None:
        configuration = self._configuration
        if not (self.master and configuration.master and product_name):
            return
        product = configuration.product(product_name)
        liquid = liquid_of(product, configuration.base)
        self.master.select(liquid, configuration.master["k_factor"], product["factor"])
        for name in _MASTER_COUNTERS:
            self._set_filter(name, configuration.master)
        if self.meter and meter_name:
            meter = configuration.meter_named(meter_name)
            self.meter.select(liquid, meter["k_factor"], {"a": meter["factor"]})
            self._set_filter("meter", meter)

    def _check_counters(self) -> None:
        configuration, counters = self._configuration, self._hardware.counters
        master = configuration.master
        if master and master["dual_pulse"] and "master_b" not in counters:
            raise Refused("invalid", "master.dual_pulse: this board has no counter for it")
        meters = [configuration.meter_named(name) for name in configuration.meter_names]
        for section in [master] + meters:
            most_us = counters["master"].most_filter_us
            if section and float(section["filter_us"]) > most_us:
                problem = (
                    "filter_us of %s: this board filters %g us at most. Debounce in the wiring"
                )
                raise Refused("invalid", problem % (section["serial"], most_us))

    def _set_filter(self, name: str, section: "Table") -> None:
        counter = self._hardware.counters.get(name)
        if counter:
            counter.set_filter(float(section["filter_us"]))

    def _add_orifice(self, section: "Table", groups: "dict[str, Group]") -> None:
        from caudal.measuring.orifice_stream import OrificeStream

        atmospheric_kpa = float(section["atmospheric_kpa"])
        pressure = self._transmitter("orifice_pressure", section["pressure"], atmospheric_kpa)
        readings = (
            self._transmitter("dp", section["dp"]) or Reading(0.0),
            pressure or Reading(atmospheric_kpa),
            self._thermometer("orifice", section["temperature"])
            or Reading(float(section["reference_c"])),
        )
        try:
            self.orifice = OrificeStream(section, readings, groups)
        except ValueError as error:
            raise Refused("invalid", "orifice: %s" % error)
        section["properties"] = None  # the meter has its own copy, in less room

    def _thermometer(self, stream: str, table: "Table | None") -> "Reading | None":
        if not table:
            return None
        if table["fixed_c"] is not None:
            return Reading(float(table["fixed_c"]))
        name = stream + "_rtd"
        device, mains_hz = self._hardware.spi_devices[name], self._configuration.rig["mains_hz"]
        thermometer = Thermometer(name, table, device, mains_hz, self._base_c)
        self.tasks.append(thermometer.run)
        self.sensors.append((name, thermometer))
        return thermometer

    def _transmitter(
        self, name: str, table: "Table | None", gauge_offset_kpa: float = 0.0
    ) -> "Reading | None":
        if not table:
            return None
        is_absolute = table.get("fixed_kpa_abs") or table.get("high_kpa_abs")
        unit, added_kpa = ("kpa_abs", 0.0) if is_absolute else ("kpa", gauge_offset_kpa)
        if table["fixed_" + unit] is not None:
            return Reading(float(table["fixed_" + unit]) + added_kpa)
        transmitter = Transmitter(name, table, unit, added_kpa, _LOOP_INPUTS.index(name))
        self._transmitters.append(transmitter)
        self.sensors.append((name, transmitter))
        return transmitter

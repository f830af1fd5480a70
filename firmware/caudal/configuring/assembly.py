"""From a configuration to its streams and sensors."""

from time import ticks_us

from caudal.drivers.ads1220 import Ads1220
from caudal.drivers.max31865 import FULL_SCALE, Max31865
from caudal.loading import Job
from caudal.measuring.liquid_stream import LiquidStream
from caudal.measuring.metering import Streams
from caudal.measuring.sensors import Loops, Reading, Thermometer, Transmitter
from caudal.metrology.decimals import scaled
from caudal.metrology.products import BASES_C
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.hardware import Hardware
    from caudal.measuring.metering import Metering
    from caudal.storage.configuration import Configuration

    Table = dict[str, Any]

_LOOP_INPUTS = ("master_pressure", "meter_pressure", "orifice_pressure", "dp")  # AIN0 to AIN3
_NANO = 10**9


def assemble(configuration: "Configuration", hardware: "Hardware", metering: "Metering") -> Streams:
    """It touches no hardware, so a configuration can be tried before it is accepted."""
    master, groups = configuration.master, metering.groups
    if master and master["dual_pulse"] and "master_b" not in hardware.counters:
        raise Refused("invalid", "master.dual_pulse: this board has no counter for it")
    streams = Streams(configuration)
    # The master stands in for the meter's missing sensors, and base conditions for its own.
    temperature, pressure = Reading(BASES_C[configuration.base]), Reading(0.0)
    for name, section in (("master", configuration.master), ("meter", configuration.meter)):
        if section:
            temperature = _thermometer(streams, hardware, name, section) or temperature
            pressure = _transmitter(streams, name + "_pressure", section["pressure"]) or pressure
            stream = LiquidStream(name, metering.inputs[name], temperature, pressure, groups)
            setattr(streams, name, stream)
            section["temperature"] = section["pressure"] = None  # the sensors have it in less room
            streams.all.append(stream)
    if configuration.orifice:
        with Job(*(metering.streams.orifice_code if metering.streams else ())) as job:
            _add_orifice(streams, hardware, configuration.orifice, groups)
            streams.orifice_code = job.modules()
    prover = configuration.section("prover")
    if prover and prover["kind"] != "tank":
        if not hardware.counters["master"].has_gate:
            raise Refused("invalid", "prover.kind: this board cannot time detectors. A Pico can")
        rod = {"temperature": prover["rod_temperature"]}
        streams.rod = _thermometer(streams, hardware, "orifice", rod)
    transmitters = [each for _, each in streams.sensors if isinstance(each, Transmitter)]
    if transmitters:
        converter = Ads1220(hardware.spi_devices["loop"], hardware.loop_not_ready)
        streams.tasks.append(Loops(converter, transmitters).run)
    return streams


def take_over(streams: Streams, metering: "Metering", since_power_up: bool) -> None:
    """Carry on from the running configuration's streams, leaving no gap and no overlap."""
    old, master = metering.streams, streams.configuration.master
    if old and old.orifice and streams.orifice:
        streams.orifice.summed_to_us = old.orifice.summed_to_us
        streams.orifice.meter.mass_flow_kg_s = old.orifice.meter.mass_flow_kg_s
    last_good = dict(old.sensors if old else ())
    for name, sensor in streams.sensors:
        sensor.value = last_good.get(name, sensor).value
    for name in ("master", "meter"):
        # What came while the old configuration had no such meter belongs to no total.
        if old and not getattr(old, name):
            metering.inputs[name].take(ticks_us())
    if streams.master and master and master["dual_pulse"]:
        streams.master.dual_pulse = old.master.dual_pulse if old and old.master else None
        if not streams.master.dual_pulse:
            from caudal.measuring.dual_pulse import DualPulse

            streams.master.dual_pulse = DualPulse(metering.counters, since_power_up)
    metering.configuration, metering.streams = streams.configuration, streams


def _add_orifice(streams: Streams, hardware: "Hardware", section: "Table", groups: "Table") -> None:
    from caudal.measuring.orifice_stream import OrificeStream

    atmospheric_kpa = float(section["atmospheric_kpa"])
    readings = (
        _transmitter(streams, "dp", section["dp"]) or Reading(0.0),
        _transmitter(streams, "orifice_pressure", section["pressure"], atmospheric_kpa)
        or Reading(atmospheric_kpa),
        _thermometer(streams, hardware, "orifice", section)
        or Reading(float(section["reference_c"])),
    )
    try:
        streams.orifice = OrificeStream(section, readings, groups)
    except (ValueError, TypeError, KeyError):
        raise Refused("invalid", "orifice.fluid: has no fitted properties. Use `caudal push`")
    streams.all.append(streams.orifice)
    # The meter has its own copy of these, in less room.
    section["properties"] = section["temperature"] = section["pressure"] = section["dp"] = None


def _calibration(read: "list[str] | None", true: "list[str] | None") -> "tuple[int, int]":
    """Gain and offset, each times 10⁹. One point gives an offset alone."""
    if not (read and true):
        return _NANO, 0
    x, y = ([scaled(each, 9) for each in points] for points in (read, true))
    gain = (y[1] - y[0]) * _NANO // (x[1] - x[0]) if len(x) == 2 else _NANO
    return gain, y[0] - gain * x[0] // _NANO


def _thermometer(
    streams: Streams, hardware: "Hardware", stream: str, section: "Table"
) -> "Reading | None":
    table, configuration = section["temperature"], streams.configuration
    if not table:
        return None
    if table["fixed_c"] is not None:
        return Reading(float(table["fixed_c"]))
    name, fallback = stream + "_rtd", table["fallback_c"]
    sensor = Thermometer(name, fallback and float(fallback), BASES_C[configuration.base])
    device = hardware.spi_devices[name]
    sensor.chip = Max31865(device, table["wires"] == 3, configuration.rig["mains_hz"])
    sensor.ohm_per_step = float(table["reference_ohm"]) / FULL_SCALE
    gain, offset = _calibration(table["read_ohm"], table["true_ohm"])
    full_scale, r0 = scaled(table["reference_ohm"], 9) * gain // _NANO, scaled(table["r0_ohm"], 9)
    sensor.zero_code, rest = divmod((r0 - offset) * FULL_SCALE, full_scale)
    sensor.zero_excess = -rest / (r0 * FULL_SCALE)
    sensor.excess_per_step = (full_scale * 10**15 // r0) / 1e15 / FULL_SCALE
    streams.tasks.append(sensor.run)
    streams.sensors.append((name, sensor))
    return sensor


def _transmitter(
    streams: Streams, name: str, table: "Table | None", gauge_offset_kpa: float = 0.0
) -> "Reading | None":
    if not table:
        return None
    is_absolute = table.get("fixed_kpa_abs") or table.get("high_kpa_abs")
    unit, added_kpa = ("kpa_abs", 0.0) if is_absolute else ("kpa", gauge_offset_kpa)
    low, high, fixed, fallback = (
        table[role + unit] for role in ("low_", "high_", "fixed_", "fallback_")
    )
    if fixed is not None:
        return Reading(float(fixed) + added_kpa)
    sensor = Transmitter(name, fallback and float(fallback) + added_kpa, float(low) + added_kpa)
    sensor.channel = _LOOP_INPUTS.index(name)
    sensor.low_kpa, sensor.span_kpa = sensor.value, float(high) - float(low)
    sensor.square_root = bool(table.get("square_root"))
    sensor.shunt_ohm = float(table["shunt_ohm"])
    gain, offset = _calibration(table["read_ma"], table["true_ma"])
    sensor.gain, sensor.offset_ma = gain / 1e9, offset / 1e9
    streams.sensors.append((name, sensor))
    return sensor

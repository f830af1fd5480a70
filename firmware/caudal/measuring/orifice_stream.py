"""The orifice plate's flow, summed over each cycle's own length."""

from time import ticks_diff

from caudal.metrology.orifice_meter import OrificeMeter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.sensors import Reading
    from caudal.storage.totals import Group


class OrificeStream:
    def __init__(
        self,
        section: "dict[str, Any]",
        readings: "tuple[Reading, Reading, Reading]",
        groups: "dict[str, Group]",
    ) -> None:
        self.meter = OrificeMeter(section)
        self.dp, self.pressure, self.temperature = readings
        self._has_temperature = section["temperature"] is not None
        self.ready = False
        self.alarms: "tuple[str, ...]" = ()
        self.summed_to_us: "int | None" = None
        self._lifetime = groups["orifice"]
        self._under_alarm = groups["orifice_under_alarm"]
        self._inputs: "tuple[float, float, float | None] | None" = None

    def update(self, now_us: int) -> None:
        dp, pressure, temperature, meter = self.dp, self.pressure, self.temperature, self.meter
        self.ready = dp.ready and pressure.ready and temperature.ready
        if not self.ready:
            return
        # A flow holds from the cycle that found it until the next.
        if meter.mass_flow_kg_s and self.summed_to_us is not None:
            nanograms = meter.mass_flow_kg_s * 1e6 * ticks_diff(now_us, self.summed_to_us)
            base_density = meter.base_density_kg_m3
            additions = round(nanograms), round(nanograms / base_density) if base_density else 0
            self._lifetime.add(additions)
            if self.alarms:
                self._under_alarm.add(additions)
        self.summed_to_us = now_us
        inputs = dp.value, pressure.value, temperature.value if self._has_temperature else None
        if inputs != self._inputs:
            meter.update(*inputs)
            self._inputs = inputs
        self.alarms = dp.alarms + pressure.alarms + temperature.alarms + meter.alarms

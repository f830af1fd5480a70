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
        self._dp_kpa: "float | None" = None
        self._kpa = 0.0
        self._c: "float | None" = None

    def update(self, now_us: int) -> None:
        dp, pressure, temperature = self.dp, self.pressure, self.temperature
        self.ready = dp.ready and pressure.ready and temperature.ready
        if not self.ready:
            return
        # A flow holds from the cycle that found it until the next.
        if self.meter.mass_flow_kg_s and self.summed_to_us is not None:
            self._add(ticks_diff(now_us, self.summed_to_us))
        self.summed_to_us = now_us
        celsius = temperature.value if self._has_temperature else None
        if dp.value != self._dp_kpa or pressure.value != self._kpa or celsius != self._c:
            self.meter.update(dp.value, pressure.value, celsius)
            self._dp_kpa, self._kpa, self._c = dp.value, pressure.value, celsius
        self.alarms = dp.alarms + pressure.alarms + temperature.alarms + self.meter.alarms

    def _add(self, elapsed_us: int) -> None:
        nanograms = self.meter.mass_flow_kg_s * 1e6 * elapsed_us
        base_density = self.meter.base_density_kg_m3
        additions = round(nanograms), round(nanograms / base_density) if base_density else 0
        self._lifetime.add(additions)
        if self.alarms:
            self._under_alarm.add(additions)

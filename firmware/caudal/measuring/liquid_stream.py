"""One pulse meter: its flow, its factor, its corrections, and what they add to its totals."""

from caudal.metrology.decimals import scaled
from caudal.metrology.factor import MeterFactor
from caudal.metrology.liquid import compound
from caudal.metrology.rack_meter import FactorCurve, still_owed
from caudal.metrology.totals import Totaliser

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.dual_pulse import DualPulse
    from caudal.measuring.pulses import PulseInput
    from caudal.measuring.sensors import Reading
    from caudal.metrology.liquid import Liquid
    from caudal.storage.totals import Group

_NOTHING = (0, 0, 0, 0, 0)


class LiquidStream:
    """Call `select` before the first `update`. Factors are kept as their distance from 1."""

    def __init__(
        self,
        name: str,
        pulse_input: "PulseInput",
        temperature: "Reading",
        pressure: "Reading",
        groups: "dict[str, Group]",
    ) -> None:
        self.input = pulse_input
        self.temperature = temperature
        self.pressure = pressure
        self.dual_pulse: "DualPulse | None" = None
        self.ready = False
        self.flow_l_min = self.held_flow_l_min = 0.0
        self.factor_less_one = self.ctl_less_one = self.cpl_less_one = 0.0
        self.additions = _NOTHING
        self.faults: "tuple[str, ...]" = ()  # the alarms that make a measurement worthless
        self.alarms: "tuple[str, ...]" = ()
        self._name = name
        self._lifetime = groups[name]
        self._under_alarm = groups[name + "_under_alarm"]
        self._dual_totals = groups["dual_pulse"]

    def select(
        self, liquid: "Liquid", k_factor: "str | None", factor: "dict[str, Any] | None"
    ) -> None:
        """No `k_factor`: a meter without pulses. No `factor`: a master not yet calibrated."""
        self.liquid, self.k_factor = liquid, k_factor
        self._curve: "FactorCurve | None" = None
        self._compensated = "no"
        self._factor = MeterFactor(factor or {})
        self._standing_alarms = ("master_uncalibrated",) if factor is None else ()
        self._totaliser = self._reverse_totaliser = None
        self._l_min_per_hz = 0.0
        if k_factor:
            self._totaliser = Totaliser(k_factor, liquid.base_density_parts)
            self._reverse_totaliser = Totaliser(k_factor, 0)
            self._l_min_per_hz = (60 * 10**24 // scaled(k_factor, 12)) / 1e12
        self._temperature_c: "float | None" = None

    def select_rack_meter(self, liquid: "Liquid", meter: "dict[str, Any]") -> None:
        """Its totals are what its preset makes of the same output."""
        self.select(liquid, meter["k_factor"], {})
        self._compensated = meter["compensated"]
        if meter["factors"] and not meter["factor_applied"]:
            self._curve = FactorCurve(meter["factors"])

    def update(self, now_us: int) -> None:
        # Until the first readings are in, the pulses wait in the counter.
        self.ready = self.temperature.ready and self.pressure.ready
        if not self.ready:
            return
        pulses = self.input.take(now_us)
        faults = self.temperature.alarms + self.pressure.alarms
        if self.input.too_fast:
            faults += (self._name + "_pulse_rate",)
        if self.input.was_detached:
            faults += (self._name + "_counter_stopped",)
        flow_l_min = self.input.rate_hz * self._l_min_per_hz
        if self.dual_pulse is not None:
            pulses = self.dual_pulse.split(pulses)
            faults += self.dual_pulse.alarms
            self._add_dual_pulse(self.dual_pulse)
            if self.dual_pulse.is_reverse:
                flow_l_min = -flow_l_min
        self.faults = faults
        self.correct(pulses, flow_l_min, self.temperature.value, self.pressure.value)
        if self.additions is not _NOTHING:
            self._lifetime.add(self.additions)
            if self.alarms:
                self._under_alarm.add(self.additions)

    def correct(
        self, pulses: int, flow_l_min: float, temperature_c: float, pressure_kpa: float
    ) -> None:
        """One cycle's metrology. The sensors are slower than the cycle, so their part is kept."""
        if temperature_c != self._temperature_c or pressure_kpa != self._pressure_kpa:
            self._follow_conditions(temperature_c, pressure_kpa)
        self.flow_l_min = flow_l_min
        held = self.held_flow_l_min = self._factor.held_flow_l_min(flow_l_min)
        if self._curve:  # a preset goes by the rate that it shows, which includes its factor
            factor = self._curve.less_one(flow_l_min + flow_l_min * self.factor_less_one)
        elif self._factor.curve:
            factor = self._level + self._factor.curve.less_one(held)
        else:
            factor = self._level + self._slope * held
        self.factor_less_one = factor
        self.alarms = self.faults + self._condition_alarms
        if held != flow_l_min and flow_l_min > 0.0:
            self.alarms += ("flow_outside_fit",)
        self.additions = _NOTHING
        if pulses and self._totaliser is not None:
            self.additions = self._totaliser.additions(pulses, factor, compound(factor, self._ctpl))

    def _follow_conditions(self, temperature_c: float, pressure_kpa: float) -> None:
        self._temperature_c = temperature_c
        self._pressure_kpa: float = pressure_kpa
        self._level, self._slope = self._factor.line_at(temperature_c)
        ctl, cpl = self.liquid.corrections(temperature_c, pressure_kpa)
        if self._compensated != "no":
            ctl, cpl = still_owed(self._compensated, ctl, cpl)
        self.ctl_less_one, self.cpl_less_one, self._ctpl = ctl, cpl, compound(ctl, cpl)
        alarms: "tuple[str, ...]" = self._standing_alarms
        if not self._factor.covers_temperature(temperature_c):
            alarms += ("temperature_outside_fit",)
        if not self.liquid.covers(temperature_c, pressure_kpa):
            alarms += (self._name + "_outside_table",)
        if self.liquid.may_boil(temperature_c, pressure_kpa):
            alarms += (self._name + "_near_vapour",)
        self._condition_alarms = alarms

    def _add_dual_pulse(self, dual: "DualPulse") -> None:
        if (dual.missing or dual.extra or dual.reverse) and self._reverse_totaliser:
            indicated = self._reverse_totaliser.additions(dual.reverse, 0.0, 0.0)[1]
            self._dual_totals.add((dual.missing, dual.extra, dual.reverse, indicated))

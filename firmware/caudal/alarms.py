"""Every alarm's name, and the audit trail's account of when each came and went."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# A name's place is its bit in the Modbus map, so new names go at the end.
NAMES = (
    "no_configuration configuration_damaged totals_damaged events_damaged records_damaged "
    "no_fram display_fault clock_fault records_full events_full software_fault "
    "master_uncalibrated flow_outside_fit temperature_outside_fit pulse_mismatch reverse_flow "
    "master_pulse_rate master_outside_table "
    "master_rtd_open master_rtd_short master_rtd_frozen master_rtd_absent "
    "master_pressure_low master_pressure_high master_pressure_range master_pressure_absent "
    "meter_pulse_rate meter_outside_table "
    "meter_rtd_open meter_rtd_short meter_rtd_frozen meter_rtd_absent "
    "meter_pressure_low meter_pressure_high meter_pressure_range meter_pressure_absent "
    "orifice_rtd_open orifice_rtd_short orifice_rtd_frozen orifice_rtd_absent "
    "orifice_pressure_low orifice_pressure_high orifice_pressure_range orifice_pressure_absent "
    "dp_low dp_high dp_range dp_absent "
    "orifice_beta orifice_reynolds orifice_bore orifice_pipe orifice_pressure_ratio "
    "steam_saturated fluid_outside_fit steam_superheated restart_needed day_damaged "
    "master_counter_stopped meter_counter_stopped steam_condensed "
    "master_near_vapour meter_near_vapour"
)
_QUIET_CYCLES = const(50)  # an alarm that comes back sooner is one event, not two


class Alarms:
    def __init__(self, note: "Callable[[str, dict[str, Any]], None]") -> None:
        self.active: "list[str]" = []
        self._note = note
        self._raised: "tuple[str, ...]" = ()
        self._quiet_cycles: "dict[str, int]" = {}

    def update(self, raised: "tuple[str, ...]") -> None:
        """Once a cycle, with every alarm that holds."""
        quiet = self._quiet_cycles
        if raised != self._raised:
            self._raised = raised
            self.active = sorted(set(raised))
            for name in self.active:
                if name not in quiet:
                    self._note("alarm", {"name": name})
                quiet[name] = 0
        if len(quiet) > len(self.active):
            for name in [name for name in quiet if name not in raised]:
                quiet[name] += 1
                if quiet[name] > _QUIET_CYCLES:
                    del quiet[name]
                    self._note("alarm_cleared", {"name": name})

"""One run's raw data, gathered cycle by cycle."""

from caudal.drivers.counter import COUNT_MASK
from caudal.metrology.decimals import PARTS, divide, to_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream

    # The meter's count and time at an edge, then the master's at its next edge.
    Gate = tuple[int, int, int, int]

_AVERAGED = (
    ("flow_l_min", 3),
    ("held_flow_l_min", 3),
    ("master_c", 4),
    ("master_kpa", 2),
    ("meter_c", 4),
    ("meter_kpa", 2),
)
_WARNING_SHARE = 20  # an alarm over less of the volume than 1/20, as on a ramp, is not passed on


class Run:
    """With an opening gate it is on the fly; without, from standstill to standstill."""

    def __init__(self, master: "LiquidStream", meter: "LiquidStream", gate: "Gate | None") -> None:
        self._master, self._meter = master, meter
        self._opening = gate
        self._closing: "Gate | None" = None
        self.master_pulses = self.meter_pulses = self.elapsed_us = 0
        self.indicated_pl = self._standard_pl = 0
        # Sums are of the distance from the first value, which a 32-bit float can afford.
        self.first: "tuple[float, ...]" = ()
        self._sums = [0.0] * len(_AVERAGED)
        self._pulses_under: "dict[str, int]" = {}
        self.void: "str | None" = None
        self.entered: "dict[str, str]" = {}  # what the operator has read

    def add_cycle(self, elapsed_us: int) -> None:
        master, meter = self._master, self._meter
        pulses, indicated_pl, _, standard_pl, _ = master.additions
        self.elapsed_us += elapsed_us
        if meter is not master:
            self.meter_pulses += meter.additions[0]
        if not pulses:
            return
        self.master_pulses += pulses
        self.indicated_pl += indicated_pl
        self._standard_pl += standard_pl
        values = (
            master.flow_l_min,
            master.held_flow_l_min,
            master.temperature.value,
            master.pressure.value,
            meter.temperature.value,
            meter.pressure.value,
        )
        first = self.first = self.first or values
        for index, value in enumerate(values):
            if value != first[index]:
                self._sums[index] += (value - first[index]) * pulses
        if master.alarms or meter.alarms:
            for name in set(master.alarms + meter.alarms):
                self._pulses_under[name] = self._pulses_under.get(name, 0) + pulses

    def gated_pulses(self) -> int:
        """The meter's whole pulses since the gate opened."""
        opened = self._opening[0] if self._opening else 0
        return (self._meter.input.counter.edge_count - opened) & COUNT_MASK

    def close(self, gate: "Gate") -> None:
        self._closing = gate

    def raw_data(self) -> "dict[str, Any]":
        duration_us = max(self.elapsed_us, 1)
        counts = self.master_pulses, duration_us, self.meter_pulses, duration_us
        if self._opening and self._closing:
            meter, gate_us, master, master_us = (
                b - a for a, b in zip(self._opening, self._closing)
            )
            counts = (
                master & COUNT_MASK,
                master_us + self.elapsed_us,
                meter & COUNT_MASK,
                gate_us + self.elapsed_us,
            )
        data: "dict[str, Any]" = dict(
            zip(("master_pulses", "master_us", "meter_pulses", "gate_us"), counts)
        )
        for (key, places), first, total in zip(_AVERAGED, self.first, self._sums):
            data[key] = to_text(round((first + total / self.master_pulses) * 10**places), places)
        if self.indicated_pl:
            # Each cycle's own f·CTL·CPL, weighted by its volume.
            correction = divide(self._standard_pl * PARTS, self.indicated_pl)
            data["master_correction"] = to_text(correction, 12)
        data["warnings"] = sorted(
            name
            for name, pulses in self._pulses_under.items()
            if pulses * _WARNING_SHARE > self.master_pulses
        )
        data["void"], data["start_l"], data["end_l"] = self.void, None, None
        data.update(self.entered)
        return data

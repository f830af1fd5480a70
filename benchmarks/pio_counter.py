"""The PIO counter at its ceiling and beyond it, on the Pico image. Signals are synthetic.

python -m benchmarks.pio_counter

The emulator follows the clock divider, but gives a state machine at most one instruction for each
of the processor's. So the shortest filter is set aside, and the other cases are compared with the
limits that follow from the counter's program.
"""

import ast
from dataclasses import dataclass
from math import floor
from typing import Any

from benchmarks.report import report
from caudal.drivers.counter import filter_ceiling_hz
from caudal_host.sim.targets.pico_script import blank_pico
from caudal_host.sim.targets.virtual_link import virtual_link

# By counting the instructions in drivers/pio_program.py. A clock is a 16th of the filter.
CLOCKS_A_FILTER, LEVEL_CLOCKS, PERIOD_CLOCKS = 16, 17, 39
LEAST_FILTER_US = 0.4  # a clock is then three of the processor's, as long as a slow instruction
MOST_PULSES, MOST_SECONDS = 1000, 0.2
LEAD_US = 40_000  # for the command to reach the Pico
# The filter in µs, the rate over the ceiling, and the part of each period that is high.
CASES = (
    *((2, 1, high) for high in (0.5, 0.27, 0.73, 0.24, 0.76)),
    *((2, over, 0.5) for over in (1.6, 1.7)),
    *((100, over, 0.5) for over in (1, 1.6, 1.7)),
    (8000, 1, 0.5),
    *((filter_us, 1, 0.5) for filter_us in (1, 0.5, 0.2)),
)

_SCRIPT = """
from time import ticks_diff, ticks_us
from board import start_counters
counters = start_counters()

def watch(filter_us, for_us):
    for counter in counters.values():
        counter.set_filter(filter_us)
    meters = [(counters[name], [(counters[name].count, 0)]) for name in ("master", "meter")]
    started_us = ticks_us()
    while ticks_diff(ticks_us(), started_us) < for_us:
        for counter, seen in meters:
            counter.read()
            if counter.count != seen[-1][0]:
                seen.append((counter.count, counter.edge_us))
    print([seen for _, seen in meters])
"""


@dataclass
class Burst:
    """Stands in for the bench's pulse train, which is always high for half of its period."""

    start_ns: int
    period_ns: float
    high: float
    pulses: int

    def rise_ns(self, index: float) -> int:
        return self.start_ns + round(index * self.period_ns)

    def is_high(self, now_ns: int) -> bool:
        return self._next(now_ns) % 1 > 0

    def next_change_ns(self, now_ns: int) -> int | None:
        place = self._next(now_ns)
        return self.rise_ns(place) if place < self.pulses else None

    def _next(self, now_ns: int) -> float:
        """The next change, in periods from the start."""
        index = max(0, floor((now_ns - self.start_ns) / self.period_ns))
        places = (index, index + self.high, index + 1, index + 1 + self.high)
        return min(next(at for at in places if self.rise_ns(at) > now_ns), self.pulses)


def should_count(filter_us: float, rate_hz: float, high: float) -> bool:
    clocks = CLOCKS_A_FILTER * 1e6 / (rate_hz * filter_us)
    return clocks >= PERIOD_CLOCKS and min(high, 1 - high) * clocks >= LEVEL_CLOCKS


def edge_times(bursts: list[Burst], snapshots: list[list[tuple[int, int]]]) -> str:
    """Only their spread matters: a constant delay cancels between two edges."""
    offsets_us = [
        edge_us - burst.rise_ns(count - seen[0][0] - 1) / 1000
        for burst, seen in zip(bursts, snapshots, strict=True)
        for count, edge_us in seen[1:]
    ]
    return f"{len(offsets_us)} edge times spread over {max(offsets_us) - min(offsets_us):.1f} µs"


def main() -> None:
    target = blank_pico()
    link, bench = virtual_link(target), target.bench
    trains: dict[str, Any] = bench.trains
    trains.update(dict.fromkeys(trains, Burst(0, 1, 0.5, 0)))
    link.run(_SCRIPT)
    lost_at_ceiling = surprises = 0
    for filter_us, over, high in CASES:
        rate_hz = over * filter_ceiling_hz(filter_us)
        pulses = min(MOST_PULSES, round(MOST_SECONDS * rate_hz))
        start_ns = bench.now_ns + 1000 * LEAD_US
        # Slightly apart, so that the two drift through each other's phase.
        bursts = [Burst(start_ns, 1e9 / (rate_hz * part), high, pulses) for part in (1, 0.997)]
        trains["master_pulse"], trains["meter_pulse"] = bursts
        for_us = LEAD_US + round(1e6 * (pulses + 2) / rate_hz)
        snapshots = ast.literal_eval(link.run(f"watch({filter_us}, {for_us})"))
        lost = sum(pulses - (seen[-1][0] - seen[0][0]) for seen in snapshots)
        name = f"  Filter {filter_us:g} µs, {rate_hz:.0f} Hz, {high:.0%} high"
        print(f"{name}: {lost} of {2 * pulses} lost", end="; ")
        if filter_us < LEAST_FILTER_US:
            print("too fast for the emulator, so this shows nothing")
            continue
        print("no edge times" if lost else edge_times(bursts, snapshots), flush=True)
        is_countable = should_count(filter_us, rate_hz, high)
        surprises += is_countable == bool(lost)
        lost_at_ceiling += abs(lost) if over == 1 and is_countable else 0
    report("PIO: pulses lost at the stated ceiling", lost_at_ceiling, 0)
    report("PIO: cases that differ from the count of its instructions", surprises, 0)


if __name__ == "__main__":
    main()

"""The course of the days, and the bars that they must meet."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from random import Random

from benchmarks.soak.audit import Audit
from benchmarks.soak.heap import heap_bytes
from benchmarks.soak.rack import REST, STREAMS, Rack
from benchmarks.soak.technician import FIRST_METER, Technician
from benchmarks.trial_rig import trial_rig
from caudal_host.records.downloading import download
from caudal_host.sim.targets.filesystem import Blocks, mount, write_files
from caudal_host.sim.virtual_rig import VirtualRig

HEAP_BAR_BYTES = 2048
WRAP = 1 << 30  # of ticks_us, ticks_ms and the counters alike
_FEWEST_LOOKS = 12  # at the count and the heap, which are otherwise hourly
_SHIFT_S, _DAY_S = 10 * 3600, 24 * 3600
_FIRMWARE_BYTES = 70 * 4096
# These tell of a fault in the firmware: nothing that the soak does should raise them.
_NEVER = (
    "software_fault",
    "totals_damaged",
    "events_damaged",
    "records_damaged",
    "day_damaged",
    "configuration_damaged",
    "records_full",
)


@dataclass
class Tally:
    counts: list[tuple[dict[str, int], dict[str, int]]] = field(default_factory=list)  # sent, kept
    wraps: Counter[str] = field(default_factory=Counter)
    alarms: Counter[str] = field(default_factory=Counter)  # how often each was seen to come
    heap_bytes: list[int] = field(default_factory=list)
    cycles: int = 0
    cuts: int = 0
    downloads: int = 0

    @property
    def heap_growth_bytes(self) -> int:
        """From the second quarter of the run, when the cuts are over, to the last."""
        quarter = len(self.heap_bytes) // 4
        return max(self.heap_bytes[-quarter:]) - max(self.heap_bytes[quarter : 2 * quarter])


class Soak:
    """`folder` takes the downloads."""

    audit: Audit

    def __init__(self, rig: VirtualRig, folder: Path, seed: int, display: str = "ssd1309") -> None:
        self.rig, self._folder, self._random = rig, folder, Random(seed)
        self.tally = Tally()
        self.rack = Rack(rig, self._random)
        self.technician = Technician(rig, self.rack, self._random)
        self._chip = vars(rig.target)["chip"]
        # ticks_ms wraps where ticks_us wraps for the thousandth time.
        self._chip.first_tick_us = 1000 * WRAP - 30_000_000
        self._chip.first_count = WRAP - 20_000
        self._sent_at_start = self._sent()
        self._loads = 0
        rig.bench.clock.set(datetime(2026, 3, 2, 7))
        # The firmware's room is taken, so that downloaded records must give way as on a Pico.
        write_files(mount(Blocks(rig.memories.flash)), {"/firmware.pack": bytes(_FIRMWARE_BYTES)})
        # Nothing here speaks Modbus, and its polling would be a third of the time.
        rig.set_up(trial_rig(rig={"display": display}, modbus={"enabled": False}), REST)
        rig.seal()

    @property
    def elapsed_s(self) -> float:
        return self.rig.bench.now_ns / 1e9

    def run(self, seconds: float, longest_load_s: float = 240) -> Iterator[None]:
        """Yields after each look, when it may be left and finished early.

        The power is cut only at the start, since a restart would hide a leak.
        """
        looks = max(_FEWEST_LOOKS, round(seconds / 3600))
        for look in range(1, looks + 1):
            while self.elapsed_s < seconds * look / looks:
                load_s = self._random.uniform(longest_load_s / 8, longest_load_s)
                if self.elapsed_s % _DAY_S < _SHIFT_S:
                    self._load(load_s, 0.7, self.technician.work)
                else:
                    self._load(8 * load_s, 0.1, lambda: None)
                if self.elapsed_s < min(seconds / 7, 3600) and not self._loads % 2:
                    self._cut_power()
            self._settle()
            self._count()
            self.tally.heap_bytes.append(heap_bytes(self.rig))
            yield

    def finish(self) -> None:
        first_us, last_us = self._chip.first_tick_us, self.rig.target.ticks_us()
        self.tally.wraps["ticks_us"] = last_us // WRAP - first_us // WRAP
        self.tally.wraps["ticks_ms"] = last_us // 1000 // WRAP - first_us // 1000 // WRAP
        self._cut_power()
        self._download()
        self.audit = Audit.of(self._folder)

    def bars(self) -> dict[str, bool]:
        tally, audit, notes = self.tally, self.audit, self.technician.notes
        raised = {*tally.alarms, *(each["name"] for each in audit.logged("alarm"))}
        return {
            "every pulse counted, and kept": all(sent == kept for sent, kept in tally.counts),
            "every wrap crossed": all(tally.wraps.values()),
            "no reset": not self._chip.resets,
            "no software fault, damage or full flash": raised.isdisjoint(_NEVER),
            "the downloads verify, and lack no event": audit.is_whole(),
            "each accepted operation logged once, in order": audit.has_operations(notes),
            "each proving recorded as it was made": audit.has_provings(notes),
            "each alarm logged, and none twice": audit.has_alarms(tally.alarms),
            f"heap growth under {HEAP_BAR_BYTES} bytes": tally.heap_growth_bytes < HEAP_BAR_BYTES,
        }

    def _load(self, seconds: float, flowing_share: float, work: Callable[[], None]) -> None:
        """One steady flow, or a pause, with two faults in the middle. Work goes on in both."""
        random, rig, rack = self._random, self.rig, self.rack
        self._loads += 1
        rack.temperature_c = random.uniform(5, 35)
        rack.pump(random.uniform(600, 3200) if random.random() < flowing_share else 0)
        rig.run(seconds / 6)
        work()
        rig.run(seconds / 6)
        before = rig.status()["alarms"]
        if "events_full" in before:
            self._download()
        self.tally.alarms |= Counter(before)
        with rack.fault(), rack.fault():
            rig.run(seconds / 6)
            self.tally.alarms.update(set(rig.status()["alarms"]) - set(before))
            work()
            rig.run(seconds / 6)
        rig.run(seconds / 3)

    def _settle(self) -> None:
        """The same state for each look at the heap: at rest, with no proving and no alarm."""
        self.rack.pump(0)
        self.technician.abort()
        self.technician.select("meter", FIRST_METER)
        self.rig.run(7)
        self.rig.link.call("logs")

    def _cut_power(self) -> None:
        """The pump stops first: a cut in a flow has a bound, and no exact count."""
        rig, tally = self.rig, self.tally
        while "no_fram" in rig.status()["alarms"]:
            rig.run(1)
        self.rack.pump(0)
        rig.run(0.3)
        tally.cycles += rig.link.call("timing")["cycles"]
        for name, sent in self._sent().items():
            tally.wraps[name] += (self._chip.first_count + sent - self._sent_at_start[name]) // WRAP
        self._sent_at_start = self._sent()
        tally.cuts += 1
        rig.power_off()
        self._count()

    def _sent(self) -> dict[str, int]:
        return {name: self.rig.bench.rises(f"{name}_pulse")[0] for name in STREAMS}

    def _count(self) -> None:
        status = self.rig.status()
        self.tally.counts.append((self._sent(), {name: status[name]["pulses"] for name in STREAMS}))

    def _download(self) -> None:
        download(self.rig.link, self._folder, ".", only_new=True)
        self.tally.downloads += 1

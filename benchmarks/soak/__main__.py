import argparse
import sys
import tempfile
import time
from collections import Counter
from math import inf
from pathlib import Path

from benchmarks import soak as package
from benchmarks.soak.days import Soak
from caudal_host.sim.virtual_rig import VirtualRig


def main() -> int:
    parser = argparse.ArgumentParser(description=package.__doc__)
    parser.add_argument("--hours", type=float, default=7 * 24)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--target", choices=("cpython", "single", "micropython"), default="cpython")
    parser.add_argument("--display", choices=("ssd1309", "none"), default="ssd1309")
    parser.add_argument("--keep", type=Path, help="an empty folder to leave the downloads in")
    parser.add_argument("--most-minutes", type=float, default=inf, help="then audit what has run")
    options = parser.parse_args()
    end_s = time.monotonic() + 60 * options.most_minutes
    print(f"{options.hours:g} simulated hours on {options.target}, seed {options.seed}")
    with VirtualRig(options.target) as rig, tempfile.TemporaryDirectory() as folder:
        soak = Soak(rig, options.keep or Path(folder), options.seed, options.display)
        for _ in soak.run(options.hours * 3600):
            _print_progress(soak)
            if time.monotonic() > end_s and len(soak.tally.heap_bytes) >= 4:
                break
        soak.finish()
    _print_figures(soak)
    for bar, met in soak.bars().items():
        print(f"{bar}: {'met' if met else 'MISSED'}")
    return 0 if all(soak.bars().values()) else 1


def _print_progress(soak: Soak) -> None:
    sent, counted = soak.tally.counts[-1]
    print(
        f"{soak.elapsed_s / 3600:5.1f} h, in {time.process_time() / 60:.1f} CPU-minutes: "
        f"{counted} pulses, {'exact' if sent == counted else f'NOT {sent}'}; "
        f"heap {soak.tally.heap_bytes[-1]} bytes",
        flush=True,
    )


def _print_figures(soak: Soak) -> None:
    tally, audit, notes = soak.tally, soak.audit, soak.technician.notes
    print(f"cycles run: {tally.cycles}, in {soak.elapsed_s:.0f} s")
    print(f"faults: {soak.rack.faults.total()} of {len(soak.rack.faults)} kinds")
    print(f"power cuts: {tally.cuts}; downloads: {tally.downloads}")
    print(f"operations accepted: {dict(notes.accepted)}\nrefused: {dict(notes.refused)}")
    print(f"records: {dict(Counter(each['ending'] for each in audit.records))}")
    print(f"events: {len(audit.events)}, of which alarms: {len(audit.logged('alarm'))}")
    print(f"alarms seen: {', '.join(sorted(tally.alarms))}")
    print(f"wraps crossed: {dict(tally.wraps)}")
    print(f"heap growth: {tally.heap_growth_bytes} bytes")
    for fault in audit.faults:
        print(fault + " (the clock had stopped)" * (fault in audit.mistimed()))


if __name__ == "__main__":
    sys.exit(main())

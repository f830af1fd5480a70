"""`caudal history` on synthetic fleets: its speed and memory, what it finds, and what it imagines.

Writing the folders takes some minutes, so a folder that is given keeps them for the next time.
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from benchmarks.report import report
from caudal_host.demo.fleet import Fleet, MasterFault, provings_of
from caudal_host.demo.fleet_folders import write_folders
from caudal_host.history import Gathered, Study, Terms, study
from caudal_host.history.findings import alerts_for
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

UNITS = Units(Wording("common", "en"))
TERMINAL = Fleet(meters=24, rounds=12)
FLEETS = 200


def cost(parent: Path, fleet: Fleet, runs: int) -> tuple[float, float]:
    """Processor seconds and peak megabytes, of the whole command."""
    folder = parent / f"{fleet.meters}-meters-{runs}-runs"
    if not folder.exists():
        write_folders(provings_of(fleet), folder, runs)
    # A child starts with its parent's peak, so a fresh interpreter stands between.
    script = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))"
    command = [sys.executable, "-m", "caudal_host", "history", str(folder), "--json"]
    child = subprocess.Popen([sys.executable, "-c", script, *command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"caudal history failed on {folder}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def speed(parent: Path) -> None:
    large = Fleet(meters=500, rounds=20, rigs=4)
    seconds, megabytes = cost(parent, large, runs=5)
    report(f"10 000 records of 500 meters, 15 runs each ({megabytes:.0f} MB)", seconds, 10, "s")
    few, many = (cost(parent, replace(large, meters=100), runs)[1] for runs in (3, 20))
    report("Memory for 2000 records of 60 runs, over 9 runs", many / few, 1.05, "times")


def studies(fleet: Fleet, count: int = FLEETS) -> list[Study]:
    terms = Terms(fleet.day_of(fleet.meters, fleet.rounds - 1), interval_months=3)
    fleets = (replace(fleet, seed=seed) for seed in range(count))
    return [study(Gathered(provings_of(each)), terms) for each in fleets]


def false_alarms(name: str, fleet: Fleet) -> None:
    found = studies(fleet)
    kinds = [
        {alert.kind for alert in alerts_for(meter, UNITS)}
        for each in found
        for meter in each.meters
    ]
    counts = Counter(kind for of_meter in kinds for kind in of_meter)
    for kind, bar_pct in (("drift", 1), ("control", 4), ("heading_out", 1)):
        report(
            f"{name}: sound meters warned of {kind}", 100 * counts[kind] / len(kinds), bar_pct, "%"
        )
    accused = sum(bool(each.moves or each.common_drifts) for each in found)
    report(f"{name}: sound masters suspected", 100 * accused / len(found), 2, "%")


def planted(name: str, fleet: Fleet) -> None:
    found = studies(replace(fleet, meters=1, drifts_per_year={0: 0.0005}))
    alerts = [alerts_for(each.meters[0], UNITS) for each in found]
    count = sum(any(alert.kind == "drift" for alert in each) for each in alerts)
    report(f"{name}: drifts of 0.05 % a year found", 100 * count / FLEETS, 90, "%", at_least=True)
    for meters, rounds in ((24, range(8, 12)), (24, range(5, 6)), (6, range(11, 12))):
        faulty = replace(fleet, meters=meters, master_fault=MasterFault(0.001, rounds))
        first = faulty.day_of(0, rounds[0])
        count = sum([move.first for move in each.moves] == [first] for each in studies(faulty))
        fault = f"a master 0.1 % out for {len(rounds)} rounds of {meters} meters"
        report(f"{name}: {fault}, found to the day", 100 * count / FLEETS, 90, "%", at_least=True)


def main() -> None:
    noisy = replace(TERMINAL, day_sd=0.00014, proving_sd=0.0002, flow_sd=0.00014)
    for name, fleet in (("Usual noise", TERMINAL), ("Twice the noise", noisy)):
        false_alarms(name, fleet)
        planted(name, fleet)
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(sys.argv[1] if sys.argv[1:] else scratch))


if __name__ == "__main__":
    main()

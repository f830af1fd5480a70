"""The fit's three promises: it is least squares, its intervals hold, and it scales to a fleet.

Every history is synthetic and seeded.
"""

import csv
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks import histories
from benchmarks.histories import Run
from caudal_host.examples import FOLDER
from caudal_host.fitting import Fit, fit_history

HISTORIES = 1000
TRUE_C = histories.PUBLISHED["MM-01", "GOA"][2]
# Each makes one history, given a source of chance and a name for the meter.
SCENARIOS: dict[str, Callable[[Random, str], Iterable[Run]]] = {
    "five days of five runs": histories.series,
    "no error of the day": lambda random, name: histories.series(random, name, day_sd=0),
    "a large error of the day": lambda random, name: histories.series(random, name, day_sd=4e-4),
    "three days": lambda random, name: histories.series(random, name, temperatures_c=(20, 8, 31)),
    "a quarter of the runs missing": lambda random, name: (
        run for run in histories.series(random, name) if random.random() > 0.25
    ),
}


def exact_plane(runs: Iterable[tuple[str, str, str]], terms: int = 3) -> list[Fraction]:
    """Least squares by the normal equations in rational arithmetic, from (Q, T, f) as text."""
    numbers = (map(Fraction, run) for run in runs)
    rows = [[*[Fraction(1), q, t, q * t][:terms], f] for q, t, f in numbers]
    matrix = [
        [Fraction(sum(row[i] * row[j] for row in rows)) for j in range(terms + 1)]
        for i in range(terms)
    ]
    for pivot in range(terms):
        top = [value / matrix[pivot][pivot] for value in matrix[pivot]]
        matrix = [[v - row[pivot] * t for v, t in zip(row, top, strict=True)] for row in matrix]
        matrix[pivot] = top
    return [row[-1] for row in matrix]


def worst_disagreement(path: Path) -> float:
    """The largest relative difference of any coefficient from the exact solution."""
    runs: dict[tuple[str, str], list[tuple[str, str, str]]] = {}
    for meter, product, _, *run in csv.reader(path.read_text("utf-8").splitlines()[2:]):
        runs.setdefault((meter, product), []).append((run[0], run[1], run[2]))
    return max(
        abs(float(Fraction(ours) / exact - 1))
        for fit in fit_history(path).fits
        for ours, exact in zip(
            fit.plane.coefficients,
            exact_plane(runs[fit.series.meter, fit.series.product]),
            strict=True,
        )
    )


def seeded_fits(folder: Path, scenario: str) -> list[Fit]:
    random = Random(scenario)
    runs = (run for count in range(HISTORIES) for run in SCENARIOS[scenario](random, f"M{count}"))
    path = folder / "seeded.csv"
    path.write_text(histories.as_csv(runs, places=6), encoding="utf-8")
    return fit_history(path).fits


def coverage_pct(fits: list[Fit]) -> float:
    intervals = [fit.plane.interval("c") for fit in fits]
    return 100 * sum(1 for ends in intervals if ends and ends[0] <= TRUE_C <= ends[1]) / len(fits)


def command_cost(folder: Path, meters: int) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole command, start-up included."""
    path = folder / f"fleet{meters}.csv"
    path.write_text(histories.as_csv(histories.fleet(Random(meters), meters)), encoding="utf-8")
    # A fresh go-between, since a child inherits the peak memory of the process that forks it.
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-m", "caudal_host", "fit", str(path), "--json"]
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *command]))
    return time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e3)


def _say(figure: str, bar: str, is_met: bool) -> bool:
    print(f"Fit, {figure} (bar {bar}): {'met' if is_met else 'MISSED'}.", flush=True)
    return is_met


def main() -> int:
    worst = worst_disagreement(FOLDER / "history.csv")
    met = [_say(f"against exact least squares: {worst:.1e}", "1e-9", worst < 1e-9)]
    with TemporaryDirectory() as name:
        for scenario in SCENARIOS:
            fits = seeded_fits(Path(name), scenario)
            held = coverage_pct(fits)
            changed = 100 * sum(fit.stability.change is not None for fit in fits) / len(fits)
            outliers = 100 * sum(bool(fit.outliers) for fit in fits) / len(fits)
            figure = (
                f"{scenario}: false alarms of a change {changed:.1f} %, of an outlier "
                f"{outliers:.1f} %; the interval holds c in {held:.1f} % of {HISTORIES}"
            )
            met.append(_say(figure, "93 to 97", 93 <= held <= 97))
        (seconds, mb), (more_seconds, more_mb) = (command_cost(Path(name), n) for n in (250, 2500))
    figure = f"250 meters, 25 000 rows: {seconds:.1f} s, {mb:.0f} MB"
    met.append(_say(figure, "5 s, 300 MB", seconds < 5 and mb < 300))
    growth = (more_seconds / seconds, more_mb / mb)
    figure = f"ten times that: {growth[0]:.1f} times the time, {growth[1]:.1f} times the memory"
    met.append(_say(figure, "11", max(growth) < 11))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

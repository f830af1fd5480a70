"""The reader refuses what is too large at once, and takes time in proportion to the rest.

It needs POSIX, to cap the memory. Times are the processor's, so a busy machine does not count.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks import histories, oversized
from benchmarks.report import report
from caudal_host.fitting.columns import COLUMNS
from caudal_host.tables import read_table

CAP_BYTES = 1_000_000_000
USUAL_METERS = 50  # 5000 rows


def refusal_seconds(path: Path) -> float:
    """Of the whole of `caudal fit`, start-up included."""

    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))

    before = spent()
    command = [sys.executable, "-m", "caudal_host", "fit", str(path)]
    outcome = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, check=False)
    if outcome.returncode != 2 or not outcome.stderr.startswith(f"caudal: {path}"):
        raise RuntimeError(f"not refused as bad input: {outcome.stderr[-300:]}")
    return spent() - before


def as_workbook(text: str) -> bytes:
    lines = enumerate(text.splitlines(), 1)
    return oversized.xlsx("".join(oversized.xlsx_row(n, line.split(",")) for n, line in lines))


def reading_seconds(path: Path, meters: int, saved: Callable[[str], bytes]) -> float:
    """The best of three."""
    path.write_bytes(saved(histories.as_csv(histories.fleet(Random(1), meters))))
    times = []
    for _ in range(3):
        start = time.process_time()
        read_table(path, COLUMNS)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "table")
        for name, make in (oversized.BOMBS | oversized.LARGE).items():
            path.write_bytes(make())
            report(f"Tables, refusing {name}", refusal_seconds(path), 3, "s")
        for kind, saved in (("CSV", str.encode), ("xlsx", as_workbook)):
            usual, more = (reading_seconds(path, n * USUAL_METERS, saved) for n in (1, 10))
            name = f"Tables, {kind}: 5000 rows take {usual:.2f} s, and ten times as many"
            report(name, more / usual, 12, "times that")


if __name__ == "__main__":
    main()

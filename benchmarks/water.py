"""How `caudal water` grows with its sheet, and how soon oversized files are refused."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.report import report
from caudal_host.examples import FOLDER

HEADER = "meter,flow_l_h,start_l,end_l,tank_l,temperature_c\n"
BENCH = FOLDER / "bench.toml"
CAP_BYTES = 1_000_000_000
TOML_FILES = {
    "deep brackets": "a = " + "[" * 900_000,
    "a deep key": "a." * 450_000 + "a = 1",
    "a long list": "a = [" + "1," * 490_000 + "]",
    "many keys": "".join(f"k{number} = 1\n" for number in range(80_000)),
    "blank lines": "\n" * 900_000 + "[tank]\nx = 1",
    "50 MB": "# padding\n" * 5_000_000,
}


def processor_s(status: int, *arguments: object) -> float:
    """Of one command, under the cap on memory."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    outcome = subprocess.run(
        [sys.executable, "-m", "caudal_host", *map(str, arguments)],
        capture_output=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
    )
    if outcome.returncode != status or b"fault in Caudal" in outcome.stderr:
        raise SystemExit(outcome.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def judging_s(folder: Path, rows: list[str], status: int = 0) -> float:
    (folder / "runs.csv").write_text(HEADER + "\n".join(rows), encoding="utf-8")
    return processor_s(status, "water", folder / "runs.csv", "--bench", BENCH, "--json")


def meters(count: int) -> list[str]:
    return [f"M{number},1500,{number},{number + 100},100,15" for number in range(count)]


def sweep(count: int) -> list[str]:
    return [f"M,{100 + 3000 * step / count:.2f},0,100,100,15" for step in range(count)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for shape, rows_of in (("meters", meters), ("flows of one meter", sweep)):
            ratio = judging_s(folder, rows_of(50_000)) / judging_s(folder, rows_of(5000))
            report(f"50 000 {shape}, over 5000", ratio, 12, "times")
        report("Refusing 400 000 meters", judging_s(folder, meters(400_000), status=2), 3, "s")
        path = folder / "big.toml"
        for shape, text in TOML_FILES.items():
            path.write_text(text, encoding="utf-8")
            commands = (("check", path), ("water", "--bench", path), ("budget", path))
            slowest_s = max(processor_s(2, *command) for command in commands)
            report(f"Refusing TOML of {shape}", slowest_s, 3, "s")


if __name__ == "__main__":
    main()

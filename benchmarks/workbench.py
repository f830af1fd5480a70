"""How soon the workbench opens, how fresh its figures are, and how it bears 500 meters.

All are on the clock, in Debian's Chromium, with a virtual rig that runs in real time.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.report import report
from caudal_host.app.virtual_rack import VirtualRack
from caudal_host.demo.fleet import Fleet, provings_of, serial_of
from caudal_host.demo.fleet_folders import write_folders
from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_rig

_METERS, _ROUNDS = 500, 4
_REPEATS = 5
_MOST_LAG_S = 0.5


@contextmanager
def workbench(*arguments: str) -> Iterator[str]:
    line = [sys.executable, "-m", "caudal_host", "app", "--no-browser", "--json", *arguments]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout
            yield json.loads(process.stdout.readline())["url"]
        finally:
            process.terminate()


def seconds(action: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    action()
    return time.perf_counter() - started_s


def first_page_s(page: Page, *arguments: str) -> float:
    """From the command to the page."""
    started_s = time.perf_counter()
    with workbench(*arguments) as url:
        page.goto(url)
        return time.perf_counter() - started_s


def freshness_s(page: Page, rack: VirtualRack, repeat: int) -> float:
    """From a change of the liquid's temperature at the rig's probe to its figure on the page."""
    rack.terminal.line.temperature_c = wanted_c = 10 + 10 * (repeat % 2)
    time_s, figure = time.perf_counter(), page.locator(".figures dd").nth(1)
    while abs(float(figure.inner_text().split()[0]) - wanted_c) > 3:
        time.sleep(0.01)
    return time.perf_counter() - time_s


def write_terminal(folder: Path) -> None:
    meters = "".join(
        f"[meters.{serial_of(meter)}]\nk_factor = 50\n"
        f"factors = {{ GOA = [[1200, 1.003], [2400, 1]] }}\n"
        for meter in range(_METERS)
        if serial_of(meter) != "ARM-07"
    )
    rig = (FOLDER / "rig.toml").read_text("utf-8")
    (folder / "rig.toml").write_text(f"{rig}\n{meters}", "utf-8")
    write_folders(provings_of(Fleet(_METERS, _ROUNDS, rigs=2)), folder)


def main() -> None:
    with sync_playwright() as playwright, TemporaryDirectory() as name:
        page = playwright.chromium.launch(executable_path="/usr/bin/chromium").new_page()
        page.set_default_timeout(120_000)
        folder = Path(name)
        write_terminal(folder)
        slowest_s = max(first_page_s(page, "--demo") for _ in range(_REPEATS))
        report("First page of the demonstration, slowest", slowest_s, 3, "s")
        with closing(VirtualRack(read_rig(folder / "rig.toml"), speed=1)) as rack:
            arguments = name, "--port", rack.port
            slowest_s = max(first_page_s(page, *arguments) for _ in range(_REPEATS))
            report(f"First page with {_METERS} meters, slowest", slowest_s, 3, "s")
            with workbench(*arguments) as url:
                page.goto(url)
                found_s = seconds(page.locator(".figures").wait_for)
                print(f"From the first page to the rig's first figures: {found_s:.1f} s")
                slowest_s = max(freshness_s(page, rack, each) for each in range(4 * _REPEATS))
                report("From the probe to the page, slowest", slowest_s, 1, "s")
                origin = url.partition("?")[0]
                page.goto(f"{origin}meters")
                print(f"Reading the records, once: {seconds(page.locator('table').wait_for):.1f} s")
                for address in ("meters", "meters?page=9", "meters?find=ARM-4", "prove"):
                    slowest_s = max(
                        seconds(partial(page.goto, origin + address)) for _ in range(_REPEATS)
                    )
                    report(
                        f"/{address} with {_METERS} meters, slowest", slowest_s, _MOST_LAG_S, "s"
                    )


if __name__ == "__main__":
    main()

"""Rigs that run 0.1.0 are upgraded by today's `caudal flash`, on the Pico image."""

import html
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.report import report
from benchmarks.upgrade import before
from benchmarks.upgrade.release import environment, under
from benchmarks.upgrade.station import TEMPERATURE_C, Outcome, caudal, done, station, write_rig_file

_TOTALS = ("pulses", "indicated_l", "gross_l", "standard_l", "mass_kg")
# From the rig file and the signals: f = a + bQ + cT, and the two meters' litres in a second.
_TRUE_FACTOR = (0.9975 + 1.06e-6 * 2220 + 8.22e-5 * TEMPERATURE_C) * 37.0 / 36.9
_FACTOR_IN_USE = 1.0041


def proving(release: Path, folder: Path) -> None:
    old, records = under(release, before.leave_a_proving, folder), folder / "records"
    assert len(old["progress"]["runs"]) == 2
    with station("pico", folder, 10) as rig:
        _refused(rig.caudal("flash", "--board", "pico"), "a proving is under way")
    with station("pico", folder, 11, "maintenance") as rig:
        done(rig.caudal("flash", "--board", "pico"))
    first = (records / "proving-0001.json").read_bytes()
    with station("pico", folder, 12) as rig:
        rig.run(4)
        _carried_on(old["status"], rig.status())
        rig.await_state("start_flow")  # it first wants to see the meters at rest
        rig.standing_run()
        result = rig.await_state("done")
        assert rig.status()["master"]["pulses"] == old["status"]["master"]["pulses"] + 3700
        assert done(rig.caudal("records", "--out", records))["new_records"] == [2, 3]
    assert (records / "proving-0001.json").read_bytes() == first
    assert (result["verdict"], len(result["runs"])) == ("pass", 3), result
    off = max(abs(run["factor"] / _TRUE_FACTOR - 1) for run in result["runs"])
    report("The resumed proving's runs, from the true factor", 1e6 * off, 1, "ppm")
    error_pct = 100 * (_FACTOR_IN_USE / _TRUE_FACTOR - 1)
    report("Its error, from the true one", abs(result["error_pct"] - error_pct), 1e-4, "%")
    _folder_is_whole(records, 3)
    done(caudal("report", records / "proving-0003.json", "--out", folder / "resumed.html"))
    page = html.unescape((folder / "resumed.html").read_text("utf-8"))
    # The rig file gives the second, and leaves the first to its default.
    assert "Master's fitted factor *<" in page and "Master's calibration<" in page


def full_flash(release: Path, folder: Path) -> None:
    """The rig measures throughout, and has a board file of its user's own."""
    old, records = under(release, before.fill_the_flash, folder), folder / "records"
    board = folder / "mine.py"
    board.write_bytes((release / "boards" / "pico.py").read_bytes())
    with station("pico", folder, 10, "seal") as rig:
        _refused(rig.caudal("flash", "--board", board), "the rig is sealed")
        rig.bench.closed_switches.clear()
        rig.run(1)
        _refused(rig.caudal("flash", "--board", board), "Download the records")
    # A megabyte would take the emulator an hour, so the desktop target serves the downloads.
    with _simulator(release, folder) as port:
        done(caudal("records", "--out", records, "--port", port))
    with station("pico", folder, 11) as rig:
        status = rig.status()  # only now, since the simulator loaded trucks until it ended
        assert done(rig.caudal("flash", "--board", board))["measuring"]
        _carried_on(status, rig.status())
        rig.flow(1)
        assert rig.status()["master"]["pulses"] == status["master"]["pulses"] + 3700
    with station("cpython", folder, 12) as rig:
        rig.run(1)
        rig.prove_on_the_fly()
        assert done(rig.caudal("records", "--out", records))["new_records"] == [old + 1]
    _folder_is_whole(records, old + 1)


def old_firmware(release: Path, folder: Path) -> None:
    """Today's commands at a rig that stays with 0.1.0, on the desktop target."""
    rig_file, records = write_rig_file(folder), folder / "records"
    done(caudal("fit", release / "host_tools/caudal_host/examples/history.csv", "--into", rig_file))
    with _simulator(release, folder) as port:
        checksum = done(caudal("push", rig_file, "--port", port))["checksum"]
        assert done(caudal("status", "--port", port))["rig"]["configuration"] == checksum
        assert list(done(caudal("pull", "--port", port))["meters"]) == ["ARM-08"]
        result = caudal("prove", "--runs", 3, "--volume-l", 100, "--port", port).json
        assert (result["number"], result["statement"]) == (1, result["verdict"])
        done(caudal("records", "--out", records, "--port", port))
        _refused(caudal("density", 835, "--temperature-c", 20, "--port", port), "caudal flash")
    _folder_is_whole(records, 1)


@contextmanager
def _simulator(release: Path, folder: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "caudal_host", "sim", "--json", "--speed", "10"]
    command += ["--state", str(folder / "state")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment(release)) as process:
        assert process.stdout
        try:
            yield json.loads(process.stdout.readline())["port"]
        finally:
            process.terminate()


def _refused(outcome: Outcome, reason: str) -> None:
    assert outcome.status == 2 and reason in outcome.problem, outcome


def _carried_on(old: dict[str, Any], new: dict[str, Any]) -> None:
    assert new["alarms"] == [], new
    assert new["rig"]["firmware"] != old["rig"]["firmware"]
    for key in "configuration", "changes", "records":
        assert new["rig"][key] == old["rig"][key]
    changed = [
        key
        for stream in ("master", "meter")
        for was, now in ((old[stream], new[stream]), (old[stream]["batch"], new[stream]["batch"]))
        for key in _TOTALS
        if was[key] != now[key]
    ]
    report(f"Totals changed by the upgrade, at {old['master']['pulses']} pulses", len(changed), 0)


def _folder_is_whole(records: Path, count: int) -> None:
    verified = done(caudal("verify", records))
    assert verified["records"] == count
    [meter] = done(caudal("history", records))["meters"]
    assert len(meter["provings"]) == count
    report(f"Faults in the folder's {count} records and its trail", len(verified["faults"]), 0)

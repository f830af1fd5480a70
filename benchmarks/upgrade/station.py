"""A laptop and a virtual rig on its cable, in either version."""

import io
import json
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any
from unittest.mock import patch

from caudal.storage.schema import validate
from caudal_host.cli import main
from caudal_host.device.link import Link
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig

# Both meters are at one temperature and pressure, so CTL and CPL cancel in a proving.
OHM, TEMPERATURE_C = 8362 * 430 / 32768, 24.99014987
AT_REST = Signals(1, 0, OHM, 8.0, 0, OHM, 8.0, 253.9, 10.4, 4.0)
RIG_FILE = """
format = 1
[rig]
name = "Rig 1"
product = "GOA"
[master]
serial = "MM-01"
k_factor = 100.0
temperature = { r0_ohm = 100.0 }
pressure = { low_kpa = 0, high_kpa = 1600 }
[meter]
serial = "ARM-07"
k_factor = 10.0
factor = 1.0041
temperature = { r0_ohm = 100.0 }
pressure = { low_kpa = 0, high_kpa = 1600 }
[meters.ARM-08]
pulses = false
owner = "Terminal del Cañón"
[products.GOA]
commodity = "refined"
density_kg_m3 = 840.0
factor = { a = 0.9975, b = 1.06e-6, c = 8.22e-5, flow_l_min = [1000, 3000] }
[uncertainty]
calibration_pct = 0.03
"""
_STANDSTILL_S = 2.6


@dataclass
class Outcome:
    status: int
    json: Any
    problem: str


def caudal(*arguments: object) -> Outcome:
    out, err, status = io.StringIO(), io.StringIO(), 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([*map(str, arguments), "--json"])
        except SystemExit as ending:
            status = int(ending.code or 0)
    return Outcome(status, json.loads(out.getvalue() or "null"), err.getvalue())


def done(outcome: Outcome) -> Any:
    assert outcome.status == 0, outcome
    return outcome.json


class Station(VirtualRig):
    def caudal(self, *arguments: object) -> Outcome:
        """The command, with the rig's time passing whenever it waits."""
        with (
            patch("caudal_host.device.link.open_link", self._plug_in),
            patch("caudal_host.device.flashing_port.open_link", self._plug_in),
            patch("caudal_host.device.flashing_port.sleep", lambda s: self.run(min(s, 2))),
        ):
            outcome = caudal(*arguments, "--port", "virtual://rig")
        self.unplug()
        return outcome

    def _plug_in(self, _port: str) -> Link:
        self.unplug()
        return self.link

    def flow(self, seconds: float) -> None:
        """2220 L/min, through a meter whose true factor is 1.0046."""
        self.play([replace(AT_REST, seconds=seconds, master_hz=3700, meter_hz=369)])

    def prove_on_the_fly(self) -> None:
        self.link.call("prove", 3, 20)
        self.flow(3)
        self.await_state("done")

    def standing_run(self) -> None:
        self.flow(1)
        self.run(_STANDSTILL_S)

    def await_state(self, state: str) -> Any:
        for _ in range(20):
            self.run(1)
            if (progress := self.link.call("progress"))["state"] == state:
                return progress
        raise AssertionError(progress)

    def start_standing(self) -> None:
        self.link.call("prove", 3, 30, 1, "standing")
        self.run(_STANDSTILL_S)


@contextmanager
def station(target: str, folder: Path, hour: int, *switches: str) -> Iterator[Station]:
    """Its flash and FRAM are in the folder. A Pico runs whatever firmware that flash holds."""
    rig = Station(target, folder / "state")
    with rig:
        vars(rig.target)["files_to_install"] = {}
        rig.bench.fit_parts(validate(tomllib.loads(RIG_FILE, parse_float=str)))
        rig.bench.hold(AT_REST)
        rig.bench.clock.set(datetime(2026, 3, 2, hour))
        rig.bench.closed_switches.update(switches)
        yield rig


def write_rig_file(folder: Path) -> Path:
    path = folder / "rig.toml"
    path.write_text(RIG_FILE, encoding="utf-8")
    return path

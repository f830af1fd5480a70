"""The rack's pipe: liquid passes a rack meter and the master, and ends in a tank.

It makes the rig's signals a tenth of a second at a time, with ramps and noise, and sums the truth.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp, sin
from typing import Any

from caudal_host.sim.plant.liquid import liquid_for
from caudal_host.sim.plant.meters import MasterPlane, RackMeter, master_for
from caudal_host.sim.plant.prover import Prover
from caudal_host.sim.plant.truth import platinum_ohm
from caudal_host.sim.plant.valve import Valve
from caudal_host.sim.signals import Signals, wired_columns

Table = dict[str, Any]

_STEP_S = 0.1
_NO_PRODUCT = ""  # flows in a rig that has none, such as one with only an orifice


@dataclass
class Delivered:
    """The truth. Gross volume is at the master."""

    gross_l: float = 0.0
    standard_l: float = 0.0
    litre_degrees: float = 0.0

    def add(self, gross_l: float, standard_l: float, temperature_c: float) -> None:
        self.gross_l += gross_l
        self.standard_l += standard_l
        self.litre_degrees += gross_l * temperature_c


def _usual_l_min(master: MasterPlane, meter: Table) -> float:
    """A water meter is kept to its Q3."""
    if meter.get("water"):
        return min(master.usual_l_min, float(meter["water"]["q3_m3_h"]) * 1000 / 60)
    return master.usual_l_min


class Line:
    """`settings`, a rig file's, gives the wiring, the products and the meters."""

    def __init__(self, settings: Table, seed: int = 1) -> None:
        self.valve = Valve()
        self.temperature_c = 27.0
        self.delivered = Delivered()
        self.meters: dict[str, RackMeter] = {}
        self.prover: Prover | None = None
        self.absent: str | None = None  # "master" or "meter", while the prover stands in its place
        self._in_tank = Delivered()
        self._noise = random.Random(seed)
        self._flowed_s = 0.0
        self.refit(settings)

    def refit(self, settings: Table) -> None:
        """Match a new rig file. A meter that was adjusted stays as it truly is."""
        self.settings = settings
        self._wired = wired_columns(settings)
        if settings["prover"] != (self.prover and self.prover.section):
            self.prover = settings["prover"] and Prover(settings["prover"], self._noise)
        products = settings["products"] or {_NO_PRODUCT: {}}
        self.liquids = {name: liquid_for(each, settings["rig"]) for name, each in products.items()}
        self.master = {name: master_for(each) for name, each in products.items()}
        self.product: str = settings["rig"]["product"] or next(iter(products))
        self.serial: str | None = (settings["meter"] or {}).get("serial")
        first = {self.serial: settings["meter"]} if self.serial else {}
        before, self.meters = self.meters, {}
        added = {serial: old.section for serial, old in before.items() if "added" in old.section}
        for serial, section in (added | first | (settings["meters"] or {})).items():
            meter, old = self.add_meter(serial, section), before.get(serial)
            if old:
                meter.register_l = old.register_l
            if old and old.was_adjusted:
                meter.true_curves |= old.true_curves
                meter.preset |= old.preset
                meter.was_adjusted = True

    def add_meter(self, serial: str, section: Table) -> RackMeter:
        usual_l_min = {name: _usual_l_min(plane, section) for name, plane in self.master.items()}
        is_first = serial == (self.settings["meter"] or {}).get("serial")
        self.meters[serial] = RackMeter(serial, section, usual_l_min, sound=is_first)
        return self.meters[serial]

    def select(self, product: str | None, serial: str | None) -> None:
        """Send this product through this meter, to the rig."""
        if product and product in self.liquids:
            self.product = product
        self.serial = serial

    @property
    def meter(self) -> RackMeter | None:
        """The one that is coupled."""
        return self.meters.get(self.serial or "")

    def flow_range_l_min(self) -> tuple[float, float]:
        """The lowest flow that suits both meters, and the usual one."""
        plane = self.master[self.product]
        usual_l_min = _usual_l_min(plane, self.meter.section if self.meter else {})
        return max(min(plane.low_l_min, usual_l_min / 2), usual_l_min / 4), usual_l_min

    def read_tank(self) -> tuple[str, str]:
        """Its litres and °C. It is open, and is drained whenever a delivery starts."""
        volume_l, tank_c = self._tank_l_and_c()
        return f"{volume_l:.{2 if self._in_tank.gross_l > 500 else 4}f}", f"{tank_c:.2f}"

    def read_prover(self) -> dict[str, str]:
        """What the rig file's tank shows, if it has one."""
        is_tank = self.prover and self.prover.is_tank
        return self.prover.read_tank(*self._tank_l_and_c()) if self.prover and is_tank else {}

    def _tank_l_and_c(self) -> tuple[float, float]:
        tank = self._in_tank
        tank_c = tank.litre_degrees / tank.gross_l + 0.2 if tank.gross_l else self.temperature_c
        return tank.standard_l / self.liquids[self.product].ctl_and_cpl(tank_c, 0)[0], tank_c

    def read_sample(self) -> tuple[str, str]:
        """The kg/m³ and °C that a digital density meter reads."""
        density_kg_m3 = self.liquids[self.product].density_at_kg_m3(self.temperature_c)
        return f"{density_kg_m3:.1f}", f"{self.temperature_c:.1f}"

    def load(self, volume_l: float) -> Iterator[Signals]:
        """The rows of one delivery at the usual flow."""
        self.valve.open(self.flow_range_l_min()[1], volume_l)
        while not self.valve.is_shut:
            yield self.next_row()

    def next_row(self) -> Signals:
        gauss, was_still = self._noise.gauss, not self.valve.flow_l_min
        flow_l_min = self.valve.step(_STEP_S)
        flow_l_min *= 1 + 0.004 * sin(self._flowed_s / 7) + gauss(0, 0.002)
        load = min(flow_l_min / self.master[self.product].usual_l_min, 1.3) ** 2
        # The product from the tank is a little cooler than what stood in the line.
        master_c = self.temperature_c + 0.6 * exp(-self._flowed_s / 40) + gauss(0, 0.02)
        meter_c = master_c + 0.15 + gauss(0, 0.02)
        master_kpa = 450 - 130 * load + gauss(0, 1.5)
        master_kpa += self.liquids[self.product].vapour_kpa(self.temperature_c)
        meter_kpa = master_kpa + 45 * load
        meter_hz = standard_l = 0.0
        if flow_l_min:
            self._flowed_s += _STEP_S
            if was_still:
                self._in_tank = Delivered()
            standard_l = self._pass_master(flow_l_min, master_c, master_kpa)
            meter_hz = self._pass_meter(standard_l, meter_c, meter_kpa)
        row = Signals(
            _STEP_S,
            master_hz=flow_l_min / 60 * self._setting("master_hz", "k_factor", 100),
            master_ohm=self._probe_ohm("master_ohm", master_c),
            master_ma=self._loop_ma("master_ma", master_kpa),
            meter_hz=meter_hz,
            meter_ohm=self._probe_ohm("meter_ohm", meter_c),
            meter_ma=self._loop_ma("meter_ma", meter_kpa),
            orifice_ohm=self._probe_ohm("orifice_ohm", self._orifice_c()),
            orifice_ma=10.4 + gauss(0, 0.004),
            dp_ma=4 + 8.57 * load * (1 + gauss(0, 0.004)),
        )
        at = (master_c, master_kpa) if self.absent == "master" else (meter_c, meter_kpa)
        return self._with_prover(row, standard_l, *at)

    def _with_prover(
        self, row: Signals, standard_l: float, temperature_c: float, pressure_kpa: float
    ) -> Signals:
        """It has the absent meter's conditions, and its detectors have that meter's terminal."""
        prover = self.prover
        if not (prover and self.absent):
            return row
        row = replace(row, master_hz=0.0) if self.absent == "master" else row
        if prover.is_tank:
            return row
        ctl, cpl = self.liquids[self.product].ctl_and_cpl(temperature_c, pressure_kpa)
        certified_l = standard_l / (ctl * cpl * prover.stretch(temperature_c, pressure_kpa))
        return replace(row, detectors=(f"{self.absent}_pulse", prover.step(certified_l, _STEP_S)))

    def _pass_master(self, flow_l_min: float, temperature_c: float, pressure_kpa: float) -> float:
        """Gives the true standard volume."""
        gross_l = flow_l_min / 60 * _STEP_S * self.master[self.product](flow_l_min, temperature_c)
        ctl, cpl = self.liquids[self.product].ctl_and_cpl(temperature_c, pressure_kpa)
        for total in (self.delivered, self._in_tank):
            total.add(gross_l, gross_l * ctl * cpl, temperature_c)
        return gross_l * ctl * cpl

    def _pass_meter(self, standard_l: float, temperature_c: float, pressure_kpa: float) -> float:
        """Gives the rate of its pulses."""
        if not self.meter or self.absent == "meter":
            return 0.0
        ctl, cpl = self.liquids[self.product].ctl_and_cpl(temperature_c, pressure_kpa)
        true_l = standard_l / (ctl * cpl)
        output_l = self.meter.measure(self.product, true_l, _STEP_S, (ctl, cpl), self._noise)
        return output_l / _STEP_S * float(self.meter.section["k_factor"] or 0)

    def _setting(self, column: str, key: str, default: float) -> float:
        return float(self._wired.get(column, {}).get(key) or default)

    def _probe_ohm(self, column: str, temperature_c: float) -> float:
        return platinum_ohm(temperature_c, self._setting(column, "r0_ohm", 100))

    def _loop_ma(self, column: str, pressure_kpa: float) -> float:
        low, high = self._setting(column, "low_kpa", 0), self._setting(column, "high_kpa", 1600)
        return min(max(4 + 16 * (pressure_kpa - low) / (high - low), 4.0), 20.0)

    def _orifice_c(self) -> float:
        orifice = self.settings.get("orifice")
        if self.prover and self.prover.section["rod_temperature"]:
            return self.prover.rod_c
        if orifice and orifice["range"]["temperature_c"]:
            return sum(map(float, orifice["range"]["temperature_c"])) / 2
        return 420.0 if orifice and orifice["fluid"] == "steam" else 20.0

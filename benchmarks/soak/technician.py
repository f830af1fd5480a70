"""The day's work at a sealed rig's console, and notes of all that the rig accepted."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import Any

from benchmarks.soak.rack import Deck, Rack
from benchmarks.trial_rig import REGISTER
from caudal_host.device.link import Refusal
from caudal_host.sim.virtual_rig import VirtualRig

DENSITIES_KG_M3 = {"GOA": 840.0, "GNA": 745.0}  # as in the sample rig file
FIRST_METER = "ARM-07"
_MOST_ADDED = 40
_RUN_L, _RUN_L_MIN = 100, 2000  # of a register's proving


@dataclass
class Notes:
    """`events` are kinds with their subjects. `provings` say what each record must hold."""

    accepted: Counter[str] = field(default_factory=Counter)
    refused: Counter[str] = field(default_factory=Counter)
    events: list[tuple[str, Any]] = field(default_factory=list)
    provings: list[dict[str, Any]] = field(default_factory=list)


class Technician:
    def __init__(self, rig: VirtualRig, rack: Rack, random: Random) -> None:
        self.notes = Notes()
        self._rig, self._rack, self._random = rig, rack, random
        self._selected = {"product": "GOA", "meter": FIRST_METER}
        self._densities = dict(DENSITIES_KG_M3)
        self._meters = [FIRST_METER]
        self._register_l = 1000.0
        self._deck = Deck()
        self._jobs: dict[str, Callable[[], object]] = {
            "density": self._set_density,
            "product": lambda: self.select("product", random.choice(list(DENSITIES_KG_M3))),
            "meter": lambda: self.select("meter", random.choice(self._meters)),
            "new meter": self._add_meter,
            "detail": self._set_detail,
            "addition": self._add_to_record,
            "withdrawal": self._withdraw,
            "batch": lambda: self._ask("reset_batch", ("batch_reset", None)),
            "as found and as left": self._prove_and_adjust,
            "proving among faults": self._start_long_proving,
            "register": self._prove_register,
        }

    def work(self) -> None:
        """The next job, or what a proving that is under way needs."""
        progress = self._under_way()
        if not progress:
            self._jobs[self._deck.deal(self._jobs, self._random)]()
        elif progress["runs"]:
            self._void_run()
        else:
            self.abort()

    def abort(self) -> None:
        if self._under_way():
            self._ask("abort", None)
            self._await_end()

    def select(self, key: str, name: str) -> None:
        event = ("selected", name) if name != self._selected[key] else None
        if self._ask(f"select_{key}", event, name):
            self._selected[key] = name

    def _ask(self, command: str, event: tuple[str, Any] | None, *arguments: Any) -> bool:
        try:
            self._rig.link.call(command, *arguments)
        except Refusal:
            self.notes.refused[command] += 1
            return False
        self.notes.accepted[command] += 1
        self.notes.events += [event] if event else []
        return True

    def _under_way(self) -> Any:
        progress = self._rig.link.call("progress")
        return progress if progress and progress["state"] != "done" else None

    def _await_end(self, most_s: int = 60) -> bool:
        for _ in range(most_s):
            if not self._under_way():
                return True
            self._rig.run(1)
        return False

    def _text(self) -> str:
        return f"Nuñez {self.notes.accepted.total()}"

    def _set_density(self) -> None:
        """At the base temperature, so that it needs no correction."""
        product = self._selected["product"]
        density = f"{DENSITIES_KG_M3[product] + self._random.uniform(-5, 5):.1f}"
        if self._ask("set_density", ("density", density), density, "15", "digital"):
            self._densities[product] = float(density)

    def _add_meter(self) -> None:
        serial = f"NEW-{self.notes.accepted['add_meter'] % _MOST_ADDED}"
        if self._ask("add_meter", ("meter_added", serial), serial, "raw", "10"):
            self._meters.append(serial)
            self.select("meter", serial)

    def _set_detail(self) -> None:
        key, text = self._random.choice(("witness", "seals_on", "remarks")), self._text()
        self._ask("set_detail", ("detail", text), key, text)

    def _add_to_record(self) -> None:
        text = self._text()
        self._ask("set_detail", ("addition", text), "remarks", text, len(self.notes.provings))

    def _withdraw(self) -> None:
        number = len(self.notes.provings)
        self._ask("withdraw", ("withdrawn", str(number)), number, "air in the line")

    def _void_run(self) -> None:
        if self._ask("void_run", ("run_amended", "voided"), "a pump tripped"):
            self.notes.provings[-1]["amendments"].append("voided")

    def _prove(self, runs: int, volume_l: int, adjusted: str | None = None) -> bool:
        if not self._ask("prove", ("proving_started", adjusted), runs, volume_l, 1, None, adjusted):
            return False
        self.notes.accepted["as left"] += bool(adjusted)
        density_kg_m3 = self._densities[self._selected["product"]]
        plan = {"density_kg_m3": density_kg_m3, "adjusted": adjusted}
        self.notes.provings.append({**self._selected, **plan, "amendments": []})
        return True

    def _start_long_proving(self) -> None:
        self._rack.pump(self._rack.flow_l_min or _RUN_L_MIN)
        self._prove(5, 500)

    def _prove_and_adjust(self) -> None:
        self._rack.pump(_RUN_L_MIN)
        if self._prove(3, _RUN_L) and self._await_end(20):
            self._prove(3, 4 * _RUN_L, "factor")

    def _prove_register(self) -> None:
        """The first end is misread and corrected, and that run is then voided."""
        meter, flow_l_min = self._selected["meter"], self._rack.flow_l_min
        self._rack.couple(has_pulses=False)
        self.select("meter", REGISTER)
        if self._prove(3, _RUN_L):
            amendments = self.notes.provings[-1]["amendments"]
            for _ in range(20):
                self._rig.run(1)
                if not (progress := self._under_way()):
                    break
                if progress["state"] == "start_flow":
                    self._deliver()
                elif progress["asks"] == "end_l" and not amendments:
                    self._misread()
                elif progress["asks"]:
                    self._ask("enter", None, f"{self._register_l:.2f}")
            self.abort()
        self.select("meter", meter)
        self._rack.couple(has_pulses=True)
        self._rack.pump(flow_l_min)

    def _deliver(self) -> None:
        bench = self._rig.bench
        before = bench.rises("master_pulse")[0]
        self._rack.pump(_RUN_L_MIN)
        self._rig.run(1.02 * 60 * _RUN_L / _RUN_L_MIN)
        self._rack.pump(0)
        self._register_l += (bench.rises("master_pulse")[0] - before) / 100
        self._rig.run(1.5)

    def _misread(self) -> None:
        self._ask("enter", None, f"{self._register_l + 0.3:.2f}")
        if self._ask("correct", ("run_amended", "corrected"), f"{self._register_l:.2f}"):
            self.notes.provings[-1]["amendments"].append("corrected")
            self._void_run()

"""Runs into the rig file's tank. The operator enters only what its scale and thermometers show."""

from caudal.metrology.decimals import PARTS, scaled
from caudal.metrology.prover import TANK_THERMOMETERS, complete, tank_pl
from caudal.proving.run import Run
from caudal.proving.standing import Standing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.liquid_stream import LiquidStream

    Table = dict[str, Any]


class Filling(Run):
    def __init__(self, setup: "Table", tested: "LiquidStream") -> None:
        super().__init__(tested, tested, None)
        self._setup = setup

    def raw_data(self) -> "Table":
        data = super().raw_data()
        data["master_correction"] = data["meter_pulses"] = data["start_l"] = None
        if self._setup["meter"]:
            data["master_pulses"], data["meter_pulses"] = None, self.master_pulses
        if "scale" in self.entered and not self.void:
            data["at_prover"] = dict(self.entered)
            complete(self._setup, data)
        return data


class Tank(Standing):
    def __init__(self, setup: "Table", tested: "LiquidStream") -> None:
        super().__init__(setup, tested, tested)
        self.wanted = ("scale",) + TANK_THERMOMETERS[: setup["prover"]["thermometers"]]
        meter = setup["meter"]
        if meter and meter["factors"] and not meter["factor_applied"]:
            # The tank is full at fewer raw pulses than K gives for it, or at more.
            self._volume_pl = self._volume_pl * PARTS // scaled(meter["factors"][0][1], 12)

    def with_reading(self, run: "Table", key: str, reading: str) -> "Table":
        """ValueError for a level that the tank cannot have."""
        prover = self._setup["prover"]
        nominal_pl = scaled(prover["volume_l"], 12)
        if key == "scale" and 2 * abs(tank_pl(prover, reading) - nominal_pl) > nominal_pl:
            raise ValueError("%s is not on the tank's scale" % reading)
        run = dict(run, at_prover=dict(run.get("at_prover") or {}))
        run["at_prover"][key] = reading
        complete(self._setup, run)
        return run

    def _new_run(self) -> Run:
        return Filling(self._setup, self._master)

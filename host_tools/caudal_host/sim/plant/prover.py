"""A prover as it truly is: steel that stretches, and a displacer that works two switches."""

import random
from typing import Any

from caudal_host.sim.signals import Levels

Table = dict[str, Any]

_RUN_UP_SHARE = 0.3  # of a pass, from the launch to the first detector
_LOPSIDED = 0.0006  # a bidirectional prover's forward pass is this much over half of the round trip
_PRESSED_S = 0.03
_LONGEST_BOUNCE_S = 0.0004
_RETURN_S = (1.0, 1.6)  # after its pass, when a piston goes back by each detector
_LAYERS_C = {1: (0.0,), 2: (0.1, -0.1), 3: (0.1, 0.0, -0.1)}  # a tank is warmer at the top


class Prover:
    """Just as a rig file's [prover] says."""

    def __init__(self, section: Table, noise: random.Random) -> None:
        self.section = section
        self.rod_c = 30.0
        self.misses = 0  # a fault: so many of the next signals do not come
        self._noise = noise
        self._ahead_l: list[float] = []  # from the displacer to each detector that is still to come
        self._is_forward = False
        self._changes: list[tuple[float, bool]] = []  # in how many seconds, and whether pressed
        self._is_pressed = False

    @property
    def is_tank(self) -> bool:
        return bool(self.section["kind"] == "tank")

    def stretch(self, temperature_c: float, pressure_kpa: float) -> float:
        """What it holds now, over what it held when it was certified."""
        keys = "reference_c cubic_per_c area_per_c rod_per_c diameter_mm wall_mm modulus_kpa"
        reference_c, cubic, area, rod, diameter, wall, modulus = (
            float(self.section[key] or 0) for key in keys.split()
        )
        growth = 1 + (area or cubic) * (temperature_c - reference_c)
        growth *= 1 + rod * (self.rod_c - reference_c)
        return growth * (1 + pressure_kpa * diameter / (modulus * wall)) if wall else growth

    def read_tank(self, volume_l: float, temperature_c: float) -> dict[str, str]:
        """What its scale and thermometers show, by the names that the rig asks for."""
        certified_l, mark = volume_l / self.stretch(temperature_c, 0), self.section["scale_mark"]
        over_mark_l = certified_l - float(self.section["volume_l"]) if mark else certified_l
        scale = float(mark or 0) + over_mark_l / float(self.section["scale_l"])
        layers = enumerate(_LAYERS_C[self.section["thermometers"]], 1)
        return {"scale": f"{scale:.3f}"} | {
            f"tank_{number}_c": f"{temperature_c + layer_c:.2f}" for number, layer_c in layers
        }

    def launch(self) -> None:
        """It does nothing while the displacer is on its way."""
        if self._ahead_l:
            return
        pass_l = float(self.section["volume_l"])
        if self.section["kind"] == "bidirectional":
            self._is_forward = not self._is_forward
            pass_l *= 0.5 + (_LOPSIDED if self._is_forward else -_LOPSIDED) / 2
        self._ahead_l = [_RUN_UP_SHARE * pass_l, (1 + _RUN_UP_SHARE) * pass_l]

    def press(self, after_s: float = 0.0) -> None:
        """A detector closes and opens again, and bounces both times."""
        if self.misses:
            self.misses -= 1
            return
        for first_s, is_pressed in (after_s, True), (after_s + _PRESSED_S, False):
            at_s = first_s
            for flip in range(1 + 2 * self._noise.randrange(4)):
                self._changes.append((at_s, is_pressed != flip % 2))
                at_s += self._noise.uniform(0.1, 1) * _LONGEST_BOUNCE_S
        self._changes.sort()

    def step(self, certified_l: float, seconds: float) -> Levels:
        """Move the displacer by this much of the certified volume. Gives the pin's levels."""
        while self._ahead_l and self._ahead_l[0] < certified_l:
            at_s = seconds * self._ahead_l.pop(0) / certified_l
            self.press(at_s)
            if self.section["kind"] == "small-volume" and not self._ahead_l:
                for later_s in _RETURN_S:
                    self.press(at_s + later_s)
        self._ahead_l = [ahead_l - certified_l for ahead_l in self._ahead_l]
        due = [(0.0, self._is_pressed), *(each for each in self._changes if each[0] < seconds)]
        self._changes = [(at_s - seconds, each) for at_s, each in self._changes if at_s >= seconds]
        self._is_pressed = due[-1][1]
        # The optocoupler pulls the pin low while a contact is closed.
        return tuple((at_s, each == bool(self.section["normally_closed"])) for at_s, each in due)

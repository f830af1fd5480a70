"""The rack as `caudal sim` shows it, and the keys that work its valve and its preset."""

import sys
from collections.abc import Callable

from caudal_host.sim.plant.meters import Curve, RackMeter
from caudal_host.sim.plant.terminal import VirtualTerminal
from caudal_host.words.errors import InputError
from caudal_host.words.messages import later, shown, tr
from caudal_host.words.proving_text import reading_unit
from caudal_host.words.typed import typed_number
from caudal_host.words.units import Units

_LEGEND = later("v valve · + - flow · r follow the rig · k key in factors · a adjust the meter")
_HOW_TO_TYPE = later("1.0012, or 600=1.0032 2400=1.0003, or nothing for those proposed")
_FLOW_STEP = 1.15  # over twice the usual flow band, so one press makes another flow
_FLOW_SHARES = (0.02, 2)  # of the usual flow: as far as the keys go
_ESCAPE, _BACKSPACES, _ENTERS = "\x1b", "\x08\x7f", "\r\n"


class RackControls:
    def __init__(self, terminal: VirtualTerminal) -> None:
        self._terminal, self._line = terminal, terminal.line
        self._typed: str | None = None  # factors on their way to the preset
        self._note = ""

    def take(self, key: str) -> bool:
        """Whether the key was for the rack."""
        if self._terminal.plays_rows or (self._typed is None and key not in "v+-rkal"):
            return False
        self._note = ""
        try:
            if self._typed is not None:
                self._type(self._typed, key)
            elif key == "k":
                self._meter()
                self._typed = ""
            elif key == "a":
                self._terminal.adjust_by_last_error()
                self._note = tr("The meter is adjusted. Prove it again, as left.")
            elif key == "l":
                self._launch()
            elif key == "r":
                self._terminal.follows_rig = True
            else:
                self._work_valve(key)
        except InputError as error:
            self._note = str(error)
        return True

    def lines(self) -> list[str]:
        if self._terminal.plays_rows:
            return []
        line, meter = self._line, self._line.meter
        units = Units.for_terminal(line.settings["rig"])
        worked = tr("follows the rig") if self._terminal.follows_rig else tr("by hand")
        valve = tr(
            "Valve ({worked}): {flow} of {product}",
            worked=worked,
            flow=units.amount(line.valve.flow_l_min, "L/min", 0),
            product=line.product,
        )
        (density, sample_c), (volume_l, tank_c) = line.read_sample(), line.read_tank()
        sample = tr(
            "Sample: {density} at {temperature}",
            density=units.amount(density, "kg/m³", 1),
            temperature=_read(sample_c, "°C", units),
        )
        tank = tr(
            "Tank: {volume} at {temperature}, {pressure}",
            volume=_read(volume_l, "L", units),
            temperature=_read(tank_c, "°C", units),
            pressure=_read("0", "kPa", units),
        )
        lines = [valve, f"{tank} · {sample}"]
        if line.prover and line.prover.is_tank:
            scale, *thermometers = line.read_prover().values()
            tank = tr(
                "Tank's scale: {scale}, at {temperatures}",
                scale=shown(scale),
                temperatures=units.with_symbol(
                    " / ".join(units.typed(each, "°C") for each in thermometers), "°C"
                ),
            )
            lines[1] = f"{tank} · {sample}"
        elif line.prover:
            lines += [tr("Prover {serial} · l launches it", serial=line.prover.section["serial"])]
        if meter:
            factors = _as_typed(meter.preset[line.product], units)
            lines += [
                tr(
                    "{serial} register: {reading} · Preset: {factors}",
                    serial=meter.serial,
                    reading=_read(meter.read_register(), "L", units),
                    factors=factors,
                )
            ]
        if self._typed is not None:
            return [
                *lines,
                tr("Type {how}.", how=tr(_HOW_TO_TYPE)),
                tr("Factors (Esc cancels): {typed}", typed=self._typed),
            ]
        return [*lines, tr(_LEGEND), self._note]

    def _meter(self) -> RackMeter:
        if not self._line.meter:
            raise InputError(tr("The rig file has no [meter]."))
        return self._line.meter

    def _launch(self) -> None:
        prover = self._line.prover
        if not (prover and self._line.absent) or prover.is_tank:
            raise InputError(tr("No proving under way has a displacer to launch."))
        prover.launch()

    def _work_valve(self, key: str) -> None:
        self._terminal.follows_rig = False
        valve, usual_l_min = self._line.valve, self._line.flow_range_l_min()[1]
        flow_l_min = valve.set_l_min or usual_l_min
        if key != "v":
            least, most = (share * usual_l_min for share in _FLOW_SHARES)
            flow_l_min *= _FLOW_STEP if key == "+" else 1 / _FLOW_STEP
            valve.set_l_min = min(max(flow_l_min, least), most)
        elif valve.remaining_l:
            valve.shut()
        else:
            valve.open(flow_l_min)

    def _type(self, typed: str, key: str) -> None:
        if key in _BACKSPACES:
            self._typed = typed[:-1]
        elif key not in _ESCAPE + _ENTERS:
            self._typed = typed + key if key.isprintable() else typed
        else:
            self._typed = None
            if key in _ENTERS:
                self._key_in(typed.strip())

    def _key_in(self, typed: str) -> None:
        if typed:
            per_l_min = float(Units.for_terminal(self._line.settings["rig"]).value(1, "L/min"))
            points = [(flow / per_l_min, factor) for flow, factor in _points(typed)]
            self._meter().key_in(self._line.product, points)
        else:
            self._terminal.key_in_proposed()
        self._note = tr("The factors are keyed in. Prove the meter again, as left.")


def _points(typed: str) -> list[tuple[float, float]]:
    """A factor's comma can only be a decimal mark."""
    pairs = [word.rpartition("=") for word in typed.split()]
    try:
        points = {
            typed_number(flow or "0"): float(factor.replace(",", ".")) for flow, _, factor in pairs
        }
    except (ValueError, InputError):
        points = {}
    is_sane = all(0 <= flow < 1e6 and 0.8 <= factor <= 1.2 for flow, factor in points.items())
    if len(points) != len(pairs) or not is_sane:
        raise InputError(
            tr("'{typed}' was not keyed in. Give each flow one factor, of 0.8 to 1.2.", typed=typed)
        )
    return list(points.items())


def _read(figure: str, stored: str, units: Units) -> str:
    return units.with_symbol(units.typed(figure, stored), stored)


def _as_typed(curve: Curve, units: Units) -> str:
    if len(curve.points) == 1:
        return shown(curve(0), ".4f")
    return " ".join(
        f"{units.fixed(flow, 'L/min', 0)}={shown(factor, '.4f')}" for flow, factor in curve.points
    )


def reading_announcer(terminal: VirtualTerminal) -> Callable[[], bool]:
    """With no screen: a function to call often, which prints each reading that the rig asks for."""
    announced = ""

    def announce() -> bool:
        nonlocal announced
        asks = not terminal.plays_rows and terminal.progress and terminal.progress.get("asks")
        text = ""
        if asks:
            units, stored = Units.for_terminal(terminal.line.settings["rig"]), reading_unit(asks)
            reading: str = shown(terminal.reading())
            if stored and units.us_volume:
                reading = _read(terminal.reading(), stored, units)
            text = tr("Reading for {asks}: {reading}", asks=asks, reading=reading)
        if text and text != announced:
            print(text, file=sys.stderr, flush=True)
        announced = text
        return True

    return announce

"""A virtual rig coupled to a loading rack, in virtual time.

    with VirtualRig() as rig:
        terminal = VirtualTerminal(rig, rig_file.settings)
        terminal.start(rig_file, sealed=True)
        terminal.line.meters["ARM-07"].set_error(0.4)
        rig.link.call("prove", 3, 500, 2)
        result = terminal.attend()

The rack learns what the rig wants from the console commands that a sealed rig answers.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from caudal_host.device.link import Link, Refusal
from caudal_host.files.rig_file import RigFile
from caudal_host.sim.plant.line import Line
from caudal_host.sim.plant.loader import Loader, Progress, is_under_way
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig, added_meters, stored_settings
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_LONGEST_PROVING_S = 4 * 3600
_ABSENT = {"prover": "meter", "direct": "master", "direct_tank": "master"}  # by a proving's method
_UNITS = {"l": " L", "c": " C", "kpa": " kPa"}  # by how a reading's name ends


class VirtualTerminal:
    """`settings`, a rig file's, says what stands at the rack until the rig is given another."""

    def __init__(self, rig: VirtualRig, settings: dict[str, Any], seed: int = 1) -> None:
        self.rig = rig
        self.line = Line(settings, seed)
        self.loader = Loader(self.line)
        self.follows_rig = True  # or the valve is left to `line.valve`'s caller
        self.plays_rows = False  # recorded signals, in place of the rack's
        self.progress: Progress | None = None  # as last seen
        self._configuration: str | None = None
        self._quiet_s = 0.0

    def start(
        self, rig_file: RigFile | None, sealed: bool = False, rows: Sequence[Signals] = ()
    ) -> None:
        """Wire the rig and give it its file, with the valve shut. `rows` replace the rack's."""
        rig = self.rig
        rig.set_up(rig_file, rows[0] if rows else self.line.next_row(), self.line.settings)
        if rig_file:
            self._configuration = rig_file.checksum
        self.couple()
        if sealed:
            rig.seal()
        if rows:
            self.plays_rows, self.follows_rig = True, False
            rig.start(rows)
        else:
            rig.bench.play(iter(self.line.next_row, None), rig.bench.now_ns)

    def couple(self, link: Link | None = None) -> None:
        """Follow what was pushed to the rig, and the product and meter that are selected on it."""
        link = link or self.rig.link
        status = link.call("status")
        if status["rig"]["configuration"] not in (None, self._configuration):
            with suppress(InputError):  # a damaged one changes nothing at the rack
                settings = stored_settings(link)
                self.line.refit(settings)
                self.rig.bench.fit_parts(settings)
            self._configuration = status["rig"]["configuration"]
        self.line.select(status["product"], status["meter_serial"])
        if self.line.serial and (not self.line.meter or "added" in self.line.meter.section):
            for serial, section in added_meters(link).items():
                meter = self.line.meters.get(serial)
                if not meter or ("added" in meter.section and meter.section != section):
                    self.line.add_meter(serial, section)

    def look(self, link: Link | None = None) -> Progress | None:
        """Ask the rig for its progress once, and set the valve by it."""
        link = link or self.rig.link
        before = self.progress
        progress: Progress | None = link.call("progress")
        self.progress = progress
        if is_under_way(self.progress) and _subject(self.progress) != _subject(before):
            self.couple(link)
        self.line.absent = (
            _ABSENT.get(progress["method"]) if progress and is_under_way(progress) else None
        )
        self._quiet_s = self.loader.follow(self.progress) if self.follows_rig else 1.0
        return progress

    def run_until(
        self, wanted: Callable[[Progress], bool] | None = None, most_s: float = _LONGEST_PROVING_S
    ) -> Progress:
        """Work the valve until the proving ends, asks for a reading, or is as `wanted`.

        It looks at the rig about once a run, which spares the Pico; with `wanted`, every second.
        """
        end_ns = self.rig.bench.now_ns + most_s * 1e9
        while True:
            progress = self.look()
            if progress is None:
                raise ValueError("no proving was started")
            if progress["state"] == "done" or progress["asks"] or (wanted and wanted(progress)):
                return progress
            if self.rig.bench.now_ns > end_ns:
                raise TimeoutError(f"after {most_s:g} s, the proving is at {progress}")
            self.rig.run(min(self._quiet_s, 1.0 if wanted else most_s))

    def attend(self, enter: Callable[[str], object] | None = None) -> Progress:
        """See a proving to its end. Each reading goes to `enter`, or else to the console."""
        while (progress := self.run_until())["state"] != "done":
            (enter or self._enter_at_console)(self.reading())
            self.rig.run(0.2)
        return progress

    def reading(self) -> str:
        """The true answer to what the rig asked for when it was last looked at."""
        if not (self.progress and self.progress.get("asks")):
            raise ValueError("the rig asks for no reading")
        if self.progress["method"] == "register" and self.line.meter:
            return self.line.meter.read_register()
        volume_l, temperature_c = self.line.read_tank()
        answers = {"empty_l": "0", "end_l": volume_l, "meter_c": temperature_c, "meter_kpa": "0"}
        return (answers | self.line.read_prover())[self.progress["asks"]]

    def key_in_proposed(self) -> None:
        """Put the factors that the last proving proposed into its meter's preset."""
        result = self._last_result()
        if not result["proposal"]:
            raise InputError(tr("The last proving proposed no factors."))
        self.line.meters[result["meter"]].key_in(result["product"], result["proposal"])

    def adjust_by_last_error(self) -> None:
        """Turn the meter's calibrator to take out the error that the last proving found."""
        result = self._last_result()
        self.line.meters[result["meter"]].adjust(100 / (1 + result["error_pct"] / 100) - 100)

    def _enter_at_console(self, reading: str) -> None:
        asks = self.progress["asks"] if self.progress else ""
        reading += "" if asks == "empty_l" else _UNITS.get(asks.rpartition("_")[2], "")
        try:
            self.rig.link.call("enter", reading)
        except Refusal:  # the rig questions a far reading once, and this one is true
            self.rig.link.call("enter", reading)

    def _last_result(self) -> Progress:
        result = self.progress
        if not result or result.get("factor") is None or result["method"] in ("tank", "prover"):
            raise InputError(tr("Prove the meter first."))
        return result


def _subject(progress: Progress | None) -> tuple[str, str] | None:
    """The selection cannot change while a proving is under way."""
    return (progress["meter"], progress["product"]) if progress and is_under_way(progress) else None

"""The cycle, and the one place where drivers, metrology, storage, panel and links meet."""

import gc
from time import ticks_us

from micropython import const

import caudal
from caudal import overlay
from caudal.alarms import Alarms
from caudal.housekeeping import Housekeeping
from caudal.measuring.pulses import PulseInput
from caudal.scheduler import TASKS, Scheduler
from caudal.storage.archive import Archive
from caudal.storage.memory import Memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.hardware import Hardware
    from caudal.measuring.streams import Streams
    from caudal.storage.configuration import Configuration

_FOR_CONFIGURING = ("configuring", "measuring.assembly")
_FAULT_CYCLES = const(100)


class Computer:
    def __init__(self, hardware: "Hardware") -> None:
        self.hardware = hardware
        self.time: "str | None" = None
        self.firmware_checksum: "str | None" = None
        self.configuration: "Configuration | None" = None
        self.streams: "Streams | None" = None
        self.product: "str | None" = None
        self.meter: "str | None" = None
        self.scheduler = Scheduler(self._cycle, hardware.leave_mark, self._on_fault)
        self.inputs = {name: PulseInput(hardware.counters[name]) for name in ("master", "meter")}
        self.unconfigured_alarms = ("no_configuration",)
        self._fault = ""
        self._fault_cycles = 0

        self.memory = Memory(hardware.fram)
        self.archive = Archive(self.memory, lambda: self.time)
        self.alarms = Alarms(self.archive.note)
        self._housekeeping = Housekeeping(self)
        self._log_power_up()
        overlay.load("configuring").restore(self)
        overlay.forget("drivers.pio_program", *_FOR_CONFIGURING)
        self._start_interfaces()
        self._watchdog = hardware.start_watchdog()

    def run(self) -> None:
        gc.collect()
        self.scheduler.due_us = ticks_us()
        while True:
            self.scheduler.step()

    def configure(self) -> str:
        """Apply the staged configuration whole, and give its checksum; or change nothing."""
        try:
            checksum: str = overlay.load("configuring").apply_staged(self)
        finally:
            overlay.forget(*_FOR_CONFIGURING)
        return checksum

    def select(self, product: "str | None", meter: "str | None") -> None:
        if self.streams:
            self.streams.select(product, meter)
        self.product, self.meter = product, meter

    def is_sealed(self) -> bool:
        """A change is logged before anything can act on it."""
        sealed, notes = self.hardware.is_sealed(), self.memory.notes
        if sealed != bool(notes.get("sealed")):
            self.archive.log(("sealed" if sealed else "unsealed", {}))
            notes["sealed"] = sealed
            self.memory.save_notes(copy=True)
        return sealed

    def _cycle(self, now_us: int) -> None:
        raised = self.archive.alarms + self._housekeeping.alarms + self.panel.alarms
        if self.streams:
            for stream in self.streams.all:
                stream.update(now_us)
                raised += stream.alarms
        else:
            self._count_unconfigured(now_us)
            raised += self.unconfigured_alarms
        self.memory.save_totals()
        if self.prover.session:
            self.prover.session.cycle(now_us)
        if self._fault_cycles:
            self._fault_cycles -= 1
            raised += ("software_fault",)
        self.alarms.update(raised)
        self._watchdog.feed()

    def _count_unconfigured(self, now_us: int) -> None:
        """With no K there is no volume, but the pulses are still kept."""
        for name, pulse_input in self.inputs.items():
            pulses = pulse_input.take(now_us)
            if pulses:
                for group in (name, name + "_under_alarm"):
                    self.memory.totals.groups[group].add((pulses, 0, 0, 0, 0))

    def _on_fault(self, task: str, error: Exception) -> None:
        fault = ("%s: %r" % (task, error))[:120]
        if fault != self._fault or not self._fault_cycles:
            self.archive.note("software_fault", {"error": fault})
        self._fault, self._fault_cycles = fault, _FAULT_CYCLES

    def _log_power_up(self) -> None:
        hardware = self.hardware
        details: "dict[str, Any]" = {"version": caudal.__version__, "cause": "power"}
        if hardware.reset_by_watchdog:
            stuck = 0 < hardware.mark_before_reset <= len(TASKS)
            details["cause"] = "watchdog" if stuck else "reset"
            if stuck:
                details["task"] = TASKS[hardware.mark_before_reset - 1]
        self.archive.note("power_up", details)

    def _start_interfaces(self) -> None:
        # Imported only now: checking the configuration needed the heap that they will take.
        from caudal.link.commands import Commands
        from caudal.link.console import Console
        from caudal.operations import Operations
        from caudal.panel.panel import Panel
        from caudal.proving.prover import Prover

        self.prover = Prover(self)
        self.operations = Operations(self)
        self.panel = Panel(self)
        console = Console(self.hardware.console, Commands(self), self.is_sealed, self.scheduler)
        self.scheduler.add("proving", self.prover.run, overlay.LOAD_US)
        self.scheduler.add("console", console.run, 5000)
        self.scheduler.add("buttons", self.panel.watch_buttons, 1000)
        self.restart_interfaces()

    def restart_interfaces(self) -> None:
        """Those that depend on the configuration."""
        self.scheduler.remove("display")
        self.scheduler.add("display", self.panel.refresh, 15_000)
        self.scheduler.remove("modbus")
        if self.configuration and self.configuration.modbus["enabled"]:
            from caudal.link.modbus import serve

            self.scheduler.add("modbus", lambda: serve(self), 1000)

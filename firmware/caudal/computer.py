"""The cycle, and the one place where drivers, metrology, storage, panel and links meet."""

import gc
from time import ticks_us

from micropython import const

from caudal import overlay
from caudal.alarms import Alarms
from caudal.housekeeping import Housekeeping
from caudal.measuring.pulses import PulseInput
from caudal.scheduler import Scheduler
from caudal.storage.archive import Archive
from caudal.storage.memory import Memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.hardware import Hardware
    from caudal.measuring.streams import Streams
    from caudal.operations import Operations
    from caudal.panel.panel import Panel
    from caudal.proving.prover import Prover
    from caudal.storage.configuration import Configuration

_FOR_CONFIGURING = ("configuring", "measuring.assembly")
_FAULT_CYCLES = const(100)


class Computer:
    prover: "Prover"
    operations: "Operations"
    panel: "Panel"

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
        self.ran_other_code = False
        self._fault = ""
        self._fault_cycles = 0

        self.memory = Memory(hardware.fram)
        self.archive = Archive(self.memory, lambda: self.time)
        self.alarms = Alarms(self.archive.note)
        self._housekeeping = Housekeeping(self)
        starting = overlay.load("starting")
        starting.log_power_up(self)
        overlay.load("configuring").restore(self)
        overlay.forget("drivers.pio_program", *_FOR_CONFIGURING)
        starting.start_interfaces(self)
        starting.forget_constructors(self)
        overlay.forget("starting")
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
            overlay.forget("metrology.api2004")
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

    def restart_interfaces(self) -> None:
        """Those that depend on the configuration."""
        self.scheduler.remove("display")
        self.scheduler.add("display", self.panel.refresh, 15_000)
        self.scheduler.remove("modbus")
        if self.configuration and self.configuration.modbus["enabled"]:
            from caudal.link.modbus import serve

            self.scheduler.add("modbus", lambda: serve(self), 1000)

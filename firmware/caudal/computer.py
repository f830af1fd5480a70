"""Builds the parts, hands each what it needs, and runs the cycle."""

from time import ticks_us

import caudal
from caudal import housekeeping
from caudal.alarms import Alarms
from caudal.clock import Clock
from caudal.drivers.counter import Counter
from caudal.faults import Faults
from caudal.identity import Identity
from caudal.loading import Job, collect_often
from caudal.measuring import liquid_stream, sensors  # noqa: F401  (every configuration shares them)
from caudal.measuring.metering import Metering
from caudal.scheduler import LONG_STEP_US, TASKS, Scheduler
from caudal.state import State
from caudal.storage import configuration  # noqa: F401  (or each push would load a second copy)
from caudal.storage.archive import Archive
from caudal.storage.memory import Memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.hardware import Hardware
    from caudal.panel.panel import Panel


class Computer:
    def __init__(self, hardware: "Hardware") -> None:
        self._hardware = hardware
        self._panel: "Panel | None" = None
        state = self.state = State()
        state.is_sealed = hardware.is_sealed
        state.identity = Identity(hardware.name, hardware.unique_id)
        clock = state.clock = Clock(hardware.clock)
        memory = state.memory = Memory(hardware.fram)
        archive = state.archive = Archive(memory, lambda: clock.time)
        state.metering = Metering(hardware.counters, memory.totals.groups)
        state.alarms = Alarms(archive.note)
        self._faults = Faults(archive.note)
        state.scheduler = Scheduler(self._cycle, hardware.leave_mark, self._faults.report)
        with Job():
            from caudal.storage.recovery import restore
            from caudal.storage.reopening import reopen

            restore(memory)
            reopen(archive)
        archive.note("power_up", _cause_of_start(hardware))
        with Job():
            from caudal.configuring.staging import Staging

            Staging(state, hardware).restore()
        self._start_tasks()
        self._watchdog = hardware.start_watchdog()

    def run(self) -> None:
        scheduler = self.state.scheduler
        collect_often(False)
        scheduler.start(ticks_us())
        while True:
            scheduler.step()

    def _cycle(self, now_us: int) -> None:
        # Few locals: a frame of over 11 words comes from the heap, which here takes 0.3 ms.
        raised = self._standing_alarms()
        if self.state.metering.streams:
            for stream in self.state.metering.streams.all:
                stream.update(now_us)
                raised += stream.alarms
        else:
            self.state.metering.count_unconfigured(now_us)
            raised += (self.state.metering.why_unconfigured,)
        self.state.memory.save_totals()
        if self.state.provings.session:
            self.state.provings.session.cycle(now_us)
        self.state.alarms.update(raised)
        self._watchdog.feed()

    def _standing_alarms(self) -> "tuple[str, ...]":
        """Those that do not come from measuring."""
        state = self.state
        raised = state.archive.alarms + state.memory.alarms() + self._seal.alarms()
        raised += self._faults.alarms() + (self._panel.alarms if self._panel else ())
        return raised if state.clock.time else raised + ("clock_fault",)

    def _start_tasks(self) -> None:
        # Imported only now: checking the configuration needed the heap that these will take.
        from caudal.link.console import Console
        from caudal.link.interpreter import Interpreter
        from caudal.link.output import Output
        from caudal.operations.operations import Operations
        from caudal.operations.seal import Seal
        from caudal.proving.provings import Provings

        state, hardware = self.state, self._hardware
        archive, scheduler, add = state.archive, state.scheduler, state.scheduler.add
        state.provings = Provings(state.metering, archive, state.identity, scheduler)
        state.provings.resume()
        seal = self._seal = Seal(hardware.is_sealed, archive)
        operations = self._operations = Operations(state, seal, self._configure)
        output = Output(hardware.console)
        console = Console(hardware.console, output, Interpreter(state, operations, output))

        add("proving", state.provings.run, LONG_STEP_US)
        add("storage", state.clock.run, 5000)
        chores = archive, seal, scheduler, self._free_bus, state.metering.erase_loses_pulses
        add("storage", lambda: housekeeping.keep_storage(*chores), 40_000)
        add("console", console.run, 5000)
        add("firmware", lambda: state.identity.check_firmware(archive, scheduler), 15_000)
        tended = [
            each for each in hardware.counters.values() if type(each).poll is not Counter.poll
        ]
        if tended:
            add("counters", lambda: housekeeping.poll_counters(tended), 500)
        self._restart_configured_tasks()

    def _free_bus(self) -> None:
        self._hardware.i2c("memory")

    def _display_bus(self) -> "Any":
        return self._hardware.i2c("display")

    def _configure(self) -> str:
        """Apply the staged configuration whole, and give its checksum; or change nothing."""
        metering = self.state.metering
        streams = metering.streams
        collect_often(True)
        try:
            with Job():
                from caudal.configuring.staging import Staging

                checksum = Staging(self.state, self._hardware).apply_staged()
            if metering.streams is not streams:
                self._restart_configured_tasks()
        finally:
            collect_often(False)
        return checksum

    def _restart_configured_tasks(self) -> None:
        state, scheduler = self.state, self.state.scheduler
        for name in ("sensors", "display", "modbus"):
            scheduler.remove(name)
        self._hardware.rs485_direction(0)  # a reply may have been under way
        streams = state.metering.streams
        if not (self._panel or (streams and streams.configuration.rig["display"] == "none")):
            from caudal.panel.panel import Panel

            self._panel = Panel(state, self._operations, self._hardware.buttons, self._display_bus)
            scheduler.add("buttons", self._panel.watch_buttons, 1000)
        if self._panel:
            scheduler.add("display", self._panel.refresh, 15_000)
        for task in streams.tasks if streams else ():
            scheduler.add("sensors", task, 2000)
        if streams and streams.configuration.modbus["enabled"]:
            from caudal.link.modbus import serve

            scheduler.add("modbus", lambda: serve(state, self._operations, self._hardware), 1000)


def _cause_of_start(hardware: "Hardware") -> "dict[str, Any]":
    details = {"version": caudal.__version__, "cause": "power"}
    if hardware.reset_by_watchdog:
        stuck = 0 < hardware.mark_before_reset <= len(TASKS)
        details["cause"] = "watchdog" if stuck else "reset"
        if stuck:
            details["task"] = TASKS[hardware.mark_before_reset - 1]
    return details

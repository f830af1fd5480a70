"""The steps of power-up that happen only once. An overlay."""

import caudal
from caudal import overlay
from caudal.scheduler import TASKS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer

# Classes whose every object is made during power-up.
_BUILT_AT_POWER_UP = (
    "alarms.Alarms computer.Computer drivers.ds3231.Ds3231 drivers.fram.Fram "
    "drivers.spi_device.SpiDevice drivers.stdio.Stdio hardware.Hardware housekeeping.Housekeeping "
    "link.commands.Commands link.console.Console link.interpreter.Interpreter link.output.Output "
    "measuring.pulses.PulseInput operations.Operations panel.panel.Panel proving.prover.Prover "
    "scheduler.Scheduler storage.archive.Archive storage.chain.Chain storage.memory.Memory "
    "storage.slots.SlotPair storage.totals.Group storage.totals.Totals"
)


def log_power_up(computer: "Computer") -> None:
    hardware = computer.hardware
    details: "dict[str, Any]" = {"version": caudal.__version__, "cause": "power"}
    if hardware.reset_by_watchdog:
        stuck = 0 < hardware.mark_before_reset <= len(TASKS)
        details["cause"] = "watchdog" if stuck else "reset"
        if stuck:
            details["task"] = TASKS[hardware.mark_before_reset - 1]
    computer.archive.note("power_up", details)


def start_interfaces(computer: "Computer") -> None:
    # Imported only now: checking the configuration needed the heap that they will take.
    from caudal.link.commands import Commands
    from caudal.link.console import Console
    from caudal.operations import Operations
    from caudal.panel.panel import Panel
    from caudal.proving.prover import Prover

    scheduler = computer.scheduler
    computer.prover = Prover(computer)
    computer.operations = Operations(computer)
    computer.panel = Panel(computer)
    console = Console(computer.hardware.console, Commands(computer), computer.is_sealed, scheduler)
    scheduler.add("proving", computer.prover.run, overlay.LOAD_US)
    scheduler.add("console", console.run, 5000)
    scheduler.add("buttons", computer.panel.watch_buttons, 1000)
    computer.restart_interfaces()


def forget_constructors(computer: "Computer") -> None:
    for path in _BUILT_AT_POWER_UP.split():
        module, _, name = path.rpartition(".")
        overlay.forget_constructor(getattr(overlay.load(module), name))
    for counter in computer.hardware.counters.values():
        overlay.forget_constructor(type(counter))

"""The firmware under CPython, in a thread that runs only while `run_until` waits for it."""

from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from caudal_host.device.firmware_files import sources
from caudal_host.sim.bench import Bench
from caudal_host.sim.targets.board_os import BoardOs
from caudal_host.sim.targets.chip import Chip, Reset
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.sim.targets.sandbox import Sandbox
from caudal_host.sim.targets.target import FirmwareCrash, Target


class _PowerCut(BaseException):
    pass


class CpythonTarget(Target):
    def __init__(self, bench: Bench, board_file: Path, single: bool) -> None:
        super().__init__(bench, board_file)
        self.chip = Chip(bench, self.pins, self.port)
        self.chip.on_pause = self._pause
        self.firmware = sources(board_file)
        self._single = single
        self._thread: Thread | None = None
        self._go: SimpleQueue[None] = SimpleQueue()  # cheaper than a Semaphore
        self._paused: SimpleQueue[None] = SimpleQueue()
        self._powered = False
        self._crash: Exception | None = None

    def ticks_us(self) -> int:
        return self.bench.now_ns // 1000 + self.chip.first_tick_us

    def run_until(self, time_ns: int) -> None:
        self.chip.pause_at_ns = time_ns
        if self._thread is None:
            self._powered = True
            self.chip.power_on()
            self._thread = Thread(target=self._run_firmware, daemon=True)
            self._thread.start()
        else:
            self._go.put(None)
        self._paused.get()
        crash, self._crash = self._crash, None
        if crash:
            raise FirmwareCrash(repr(crash)) from crash

    def power_off(self) -> None:
        if self._thread:
            self._powered = self._blocks.powered = False
            self.chip.pause_at_ns = 0
            self._go.put(None)
            self._thread.join()
            self._thread = None
            self._go, self._paused = SimpleQueue(), SimpleQueue()

    def _pause(self) -> None:
        if self._powered:
            self._paused.put(None)
            self._go.get()
        if not self._powered:
            raise _PowerCut

    def _run_firmware(self) -> None:
        while self._powered:
            self._blocks = Blocks(self.bench.memories.flash, self.chip.stall_for_erase)
            try:
                self._boot()
            except (Reset, _PowerCut):
                self._blocks.powered = False

    def _boot(self) -> None:
        try:
            self.os = BoardOs(mount(self._blocks), self.firmware)
            self.sandbox = Sandbox(self.chip, self.os, self._single)
            self.sandbox.load("start").main()
        except Exception as error:
            self._crash, self.chip.pause_at_ns = error, 0
        while True:  # where a board would sit at its REPL
            self.chip.sleep(10_000)

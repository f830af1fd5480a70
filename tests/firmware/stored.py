"""Looking at, and tampering with, what a virtual rig stores."""

import json
from contextlib import contextmanager, suppress
from types import SimpleNamespace

from littlefs import LittleFSError

from benchmarks.inside import checksum, computer, entries, read  # noqa: F401
from caudal_host.device.firmware_files import board_path, compiled, sources
from caudal_host.sim.bench import Bench
from caudal_host.sim.chips.memories import BLOCK_BYTES, Memories
from caudal_host.sim.targets.board_os import BoardOs
from caudal_host.sim.targets.chip import Chip
from caudal_host.sim.targets.filesystem import Blocks, mount, write_files
from caudal_host.sim.targets.sandbox import Sandbox
from caudal_host.sim.targets.target import VIRTUAL_BOARD
from tests.rigs import FLOWING, flowing

PULSES_A_CYCLE = 367  # at FLOWING
TOTALS_SLOTS, NOTES_SLOTS = (0, 1024), (2048, 4096)


def pulses(rig):
    return computer(rig).memory.totals.groups["master"].values[0]


def sent(rig):
    return rig.bench.rises("master_pulse")[0]


def alarms(rig):
    return computer(rig).alarms.active


def deliver(rig, seconds=1.5):
    """A load, and the pause in which the flash copy is made."""
    rig.play([flowing(seconds)])
    rig.run(3)


def restart(rig):
    rig.power_off()
    rig.run(1.5)


def prove(rig, runs=3, volume_l=20):
    rig.link.call("prove", runs, volume_l)
    rig.play([flowing(2 + runs * (volume_l * 100 / FLOWING.master_hz + 0.2))])
    rig.run(1)


@contextmanager
def switched_off(rig):
    """The filesystem, to tamper with. The rig starts again afterwards."""
    rig.power_off()
    yield mount(Blocks(rig.memories.flash))
    rig.run(1.5)


def write(files, path, content):
    write_files(files, {path: content})


def fill(files):
    """Leave no block free."""
    for blocks in (32, 4, 1):
        with suppress(LittleFSError):
            for index in range(100):
                write(files, f"/filler/{blocks}_{index}", bytes(blocks * BLOCK_BYTES - 400))


def install_firmware(files, folder="/fw_a"):
    """Only to take up its room on a Pico: the desktop targets run it from elsewhere."""
    firmware = compiled(board_path("pico"))
    write_files(files, {f"{folder}/{path}": content for path, content in firmware.items()})


def line(value, previous=""):
    body = json.dumps(value, separators=(",", ":")).encode()
    return checksum(previous.encode() + body) + b" " + body + b"\n"


class Storage:
    """The storage classes alone, on the real littlefs and the FRAM's model."""

    def __init__(self):
        self.memories = Memories()
        self.bench = Bench(self.memories)
        self._chip = Chip(self.bench, {"memory_scl": 1}, "rp2")
        self._sources = sources(VIRTUAL_BOARD)

    def start(self):
        self.files = mount(Blocks(self.memories.flash))
        self.os = BoardOs(self.files, self._sources)
        load = Sandbox(self._chip, self.os, single=False).load
        bus = load("machine").I2C(0, SimpleNamespace(terminal="memory_scl"), 8000)
        self.memory = load("caudal.storage.memory").Memory(load("caudal.drivers.fram").Fram(bus))
        self.archive = load("caudal.storage.archive").Archive(
            self.memory, lambda: "2026-03-01T14:05:09"
        )
        load("caudal.storage.recovery").restore(self.memory)
        load("caudal.storage.reopening").reopen(self.archive)
        return self

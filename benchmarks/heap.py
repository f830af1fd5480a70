"""What stays free of the heap at the worst moment, on the Pico image. Signals are synthetic.

python -m benchmarks.heap [pico] [wroom] [wroom_as_offered] [meters]

It files the largest proving, with a laptop and a Modbus client polling, and then takes a push. A
board never frees a name that it has imported, so it is first given those of every job and page.
The faster `cpython` target takes all but the last runs, and the Pico goes on from its flash.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from benchmarks.pico import FLOWING, READ_125_REGISTERS, STEAM, sample_rig
from benchmarks.report import report
from caudal_host.device.configuring import push, read_stored
from caudal_host.device.firmware_files import board_path, compile_source, sources
from caudal_host.device.heap import features_on, needed_bytes
from caudal_host.files.rig_file import RigFile
from caudal_host.sim.chips.memories import Memories
from caudal_host.sim.virtual_rig import VirtualRig

PICO_BYTES, WROOM_BYTES = 240_640, 164_480  # free on each stock image
RUNS = 20
FLOWS_L_MIN = (2900, 2400, 1900, 1500, 1100)
METER = "[meters.M{:03}]\nk_factor = 10.0\nfactors.GOA = [[600, 1.0032], [2400, 1.0003]]\n"
BOOT = """
import gc
gc.collect()
held = bytearray(max(0, gc.mem_free() - {heap_bytes}))
gc.threshold(8000)  # or these would lie scattered, as no import leaves them
for name in open("names"):
    getattr(gc, name[:-1], None)
"""
# The firmware's own collections, every other cycle, each followed by a look.
WATCH = """
import gc
class Watch:
    least = 1 << 20
    def collect(self):
        gc.collect()
        self.least = min(self.least, gc.mem_free())
caudal.scheduler.gc = Watch()
"""
# A push is checked in one step, so it is looked at from inside, at the two largest rules.
WATCH_CHECKING = """
import caudal.storage.rules as rules
def watched(rule, gc=caudal.scheduler.gc):
    return lambda table, path: rule(table, path) or gc.collect()
rules.orifice, rules.document = watched(rules.orifice), watched(rules.document)
"""


def flow(rig: VirtualRig, flow_l_min: float, seconds: float) -> None:
    hz = flow_l_min / 60
    rig.bench.hold(replace(FLOWING, master_hz=100 * hz, meter_hz=10 * hz))
    rig.bench.rs485.receive()
    rig.bench.rs485.send(READ_125_REGISTERS)
    rig.run(seconds)


def take_runs(rig: VirtualRig, good_runs: int) -> None:
    while len((progress := rig.link.call("progress"))["runs"]) < good_runs:
        flow(rig, FLOWS_L_MIN[progress["flow"]], 0.3)


def names_in(mpy: bytes) -> Iterator[bytes]:
    """From the table that opens a compiled file. An odd length stands for a built-in name."""
    content = iter(mpy[4:])

    def number() -> int:
        value = 0
        while (byte := next(content)) > 127:
            value = (value | byte & 127) << 7
        return value | byte

    count, _ = number(), number()
    for _ in range(count):
        if not (twice_length := number()) & 1:
            yield bytes(next(content) for _ in range(twice_length // 2 + 1))[:-1]


def all_names(left_off: tuple[str, ...]) -> bytes:
    names = {
        name.replace(b"\n", b"|") + b"\n"
        for path, source in sources(board_path("pico")).items()
        if not any(word in path for word in ("format_1", "pcnt", "esp32", "irq", *left_off))
        for name in names_in(compile_source(path, source))
    }
    return b"".join(sorted(names))


def least_free_bytes(rig: VirtualRig) -> int:
    """Since the last time that it was asked."""
    return int(rig.link.run("w = caudal.scheduler.gc; print(w.least); w.least = 1 << 20"))


def worst_moment(
    name: str,
    rig_file: RigFile,
    flows: int,
    left_off: tuple[str, ...],
    heap_bytes: int = PICO_BYTES,
) -> int:
    """The most bytes in use."""
    memories = Memories()
    with VirtualRig("cpython", memories) as rig:
        rig.set_up(rig_file, FLOWING)
        rig.link.call("prove", RUNS, "15", flows)
        take_runs(rig, RUNS * flows - 1)
    with VirtualRig("pico", memories) as rig:
        pico: Any = rig.target
        pico.files_to_install["boot.py"] = BOOT.format(heap_bytes=heap_bytes).encode()
        pico.files_to_install["names"] = all_names(left_off)
        rig.run(0.1)
        while not pico.mcu.pio[0].machines[1].enabled:  # until then, a laptop would interrupt it
            rig.run(0.1)
        rig.set_up(rig_file, replace(FLOWING, master_hz=0, meter_hz=0))
        rig.link.run(WATCH)
        late_before, started_ns = rig.link.call("timing")["late_cycles"], rig.bench.now_ns
        while (progress := rig.link.call("progress"))["state"] != "done":
            assert rig.bench.now_ns < started_ns + 120 * 10**9, progress["state"]
            flow(rig, FLOWS_L_MIN[flows - 1], 3)
        filed_s = (rig.bench.now_ns - started_ns) / 1e9
        late = rig.link.call("timing")["late_cycles"] - late_before
        proving_bytes = heap_bytes - least_free_bytes(rig)
        print(
            f"{name}: {len(progress['runs'])} runs filed after {filed_s:.0f} s; {late} cycles late"
        )
        print(f"{name}: {proving_bytes} bytes in use while filing", flush=True)
        rig.link.run(WATCH_CHECKING)
        push(rig.link, rig_file)
        push_bytes = heap_bytes - least_free_bytes(rig)
        segments = rig.link.call("logs")["events"]["segments"]
        trail = b"".join(read_stored(rig.link, "events", segment) for segment, _ in segments)
    estimate = needed_bytes(features_on(rig_file.settings), rig_file.line.index(b"\n"), True)
    print(f"{name}: {push_bytes} bytes in use in a push; `caudal push` expects {estimate} at most")
    report(f"{name}: software faults", trail.count(b"software_fault"), 0)
    return max(proving_bytes, push_bytes)


def pico() -> None:
    name = "A Pico with everything on"
    used_bytes = worst_moment(name, sample_rig("dual_pulse = true", STEAM), 5, ())
    report(f"{name}: free", (PICO_BYTES - used_bytes) / 1024, 40, "KB", at_least=True)


def wroom() -> None:
    """Not held to that heap, so that a miss has a size."""
    name = "Two meters, panel and Modbus"
    used_bytes = worst_moment(name, sample_rig(), 4, ("orifice", "fluid"))
    report(f"{name}: free of a WROOM's", (WROOM_BYTES - used_bytes) / 1024, 8, "KB", at_least=True)


def wroom_as_offered() -> None:
    name = "Two meters alone, held to a WROOM's heap"
    rig_file = sample_rig(more="[modbus]\nenabled = false\n", rig_keys='display = "none"')
    used_bytes = worst_moment(name, rig_file, 4, ("orifice", "fluid", "panel"), WROOM_BYTES)
    report(f"{name}: free", (WROOM_BYTES - used_bytes) / 1024, 8, "KB", at_least=True)


def meters() -> None:
    used_bytes = []
    for count in (5, 500):
        with VirtualRig("pico") as rig:
            rig.set_up(sample_rig(more="".join(map(METER.format, range(count)))), FLOWING)
            while not rig.link.call("identity")["firmware"]:
                rig.run(0.5)
            started_ns = rig.bench.now_ns
            rig.link.call("select_meter", "m004")
            print(f"Selecting one of {count}: {(rig.bench.now_ns - started_ns) / 1e9:.1f} s")
            rig.link.run(WATCH)
            rig.run(1.5)
            used_bytes.append(-least_free_bytes(rig))
    # Two looks at the same rig differ by as much: a task may be in mid-step.
    report("Heap for 500 meters, over that for five", used_bytes[1] - used_bytes[0], 512, "bytes")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (pico, wroom, wroom_as_offered, meters)}
    for each in sys.argv[1:] or parts:
        parts[each]()

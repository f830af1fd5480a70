"""What stays free of the heap at the worst moment, on the Pico image. Signals are synthetic.

python -m benchmarks.heap [pico] [further] [wroom] [wroom_as_offered] [meters]

It files the largest proving, with a laptop and a Modbus client polling, and then takes a push. A
board never frees a name that it has imported, so it is first given those of every job and page.
The faster `cpython` target takes all but the last runs, and the Pico goes on from its flash.
"""

import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from benchmarks.live_heap import LiveHeap
from benchmarks.pico import FLOWING, READ_125_REGISTERS, STEAM, sample_rig
from benchmarks.report import report
from caudal_host.device.configuring import push, read_stored
from caudal_host.device.firmware_files import SLOTS, board_path, compile_source, compiled, sources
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
MOST_NAMES = 2540  # for one more, the table of names takes another 18 KB in one piece
FURTHER = """
[products.GLP]
commodity = "lpg"
density_kg_m3 = 509.0

[prover]
serial = "P-1"
kind = "pipe"
volume_l = 1500.0
reference_c = 15.0
steel = "304"
diameter_mm = 304.8
wall_mm = 9.53
"""
COUNT_NAMES = "import micropython; micropython.qstr_info()"
# Parts of the paths of the modules that only such a rig imports.
OF_FURTHER = {
    *("displacer", "gate", "y/prover", "a/prover", "prover_", "proving/tank"),
    *("lpg", "1124", "ethanol", "roots", "formulas", "further", "units", "pages/us"),
}
NOT_ON_A_WROOM = OF_FURTHER | {"orifice", "fluid", "dual_pulse"}
PUSHED = "[day]\nadded_meters = 3\n"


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


def all_names(left_off: set[str]) -> bytes:
    """Those in each module, and the module's own name and path."""
    names = set()
    for path, source in sources(board_path("pico")).items():
        if not any(word in path for word in ("format_1", "pcnt", "esp32", "irq", *left_off)):
            names.add(f"/m{path.removeprefix('caudal').removesuffix('.py')}.mpy".encode())
            names.update(names_in(compile_source(path, source)))
    return b"".join(sorted(name.replace(b"\n", b"|") + b"\n" for name in names))


def late_cycles(rig: VirtualRig) -> int:
    return int(rig.link.call("timing")["late_cycles"])


def worst_moment(
    name: str,
    rig_of: Callable[[str], RigFile],
    flows: int,
    left_off: set[str],
    heap_bytes: int = PICO_BYTES,
) -> int:
    """The most bytes in use. `rig_of` gives the rig file with some more text."""
    memories, rig_file, pushed = Memories(), rig_of(""), rig_of(PUSHED)
    with VirtualRig("cpython", memories) as rig:
        rig.set_up(rig_file, FLOWING)
        rig.link.call("prove", RUNS, "15", flows)
        take_runs(rig, RUNS * flows - 1)
    with VirtualRig("pico", memories) as rig:
        pico: Any = rig.target
        if left_off >= NOT_ON_A_WROOM:
            for path, content in compiled(board_path("pico"), has_lines=False).items():
                pico.files_to_install[f"{SLOTS[0]}/{path}"] = content
        pico.files_to_install["boot.py"] = BOOT.format(heap_bytes=heap_bytes).encode()
        pico.files_to_install["names"] = all_names(left_off)
        rig.run(0.1)
        while not pico.mcu.pio[0].machines[1].enabled:  # until then, a laptop would interrupt it
            rig.run(0.1)
        rig.set_up(rig_file, replace(FLOWING, master_hz=0, meter_hz=0))
        heap = LiveHeap(pico.mcu)
        late_before, started_ns = late_cycles(rig), rig.bench.now_ns
        while not rig.status()["rig"]["records"]:
            assert rig.bench.now_ns < started_ns + 180 * 10**9, "it was never filed"
            for _ in range(10):
                flow(rig, FLOWS_L_MIN[flows - 1], 0.5)
        while (progress := rig.link.call("progress"))["state"] != "done":
            assert rig.bench.now_ns < started_ns + 180 * 10**9, progress["state"]
        proving_bytes = heap_bytes - heap.least_free_bytes()
        print(
            f"{name}: {proving_bytes} bytes in use for {len(progress['runs'])} runs, filed within "
            f"{(rig.bench.now_ns - started_ns) / 1e9:.0f} s with {late_cycles(rig) - late_before} "
            "cycles late",
            flush=True,
        )
        push(rig.link, pushed)
        push_bytes = heap_bytes - heap.least_free_bytes()
        names = re.findall(r"n_qstr=(\d+)", rig.link.run(COUNT_NAMES))
        segments = rig.link.call("logs")["events"]["segments"]
        trail = b"".join(read_stored(rig.link, "events", segment) for segment, _ in segments)
    estimate = needed_bytes(features_on(rig_file.settings), rig_file.line.index(b"\n"), True)
    print(f"{name}: {push_bytes} bytes in use in a push; `caudal push` expects {estimate} at most")
    report(f"{name}: names", int(names[0]), MOST_NAMES)
    faults = [line for line in trail.decode().splitlines() if '"software_fault",{' in line]
    report(f"{name}: software faults", len(faults), 0)
    print(*faults, sep="\n")
    return max(proving_bytes, push_bytes)


def pico() -> None:
    name = "A Pico with everything on"
    used_bytes = worst_moment(
        name, lambda more: sample_rig("dual_pulse = true", STEAM + more), 5, OF_FURTHER
    )
    report(f"{name}: free", (PICO_BYTES - used_bytes) / 1024, 40, "KB", at_least=True)


def further() -> None:
    def rig_of(more: str) -> RigFile:
        return sample_rig("dual_pulse = true", STEAM + FURTHER + more, 'units = "us"')

    name = "The same with a prover, LPG and US units"
    used_bytes = worst_moment(name, rig_of, 5, set())
    report(f"{name}: free", (PICO_BYTES - used_bytes) / 1024, 40, "KB", at_least=True)


def wroom() -> None:
    """Not held to that heap, so that a miss has a size."""
    name = "Two meters, panel and Modbus"
    used_bytes = worst_moment(name, lambda more: sample_rig(more=more), 4, NOT_ON_A_WROOM)
    report(f"{name}: free of a WROOM's", (WROOM_BYTES - used_bytes) / 1024, 8, "KB", at_least=True)


def wroom_as_offered() -> None:
    def rig_of(more: str) -> RigFile:
        return sample_rig(more="[modbus]\nenabled = false\n" + more, rig_keys='display = "none"')

    name = "Two meters alone, held to a WROOM's heap"
    left_off = NOT_ON_A_WROOM | {"panel", "modbus"}
    used_bytes = worst_moment(name, rig_of, 1, left_off, WROOM_BYTES)
    report(f"{name}: free", (WROOM_BYTES - used_bytes) / 1024, 8, "KB", at_least=True)


def meters() -> None:
    """Each is pushed to the Pico, which then finds one."""
    free_bytes = []
    for count in (5, 500):
        with VirtualRig("pico") as rig:
            rig.set_up(sample_rig(), FLOWING)
            started_ns = rig.bench.now_ns
            push(rig.link, sample_rig(more="".join(map(METER.format, range(count)))))
            pushed_ns = rig.bench.now_ns
            rig.link.call("select_meter", "m004")
            print(
                f"{count} meters: pushed in {(pushed_ns - started_ns) / 1e9:.0f} s, "
                f"and one selected in {(rig.bench.now_ns - pushed_ns) / 1e9:.1f} s"
            )
            while not rig.link.call("identity")["firmware"]:
                rig.run(0.5)
            heap, looks = LiveHeap(rig.target.mcu), []  # type: ignore[attr-defined]
            for _ in range(12):  # one look may catch a task in mid-step
                rig.run(0.13)
                looks.append(heap.free_bytes())
            free_bytes.append(max(looks))
    report("Heap for 500 meters, over that for five", free_bytes[0] - free_bytes[1], 256, "bytes")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (pico, further, wroom, wroom_as_offered, meters)}
    for each in sys.argv[1:] or parts:
        parts[each]()

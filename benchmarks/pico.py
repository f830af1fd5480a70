"""The firmware on the Pico image, in emulated time, with bus time added. Signals are synthetic.

python -m benchmarks.pico [metrology] [two_streams] [everything]
"""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.report import report
from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import RigFile, read_rig
from caudal_host.fitting import fit_history, write_fits
from caudal_host.sim.plant import truth
from caudal_host.sim.signals import Signals
from caudal_host.sim.targets.pico_script import run_on_pico
from caudal_host.sim.virtual_rig import VirtualRig

# 25 °C, as near as the converter's step allows, and 400 kPa.
OHM, TEMPERATURE_C = 8362 * 430 / 32768, 24.99014987
FLOWING = Signals(1, 3666.7, OHM, 8.0, 366.9, OHM, 8.0, 253.9, 10.4, 12.57)
READ_125_REGISTERS = bytes.fromhex("01030000007d85eb")
STEAM = "[orifice]" + (FOLDER / "steam_rig.toml").read_text("utf-8").partition("[orifice]")[2]

# Flow, temperature and pressure all change in every cycle, so nothing kept from the last helps.
METROLOGY = """
import gc
from time import ticks_diff, ticks_us
from caudal.measuring.liquid_stream import LiquidStream
from caudal.metrology.products import liquid_of
from caudal.storage.totals import Totals

product = {"commodity": "refined", "density_kg_m3": "840", "table": "2004", "alpha_per_f": None}
plane = {"a": "0.9975", "b": "1.06e-6", "c": "8.22e-5", "flow_l_min": ["1000", "3000"]}
stream = LiquidStream("master", None, None, None, Totals().groups)
stream.select(liquid_of(product, "15C"), "100", plane)

def from_scratch(pulses, flow, t, p):
    ctl, cpl = ctl_and_cpl(840.0, t, p)
    gross = pulses / 100.0 * (0.9975 + 1.06e-6 * min(max(flow, 1000.0), 3000.0) + 8.22e-5 * t)
    return gross * ctl * cpl * 0.84

for evaluate in (stream.correct, from_scratch):
    inputs = [(366 + i % 2, 2200.0 + i, 25 + i / 30, 400.0 + i) for i in range(20)]
    gc.collect()
    started_us = ticks_us()
    for each in inputs:
        evaluate(*each)
    print(ticks_diff(ticks_us(), started_us) / 10_000)
"""


def metrology() -> None:
    script = Path(truth.__file__).read_text(encoding="utf-8") + METROLOGY
    ours_ms, scratch_ms = map(float, run_on_pico(script).split())
    name = f"Metrology for two streams, {ours_ms:.2f} ms, over {scratch_ms:.2f} ms from scratch"
    report(name, ours_ms / scratch_ms, 0.125)


def sample_rig(master_keys: str = "", more: str = "", rig_keys: str = "") -> RigFile:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rig.toml")
        text = (FOLDER / "rig.toml").read_text(encoding="utf-8")
        text = text.replace("[rig]\n", f"[rig]\n{rig_keys}\n")
        path.write_text(text.replace("[master]\n", f"[master]\n{master_keys}\n") + more, "utf-8")
        write_fits(fit_history(FOLDER / "history.csv"), path)
        return read_rig(path)


def heap_kb(rig: VirtualRig) -> float:
    return int(rig.link.run("import gc; gc.collect(); print(gc.mem_alloc())")) / 1024


def least_heap_kb(rig: VirtualRig) -> float:
    """One look may catch a task in mid-step, holding a line of the display or a reading."""
    looks = []
    for _ in range(12):
        rig.run(0.13)
        looks.append(heap_kb(rig))
    return min(looks)


def power_up(rig: VirtualRig, rig_file: RigFile) -> None:
    rig.bench.fit_parts(rig_file.settings)
    rig.target.preload(rig_file.line)
    rig.bench.hold(FLOWING)
    rig.run(0.001)
    while not rig.target.mcu.pio[0].machines[1].enabled:  # type: ignore[attr-defined]
        rig.run(0.002)
    report("Power-up to counting both meters", rig.bench.now_ns / 1e9, 0.3, "s")
    first_pulse_totals = (15, 1024 + 15)  # in each of FRAM's two slots
    while not any(any(rig.memories.fram.read(at, 12)) for at in first_pulse_totals):
        rig.run(0.01)
    report("Power-up to the first totals", rig.bench.now_ns / 1e9, 3, "s")
    while not rig.link.call("identity")["firmware"]:
        rig.run(0.5)


def two_streams() -> None:
    rig_file = sample_rig()
    with VirtualRig("pico") as rig:
        power_up(rig, rig_file)
        rig.run(1)
        before_kb = least_heap_kb(rig)
        print(f"Heap in use after boot: {before_kb:.1f} KB")
        rig.run(20)
        report("Its growth over 200 cycles", 1024 * (least_heap_kb(rig) - before_kb), 0, "bytes")

        rig.set_up(rig_file, FLOWING)
        rig.link.call("reset_batch")
        rig.play([replace(FLOWING, seconds=3, master_hz=11000 / 3)])
        standard_l = rig.status()["master"]["batch"]["standard_l"]
        a, b, c = (float(rig_file.settings["products"]["GOA"]["factor"][term]) for term in "abc")
        corrections = math.prod(truth.ctl_and_cpl(840, TEMPERATURE_C, 400))
        true_l = 110 * (a + b * 2200 + c * TEMPERATURE_C) * corrections
        report("Totals against double precision", abs(standard_l / true_l - 1) * 1e6, 0.1, "ppm")

        rig.link.call("reset_batch")
        end_ns = rig.start([replace(FLOWING, master_hz=100_000, meter_hz=100_000)])
        while rig.bench.now_ns < end_ns:
            rig.link.run(
                "import gc\nwith open('junk', 'w') as f: f.write('x' * 5000)\ngc.collect()"
            )
        rig.run(0.2)
        status = rig.status()
        lost = sum(abs(100_000 - status[name]["batch"]["pulses"]) for name in ("master", "meter"))
        report("Pulses lost in 1 s at 100 kHz on both, with collections and flash writes", lost, 0)
        report("The longest cycle", rig.link.call("timing")["longest_cycle_us"] / 1000, 10, "ms")


def wandering() -> list[Signals]:
    """Ten seconds in which the master's temperature and the differential keep changing."""
    return [
        replace(FLOWING, seconds=0.25, master_ohm=OHM + i % 3 / 50, dp_ma=12.5 + i % 5 / 20)
        for i in range(40)
    ]


def everything() -> None:
    """Dual pulse, steam, a proving, the display, and a console and a Modbus client polling."""
    rig_file = sample_rig("dual_pulse = true", STEAM)
    with VirtualRig("pico") as rig:
        rig.set_up(rig_file, FLOWING)
        while not rig.link.call("identity")["firmware"]:
            rig.run(0.5)
        late_before = rig.link.call("timing")["late_cycles"]
        rig.link.call("prove", 5, "40")
        end_ns = rig.start(wandering())
        line, delays_ms = rig.bench.rs485, []
        while rig.bench.now_ns < end_ns:
            asked_ns = line.send(READ_125_REGISTERS)
            rig.status()
            rig.run(0.2)
            if len(line.receive()) == 255:
                delays_ms.append((line.transmissions[-1][0] - asked_ns) / 1e6)
            else:
                delays_ms.append(math.inf)
            rig.link.call("progress")
        while rig.link.call("progress")["state"] == "finishing":
            line.send(READ_125_REGISTERS)
            rig.run(0.2)
        rig.run(0.2)
        status, timing = rig.status(), rig.link.call("timing")
        print(f"Proving: {rig.link.call('progress').get('verdict')}; alarms: {status['alarms']}")
        report("Everything on: the longest cycle", timing["longest_cycle_us"] / 1000, 10, "ms")
        report("Everything on: late cycles", timing["late_cycles"] - late_before, 0)
        report("Everything on: pulses lost", abs(36667 - status["master"]["pulses"]), 0)
        report(
            f"Everything on: slowest of {len(delays_ms)} Modbus replies", max(delays_ms), 50, "ms"
        )
        drops_ns = [at_ns for at_ns, driving in line.direction_changes if not driving]
        late_ns = max(
            drop_ns - end_ns
            for drop_ns, (_, end_ns) in zip(
                drops_ns[::-1], reversed(line.transmissions), strict=False
            )
        )
        # A client may start again after 3.5 characters.
        report(
            "Everything on: the direction pin is late by",
            late_ns / 1e6,
            3.5 * line.character_ns / 1e6,
            "ms",
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (metrology, two_streams, everything)}
    for name in sys.argv[1:] or parts:
        parts[name]()

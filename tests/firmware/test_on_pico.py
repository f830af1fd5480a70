"""The compiled firmware on MicroPython's real Pico image. A boot takes a minute, so it has one."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import caudal
from caudal_host.sim.targets.filesystem import peek
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.provings import through
from tests.modbus_client import read_map
from tests.rigs import FLOWING, STEAM, expected_totals, flowing, rig_file, with_lone_pulse


def pulse(rig, widths_us):
    """Drive the meter's pin by hand: low for the first width, high for the next, and so on."""
    wiring = rig.target.wiring
    train = rig.bench.trains.pop("meter_pulse")
    for index, width_us in enumerate(widths_us):
        wiring.set_level("meter_pulse", index % 2 == 1)
        rig.run(width_us / 1e6)
    rig.bench.trains["meter_pulse"] = train


def faults(rig):
    """Straight from the flash, as the console would take seconds of emulated time."""
    lines = peek(rig.memories.flash, "/events/1").splitlines()[1:]
    entries = [json.loads(line.partition(b" ")[2]) for line in lines]
    return [entry[-1] for entry in entries if entry[-2] == "software_fault"]


@pytest.mark.pico
def test_the_whole_job(pico):
    meters = {"REED": {"k_factor": 1.0, "filter_us": 2000}}
    orifice = {**STEAM, "edition": "1991"}
    with VirtualRig("pico") as rig:
        rig.bench.clock.set(datetime(2026, 3, 2, 9))  # its digits would shift the emulated timing
        rig.set_up(rig_file(master__dual_pulse=True, meters=meters, orifice=orifice), FLOWING)
        row = through(3, orifice_ohm=253.9096, dp_ma=4 + 16 * 26.783 / 50)
        rig.link.call("prove", 3, "20")
        end_ns = rig.start([row])
        # Live values are read well inside the flow, and before judging keeps the board busy.
        rig.run(0.8)
        assert read_map(rig, 0, 125)["master.temperature_c"] == pytest.approx(24.99015)
        status = rig.status()
        assert (status["alarms"], status["rig"]["board"]) == ([], "pico")
        assert status["orifice"]["mass_flow_kg_s"] == pytest.approx(2.8037, rel=2e-4)  # published

        rig.target.run_until(end_ns + 100_000_000)
        status = rig.status()
        # The flow starts as a cycle does, so the first pulse may or may not be alone in it.
        expected = [expected_totals(rows) for rows in ([row], with_lone_pulse(row))]
        totals = {key: status["master"][key] for key in expected[0]}
        assert totals in [pytest.approx(each, rel=1e-7) for each in expected]

        while peek(rig.memories.flash, "/proving"):
            assert rig.bench.now_ns < end_ns + 20 * 10**9
            rig.run(0.1)
        proving = rig.link.call("progress")
        assert [run["factor"] for run in proving["runs"]] == pytest.approx([1.0012] * 3, rel=1e-5)
        assert proving["verdict"] == "pass"

        # 100 kHz on both meters while the flash is written, and then the master backwards.
        rig.link.call("reset_batch")
        rig.start(
            [
                flowing(0.05, master_hz=1e5, meter_hz=1e5),
                flowing(0.15, master_hz=0, meter_hz=0),
                flowing(0.1, master_hz=-500, meter_hz=0),
            ]
        )
        write_and_collect = "f = open('junk', 'w'); f.write('x' * 5000); f.close(); gc.collect()"
        rig.link.run(f"import gc\nfor _ in 1, 2, 3: {write_and_collect}")
        rig.run(0.4)

        # The filter: a 1 µs glitch is no pulse, and a reed's bounce is one.
        pulse(rig, [50, 1, 50, 1, 50, 5, 50])
        rig.link.call("select_meter", "REED")
        pulse(rig, [5000, 200, 100, 300, 100, 5000, 100, 300, 5000])
        rig.run(0.1)
        status = rig.status()  # once for both, as each takes most of a minute to emulate
        assert [status[name]["batch"]["pulses"] for name in ("master", "meter")] == [5000, 5002]
        assert status["master"]["dual_pulse"]["reverse_pulses"] == 50
        assert faults(rig) == []

        # A fault names its place in the source. Here the clock's driver loses a function.
        rig.link.run("caudal.drivers.ds3231.is_time = None")
        while not faults(rig):
            assert rig.bench.now_ns < end_ns + 40 * 10**9
            rig.run(0.1)
        [fault] = faults(rig)
        source = Path(caudal.__file__).with_name("drivers") / "ds3231.py"
        lines = source.read_text("utf-8").splitlines()
        number = next(at for at, line in enumerate(lines, 1) if "if is_time(time)" in line)
        assert fault["at"] == f"caudal/drivers/ds3231.py, line {number}, in read"

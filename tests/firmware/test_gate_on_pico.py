"""A small-volume prover's pass on the real Pico image: its PIO, its DMA and its 32-bit floats."""

import json

import pytest

from caudal_host.sim.targets.pico_script import blank_pico
from caudal_host.sim.targets.virtual_link import virtual_link
from tests.firmware.provers import SMALL_VOLUME, one_pass, with_detectors
from tests.firmware.provings import MASTER_C, METER_C
from tests.rigs import flowing, rig_file

SETTINGS = rig_file(prover=SMALL_VOLUME).settings
RECORD = {
    "format": 2,
    "base": "15C",
    "prover": SETTINGS["prover"],
    "master": {"k_factor": "50"},
    "meter": None,
    "product": SETTINGS["products"]["GOA"],
}
RUN = {
    "master_c": f"{MASTER_C:.4f}",
    "master_kpa": "400",
    "meter_c": f"{METER_C:.4f}",
    "meter_kpa": "420",
}
OPEN = """
import board
counters = board.start_counters()
gate = counters["master"].gate(counters["meter"], 0, 1000)
"""
WORK_OUT = f"""
import json
from caudal.metrology import products, prover, proving
record, run = {RECORD!r}, {RUN!r}
first, last, more = gate.take(), gate.take(), gate.take()
gate_us, pulses_us, pulses = (b - a for a, b in zip(first, last))
run["at_prover"] = {{"passes": [[pulses, pulses_us, gate_us]]}}
prover.complete(record, run)
factor = proving.run_factors(record, products.liquid_of(record["product"], "15C"), run)[0]
gate.close()
counters["master"].gate(counters["meter"], 1, 1000)  # only if the first gave back its hardware
print(json.dumps([factor, more]))
"""


@pytest.mark.pico
def test_a_pass_of_57_litres_is_within_10_ppm(pico):
    """At 6600 L/min, the most for such a prover, an error in the timing counts most."""
    target = blank_pico({"work_out.py": b"from __main__ import *" + WORK_OUT.encode()})
    bench, link = target.bench, virtual_link(target)
    bench.hold(with_detectors(flowing(1, master_hz=0)))
    link.run(OPEN)
    spike = ("meter_pulse", ((0, True), (0.002, False), (0.002001, True)))
    rows = [flowing(0.005, master_hz=5500, detectors=spike), *one_pass(1.00123, (5500, 5610, 5420))]
    bench.play(rows, bench.now_ns)
    target.run_until(bench.now_ns + round(1e9 * sum(row.seconds for row in rows)))
    factor, more = json.loads(link.run("import work_out"))
    assert (float(factor), more) == (pytest.approx(1.00123, rel=10e-6), None)

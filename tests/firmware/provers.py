"""Provers for the tests, and passes whose truth is worked out without the firmware's code."""

import math
from dataclasses import replace

from caudal_host.sim.plant.truth import ctl_and_cpl
from tests.firmware.provings import MASTER_C, METER_C
from tests.rigs import flowing

SMALL_VOLUME = {
    "serial": "SVP-57",
    "kind": "small-volume",
    "volume_l": 57.05,
    "reference_c": 15,
    "steel": "17-4PH",
    "rod_steel": "invar",
    "diameter_mm": 311.15,
    "wall_mm": 22.2,
    "rest_s": 1.2,
}
PIPE = {
    "serial": "BALL-1",
    "kind": "pipe",
    "volume_l": 60,
    "reference_c": 20,
    "steel": "mild-carbon",
    "diameter_mm": 154.05,
    "wall_mm": 7.11,
    "rest_s": 1,
}
BIDIRECTIONAL = PIPE | {"kind": "bidirectional", "volume_l": 120}
TANK = {"serial": "CAN-2", "kind": "tank", "volume_l": 200, "reference_c": 15, "steel": "304"}

# With the master under test: SMALL_VOLUME on the meter's sensors, in litres at the master.
_STEEL = (1 + 2.16e-5 * (METER_C - 15)) * (1 + 1.44e-6 * (METER_C - 15))
_STEEL *= 1 + 420 * 311.15 / (196.5e6 * 22.2)
_LIQUID = math.prod(ctl_and_cpl(840, METER_C, 420)) / math.prod(ctl_and_cpl(840, MASTER_C, 400))
AT_THE_MASTER_L = 57.05 * _STEEL * _LIQUID
# A contact closes, bounces twice, and does so again as it opens. Closed is low.
_CONTACT_S = (0, 0.0002, 0.0005, 0.0006, 0.0009, 0.002, 0.0022, 0.0024)


def with_detectors(row, *times_s):
    levels = [(at_s + s, index % 2 == 1) for at_s in times_s for index, s in enumerate(_CONTACT_S)]
    return replace(row, meter_hz=0, detectors=("meter_pulse", ((0, True), *levels)))


def one_pass(factor, rates_hz, first_s=0.0131):
    """Rows for a master of 50 pulses a litre. Its rate steps to each of `rates_hz` on the way."""
    pulses = 50 * AT_THE_MASTER_L / factor
    spans_s = [pulses / len(rates_hz) / rate_hz for rate_hz in rates_hz]
    rows = [
        with_detectors(flowing(s, master_hz=hz)) for s, hz in zip(spans_s, rates_hz, strict=True)
    ]
    rows[0] = with_detectors(replace(rows[0], seconds=first_s + spans_s[0]), first_s)
    return [*rows, with_detectors(replace(rows[-1], seconds=0.02), 1e-9)]

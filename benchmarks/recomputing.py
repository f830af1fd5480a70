"""How much of `caudal verify`'s tolerances the rig's 32-bit floats use, over seeded provings."""

import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit

from caudal.metrology.products import liquid_of
from caudal.metrology.proving import correction_at_means, run_factors
from caudal_host.files.rig_file import read_rig
from caudal_host.records.recomputing import FACTOR_TOLERANCE, correction_tolerance, recompute
from caudal_host.records.series import read_last
from caudal_host.sim.signals import Signals
from caudal_host.sim.virtual_rig import VirtualRig

PROVINGS = 120
_DENSITIES_KG_M3 = {"refined": (660, 1000), "crude": (700, 1000), "lube": (820, 950)}
_SENSORS = {"temperature": {"r0_ohm": 100.0}, "pressure": {"low_kpa": 0, "high_kpa": 4000}}


def _rig_file(dice: random.Random) -> dict[str, Any]:
    commodity = dice.choice([*_DENSITIES_KG_M3, "water"])
    plane = {"a": round(dice.uniform(0.98, 1.02), 5), "b": 1.06e-6, "c": 8.22e-5}
    product: dict[str, Any] = {"commodity": commodity, "factor": plane}
    if commodity != "water":
        product["density_kg_m3"] = round(dice.uniform(*_DENSITIES_KG_M3[commodity]), 1)
        product["table"] = dice.choice(["2004", "1980"])
    return {
        "format": 1,
        "rig": {"product": "P", "base_temperature_c": dice.choice([15, 20])},
        "master": {"serial": "A", "k_factor": 100.0, **_SENSORS},
        "meter": {"serial": "B", "k_factor": 10.0, **_SENSORS},
        "products": {"P": product},
        "proving": {"max_runs": 5},
    }


def _prove(dice: random.Random, path: Path) -> dict[str, Any]:
    document = _rig_file(dice)
    path.write_text(tomlkit.dumps(document), encoding="utf-8")
    is_water = document["products"]["P"]["commodity"] == "water"
    ohm = dice.uniform(101, 115) if is_water else dice.uniform(90, 140)  # −25 to 104 °C
    ma, hz = dice.uniform(4.5, 19), dice.uniform(2500, 5000)
    first = Signals(0.5, hz, ohm, ma, hz / 10, ohm + dice.uniform(-0.5, 0.5), ma + 0.3)
    rows = []
    for _ in range(30):
        rate_hz = hz * dice.uniform(0.99, 1.01)
        row = replace(first, master_hz=rate_hz, meter_hz=rate_hz / 10)
        rows.append(
            replace(
                row, master_ohm=ohm + dice.uniform(-0.15, 0.15), master_ma=ma + dice.random() / 2
            )
        )
    with VirtualRig("single") as rig:
        rig.set_up(read_rig(path), first)
        rig.link.call("prove", 3, "50")
        rig.play(rows)
        rig.run(0.5)
        return read_last(rig.link, 1).records[0]


def main() -> int:
    dice = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        records = [_prove(dice, Path(folder, "rig.toml")) for _ in range(PROVINGS)]
    factors, tickets, corrections, shares = [], [], [], []
    for record in records:
        liquid = liquid_of(record["product"], record["base"])
        for run in (run for run in record["runs"] if not run["void"]):
            factor, ticket = map(float, run_factors(record, liquid, run))
            at_means = float(correction_at_means(record, liquid, run))
            factors.append(abs(factor - float(run["factor"])))
            tickets.append(abs(ticket - float(run["ticket_factor"])))
            corrections.append(abs(at_means - float(run["master_correction"])))
            shares.append(corrections[-1] / correction_tolerance(record, run))
    refused = [faults for faults in map(recompute, records) if faults]
    print(f"{len(records)} synthetic provings, {len(factors)} good runs. Largest differences:")
    print(f"factor             {1e6 * max(factors):.3f} ppm, bar {1e6 * float(FACTOR_TOLERANCE)}")
    print(f"ticket factor      {max(tickets):.5f}, in {sum(map(bool, tickets))} runs")
    print(f"master correction  {1e6 * max(corrections):.2f} ppm, {max(shares):.0%} of its bar")
    print(f"records refused    {len(refused)}, bar 0: {'missed' if refused else 'met'}", *refused)
    return bool(refused)


if __name__ == "__main__":
    sys.exit(main())

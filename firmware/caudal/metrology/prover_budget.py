"""What a prover changes in a proving's budget. Each is a relative standard uncertainty."""

from math import sqrt

from caudal.metrology.decimals import less_one, ratio
from caudal.metrology.proving import sides

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Table = dict[str, Any]

# Half-widths of rectangular distributions. They are this project's own, and from no standard.
_STEEL_SHARE = 0.1  # of its expansion, and of its elasticity
_ROD_C = 10.0  # between the liquid and a rod that has no thermometer


def add_prover(
    components: "dict[str, float]", record: "Table", run: "Table", inputs: "dict[str, float]"
) -> None:
    """The steel takes the place of the master's fit, and shares the liquid's sensors."""
    prover, at_prover, side = record["prover"], run["at_prover"], sides(record)[0]
    rod_per_c = float(prover["rod_per_c"] or 0)
    per_c = float(prover["area_per_c"] or prover["cubic_per_c"])
    if at_prover.get("rod_c"):
        rod = rod_per_c * inputs["temperature_c"]
    else:
        rod, per_c = rod_per_c * _ROD_C / sqrt(3), per_c + rod_per_c
    steel = (less_one(at_prover["cts"]) ** 2 + less_one(at_prover["cps"]) ** 2) / 3
    components["fit"] = sqrt(_STEEL_SHARE**2 * steel + rod * rod)
    components[side + "_temperature"] += per_c * inputs["temperature_c"]
    if prover["kind"] == "tank":
        components[side + "_pressure"] = 0.0  # it is open
        # The count is rounded at both ends, and the scale at the last digit that was entered.
        pulse = 1 / float(at_prover["pulses"])
        digit = float(prover["scale_l"]) / ratio(at_prover["scale"])[1]
        digit /= float(at_prover["volume_l"])
        components["resolution"] = sqrt(pulse * pulse / 6 + digit * digit / 12)
        return
    if prover["wall_mm"]:
        per_kpa = float(prover["diameter_mm"]) / float(prover["wall_mm"])
        per_kpa /= float(prover["modulus_kpa"])
        components[side + "_pressure"] += per_kpa * inputs["pressure_kpa"]
    edges = 4 * len(at_prover["passes"])
    components["resolution"] = sqrt(edges) * inputs["edge_time_us"] / run["gate_us"]

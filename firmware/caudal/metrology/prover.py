"""What a prover held in a run. `prover` is a rig file's [prover], in metric units.

    pipe, tank:    CTS = 1 + Gc·(T − Tb)
    small-volume:  CTS = (1 + Ga·(T − Tb))·(1 + Gl·(T of the detectors' rod − Tb))
    single wall:   CPS = 1 + P·ID/(E·WT)

All of it is worked in integers, so a board and a laptop agree to the last digit.
"""

from caudal.metrology.decimals import PARTS, divide, ratio, scaled, to_text
from caudal.metrology.proving import sides, ticket_temperature_c

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Table = dict[str, Any]

TANK_THERMOMETERS = ("tank_1_c", "tank_2_c", "tank_3_c")


def cts_parts(prover: "Table", temperature_c: str, rod_c: "str | None") -> int:
    """A rod that has no thermometer is taken to be as warm as the liquid."""
    if not prover["rod_per_c"]:
        return _grown(prover, "cubic_per_c", temperature_c)
    rod = _grown(prover, "rod_per_c", rod_c or temperature_c)
    return divide(_grown(prover, "area_per_c", temperature_c) * rod, PARTS)


def _grown(prover: "Table", coefficient: str, temperature_c: str) -> int:
    rise = scaled(temperature_c, 12) - scaled(prover["reference_c"], 12)
    return PARTS + divide(scaled(prover[coefficient], 18) * rise, 10**18)


def cps_parts(prover: "Table", pressure_kpa: str) -> int:
    """An open tank, or a pipe with the same pressure on both sides, has no wall to give."""
    if not prover["wall_mm"]:
        return PARTS
    diameter, wall, modulus = (
        scaled(prover[key], 6) for key in ("diameter_mm", "wall_mm", "modulus_kpa")
    )
    return PARTS + divide(max(0, scaled(pressure_kpa, 6)) * diameter * PARTS, modulus * wall)


def steel(prover: "Table", temperature_c: str, pressure_kpa: str, rod_c: "str | None") -> "Table":
    """CTS and CPS, unrounded and as a ticket has them."""
    cps = cps_parts(prover, pressure_kpa)
    ticket_cts = cts_parts(
        prover, ticket_temperature_c(temperature_c), rod_c and ticket_temperature_c(rod_c)
    )
    return {
        "cts": to_text(cts_parts(prover, temperature_c, rod_c), 12),
        "cps": to_text(cps, 12),
        "ticket_cts": to_text(divide(ticket_cts, 10**7), 5),
        "ticket_cps": to_text(divide(cps, 10**7), 5),
    }


def interpolated_parts(passes: "list[list[int]]") -> int:
    """Double chronometry. A pass has its whole pulses, their time, and the detectors' time."""
    return sum(divide(pulses * gate_us * PARTS, pulses_us) for pulses, pulses_us, gate_us in passes)


def tank_pl(prover: "Table", scale: str) -> int:
    """What a tank holds at its reference temperature, when its scale reads this."""
    mark = prover["scale_mark"]  # without one, the scale shows the whole volume
    over_pl = divide(
        (scaled(scale, 12) - scaled(mark or "0", 12)) * scaled(prover["scale_l"], 12), PARTS
    )
    return over_pl + scaled(prover["volume_l"] if mark else "0", 12)


def complete(record: "Table", run: "Table") -> None:
    """Add to a run all that follows from its passes, or from a tank's readings."""
    prover, at_prover = record["prover"], run["at_prover"]
    side, tested = sides(record)
    is_tank = prover["kind"] == "tank"
    volume_pl, pulses = (_gauged if is_tank else _displaced)(record, run)
    at_prover.update(volume_l=to_text(volume_pl, 12), pulses=to_text(divide(pulses, 10**6), 6))
    at_prover.update(steel(prover, run[side + "_c"], run[side + "_kpa"], at_prover.get("rod_c")))
    # A master's factor goes by the flow that it indicates, and a preset's by the true one.
    counts, litres = ratio(record[tested]["k_factor"])
    indicated_pl = divide(pulses * litres, counts)
    flow_pl = volume_pl if record["meter"] else indicated_pl
    if not is_tank:
        run["flow_l_min"] = to_text(divide(flow_pl * 6, run["gate_us"] * 100), 3)
    elif record["meter"]:
        mean_flow = scaled(run["held_flow_l_min"], 3)
        run["flow_l_min"] = to_text(divide(mean_flow * flow_pl, indicated_pl), 3)


def _displaced(record: "Table", run: "Table") -> "tuple[int, int]":
    prover, passes = record["prover"], run["at_prover"]["passes"]
    whole, run["master_us"], run["gate_us"] = (sum(each) for each in zip(*passes))
    run[sides(record)[1] + "_pulses"] = whole
    # A bidirectional prover's volume is that of a round trip.
    volumes = len(passes) // (2 if prover["kind"] == "bidirectional" else 1)
    return scaled(prover["volume_l"], 12) * volumes, interpolated_parts(passes)


def _gauged(record: "Table", run: "Table") -> "tuple[int, int]":
    at_prover, (side, tested) = run["at_prover"], sides(record)
    read = [scaled(at_prover[key], 12) for key in TANK_THERMOMETERS if at_prover.get(key)]
    # While they are still to be read, the liquid that went in stands for them.
    run[side + "_c"] = to_text(divide(sum(read), len(read)), 12) if read else run[tested + "_c"]
    run[side + "_kpa"] = "0"
    return tank_pl(record["prover"], at_prover["scale"]), run[tested + "_pulses"] * PARTS

"""A run's factor, and whether runs repeat. The rig and `caudal verify` both use it.

A record's reals are decimal text. Ratios are worked as integers in parts of 10¹².
"""

from caudal.metrology.decimals import PARTS, divide, ratio, scaled, to_parts, to_text
from caudal.metrology.factor import MeterFactor
from caudal.metrology.liquid import compound
from caudal.metrology.rack_meter import still_owed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.metrology.liquid import Liquid

    Table = dict[str, Any]

# API MPMS 4.8: the range, in hundredths of a percent, that 3 to 11 runs may span.
_RANGES = (2, 3, 5, 6, 8, 9, 10, 12, 13)
_TICKET = 10**5
_TICKET_DIGITS = 6  # of a volume
_TICKET_UNITS_PL = {"L": PARTS, "gal": 3_785_411_784_000, "bbl": 158_987_294_928_000}


def allowed_range_parts(runs: int) -> int:
    return (_RANGES[runs - 3] if runs < 12 else runs + 2) * PARTS // 10_000


def corrections(
    record: "Table", liquid: "Liquid", run: "Table", side: str
) -> "tuple[float, float]":
    """CTL − 1 and CPL − 1, as far as that side's volume does not include them."""
    ctl, cpl = liquid.corrections(float(run[side + "_c"]), float(run[side + "_kpa"]))
    return still_owed(compensation(record) if side == "meter" else None, ctl, cpl)


def compensation(record: "Table") -> "str | None":
    """What the meter's output is already corrected for. Format 1 does not say."""
    compensated: "str | None" = (record.get("meter") or {}).get("compensated")
    return compensated


def plane_less_one(record: "Table", run: "Table") -> float:
    plane = MeterFactor(record["product"]["factor"] or {})
    return plane.less_one(float(run["held_flow_l_min"]), float(run["master_c"]))


def correction_at_means(record: "Table", liquid: "Liquid", run: "Table") -> str:
    """The master's f·CTL·CPL at a run's mean conditions, to hold against the rig's own sum."""
    ctpl = compound(*corrections(record, liquid, run, "master"))
    return to_text(to_parts(compound(plane_less_one(record, run), ctpl)), 12)


def sides(record: "Table") -> "tuple[str, str]":
    """The reference's, and the one under test. A prover has the side of the absent meter."""
    return ("master", "meter") if record["meter"] else ("meter", "master")


def indicated_pl(record: "Table", run: "Table") -> "tuple[int, int]":
    """What the master's side and the meter's indicated, in picolitres."""
    at_prover = run.get("at_prover")
    if at_prover:
        pulses, litres = ratio((record["meter"] or record["master"])["k_factor"])
        tested = divide(scaled(at_prover["pulses"], 12) * litres, pulses)
        prover = scaled(at_prover["volume_l"], 12)
        return (prover, tested) if record["meter"] else (tested, prover)
    pulses, litres = ratio(record["master"]["k_factor"])
    # Double chronometry: whole master pulses, scaled from their own time to the gate's.
    master = divide(
        run["master_pulses"] * run["gate_us"] * litres * PARTS, run["master_us"] * pulses
    )
    if run["end_l"] is not None:
        return master, scaled(run["end_l"], 12) - scaled(run["start_l"], 12)
    pulses, litres = ratio(record["meter"]["k_factor"])
    return master, divide(run["meter_pulses"] * litres * PARTS, pulses)


def run_factors(record: "Table", liquid: "Liquid", run: "Table") -> "tuple[str, str]":
    """A run's factor: unrounded, and as a ticket has it."""
    indicated = dict(zip(("master", "meter"), indicated_pl(record, run)))
    reference, tested = sides(record)
    true, at_prover = indicated[reference], run.get("at_prover")
    if at_prover:
        true = divide(true * scaled(at_prover["cts"], 12) * scaled(at_prover["cps"], 12), PARTS**2)
    if at_prover or not record["meter"]:
        true *= to_parts(compound(*corrections(record, liquid, run, reference)))
    else:
        true *= scaled(run["master_correction"], 12)
    shown = indicated[tested] * to_parts(compound(*corrections(record, liquid, run, tested)))
    volumes = [ticket_side(record, liquid, run, side, indicated[side])[2] for side in sides(record)]
    return (
        to_text(divide(true * PARTS, shown), 12),
        to_text(divide(volumes[0] * _TICKET, volumes[1]), 5),
    )


def ticket_side(
    record: "Table", liquid: "Liquid", run: "Table", side: str, volume_pl: int
) -> "tuple[list[int], int, int]":
    """One side of a ticket: its factors and their product, to 5 places, and its volume in parts.

    The factors end with CTL and CPL. Before them, a reference has CTS and CPS, or the master's f.
    """
    is_whole_chain = record.get("format", 1) > 1  # format 1 rounded only the factors
    if is_whole_chain:
        run = dict(run)
        run[side + "_c"] = ticket_temperature_c(run[side + "_c"])
    parts = [to_parts(each) for each in corrections(record, liquid, run, side)]
    if run.get("at_prover") and side == sides(record)[0]:
        parts[:0] = [scaled(run["at_prover"][key], 12) for key in ("ticket_cts", "ticket_cps")]
    elif record["meter"] and side == "master":
        parts.insert(0, to_parts(plane_less_one(record, run)))
    factors, exact = [divide(each, PARTS // _TICKET) for each in parts], _TICKET
    for factor in factors:
        exact *= factor
    per = _TICKET ** len(factors)
    product = divide(exact, per)
    if not is_whole_chain:
        return factors, product, volume_pl * exact // (per * _TICKET)
    volume, per = volume_pl * product * PARTS, _TICKET * _TICKET_UNITS_PL[ticket_unit(record)]
    last_digit = 10 ** max(0, len(str(volume // per)) - _TICKET_DIGITS)
    return factors, product, divide(volume, per * last_digit) * last_digit


def ticket_unit(record: "Table") -> str:
    """Six digits of litres and six of gallons do not round alike."""
    return record.get("rig", {}).get("us_volume") or ("gal" if record["base"] == "60F" else "L")


def ticket_temperature_c(temperature_c: str) -> str:
    """At the nearest tenth of a degree Fahrenheit, which is an eighteenth of one Celsius."""
    # First to 7 places, so that a tie in °F is still one after its conversion.
    eighteenths = divide(divide(scaled(temperature_c, 12) * 18, 10**5), 10**7)
    return to_text(divide(eighteenths * PARTS, 18), 12)


def good_runs(record: "Table", flow_index: int) -> "list[Table]":
    return [run for run in record["runs"] if run["flow"] == flow_index and not run["void"]]


def mean(runs: "list[Table]", key: str) -> float:
    return sum(float(run[key]) for run in runs) / len(runs)


def flows_differ(rules: "Table", first_l_min: float, other_l_min: float) -> bool:
    """Whether runs at these two rates are too far apart to share a factor."""
    return abs(other_l_min - first_l_min) > first_l_min * float(rules["flow_band_pct"]) / 50


def factors_repeat(record: "Table", factors: "list[int]", as_if_runs: int = 0) -> bool:
    """By the rules' own range, or else API 4.8's. A water meter's scatter only earns a warning."""
    rules = record.get("rules") or {}
    if record["meter"] and record["meter"]["water"]:
        return True
    if rules.get("range_pct"):
        return _spread(factors[-rules["runs"] :]) <= scaled(rules["range_pct"], 10)
    runs = as_if_runs or len(factors)
    return runs < 3 or _spread(factors) <= allowed_range_parts(runs)


def repeats(record: "Table", runs: "list[Table]") -> bool:
    return factors_repeat(record, _factors(runs))


def could_repeat(record: "Table", runs: "list[Table]", later_runs: int) -> bool:
    """For runs that were broken off, as if the later ones had followed and fallen among them."""
    rules = record["rules"]
    if rules["range_pct"] and len(runs) < rules["runs"]:
        return True
    return factors_repeat(record, _factors(runs), min(len(runs) + later_runs, rules["max_runs"]))


def spread_parts(runs: "list[Table]") -> int:
    return _spread(_factors(runs))


def _factors(runs: "list[Table]") -> "list[int]":
    return [scaled(run["factor"], 12) for run in runs]


def _spread(factors: "list[int]") -> int:
    return divide((max(factors) - min(factors)) * PARTS, min(factors))

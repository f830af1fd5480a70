"""The uncertainty of a meter factor at one flow rate, by the GUM.

The rig file's inputs are expanded uncertainties with k = 2. The components are relative standard
uncertainties, taken as independent.
"""

from math import sqrt

from caudal.metrology.decimals import PARTS, scaled
from caudal.metrology.factor import MeterFactor
from caudal.metrology.liquid import compound
from caudal.metrology.products import NEIGHBOUR_KG_M3, neighbour_of
from caudal.metrology.proving import compensation, indicated_pl, mean
from caudal.metrology.rack_meter import still_owed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.metrology.liquid import Liquid

    Table = dict[str, Any]
    Conditions = tuple[float, float, str | None]  # °C, kPa, and what the output is compensated for

_MOST_DEGREES = 1e6
# Of the master's slope in temperature, per °C, as `caudal fit` takes them for a thin history.
_U_OF_GIVEN_C, _U_OF_MISSING_C = 3e-5, 7e-5


def student_t95(degrees: float) -> float:
    """Cornish and Fisher's series, with a last term that makes it hold down to one degree."""
    x = 1 / degrees
    series = 2.37227 + x * (2.82250 + x * (2.55585 + x * (1.58953 + x * 0.73283)))
    tail: float = 0.6733 * x**6.2
    return 1.959964 + x * series + tail


def uncertainty(
    record: "Table", liquid: "Liquid", runs: "list[Table]", neighbour: "Liquid | None" = None
) -> "Table":
    """`uncertainty_pct` at 95 %, its `coverage_factor`, `degrees_of_freedom` and `budget`.

    `neighbour` is the product's `neighbour_of`, if the caller has it already.
    """
    neighbour = neighbour or neighbour_of(record["product"], record["base"])
    inputs = {key: float(text) / 2 for key, text in record["uncertainty"].items()}
    master = mean(runs, "master_c"), mean(runs, "master_kpa"), None
    meter = mean(runs, "meter_c"), mean(runs, "meter_kpa"), compensation(record)
    held_l_min = mean(runs, "held_flow_l_min")
    fit, fit_degrees, fit_per_c = _fit(record, held_l_min, master[0], inputs)
    scatter = _scatter(runs)
    components = {
        "calibration": inputs["calibration_pct" if _rests_on_master(record) else "reference_pct"]
        / 100,
        "fit": fit,
        "repeatability": scatter,
        "master_temperature": (_slope(liquid, master, 0.5, 0) + fit_per_c)
        * inputs["temperature_c"],
        "meter_temperature": _slope(liquid, meter, 0.5, 0) * inputs["temperature_c"],
        "master_pressure": _slope(liquid, master, 0, 10) * inputs["pressure_kpa"],
        "meter_pressure": _slope(liquid, meter, 0, 10) * inputs["pressure_kpa"],
        "density": _per_density(neighbour, liquid, master, meter) * inputs["density_kg_m3"],
    }
    if record.get("prover"):
        from caudal.metrology.prover_budget import add_prover

        add_prover(components, record, runs[0], inputs)
    else:
        components["resolution"] = _resolution(record, runs[0], inputs["edge_time_us"])
    if "outside_fit_pct" in inputs:  # format 1 lacks it
        components["outside_fit"] = outside_fit(record, runs)
    combined = sqrt(sum(each * each for each in components.values())) or 1e-12
    # Welch-Satterthwaite, on shares of the whole so that no fourth power underflows.
    slack = (fit / combined) ** 4 / fit_degrees + (scatter / combined) ** 4 / max(len(runs) - 1, 1)
    degrees = 1 / max(slack, 1 / _MOST_DEGREES)
    coverage = student_t95(degrees)
    return {
        "uncertainty_pct": "%.6f" % (100 * coverage * combined),
        "coverage_factor": "%.3f" % coverage,
        "degrees_of_freedom": "%.1f" % degrees,
        "budget": {name: "%.6f" % abs(100 * each) for name, each in components.items()},
    }


def _rests_on_master(record: "Table") -> bool:
    return bool(record["meter"]) and not record.get("prover")


def _fit(
    record: "Table", flow_l_min: float, temperature_c: float, inputs: "dict[str, float]"
) -> "tuple[float, float, float]":
    """The plane's uncertainty here, its degrees of freedom, and its slope in temperature."""
    if not _rests_on_master(record):
        return 0.0, _MOST_DEGREES, 0.0
    table = record["product"]["factor"] or {}
    plane = MeterFactor(table)
    per_c = plane.less_one(flow_l_min, temperature_c + 1) - plane.less_one(
        flow_l_min, temperature_c
    )
    if not table.get("covariance"):
        beyond = 0.0
        if table.get("temperature_c") and "outside_fit_pct" in inputs:  # not in format 1
            low_c, high_c = (float(end) for end in table["temperature_c"])
            beyond_c = max(low_c - temperature_c, temperature_c - high_c, 0.0)
            beyond = beyond_c * (_U_OF_GIVEN_C if per_c else _U_OF_MISSING_C)
        return sqrt((inputs["fit_pct"] / 100) ** 2 + beyond**2), _MOST_DEGREES, per_c
    x = (1.0, flow_l_min, temperature_c, flow_l_min * temperature_c)
    variance = sum(
        x[i] * float(entry) * x[j]
        for i, row in enumerate(table["covariance"])
        for j, entry in enumerate(row)
    )
    fit = sqrt(max(variance, 0.0) + float(table["scatter_sd"]) ** 2)
    return fit, float(table["degrees_of_freedom"] or _MOST_DEGREES), per_c


def outside_fit(record: "Table", runs: "list[Table]") -> float:
    """The master's factor is held at the end of its fitted range, and the true one goes on.

    It may move by `outside_fit_pct` from no flow to the top of the range, or by its own slope if
    that is more; and faster at low flow, where slippage is a growing share. The bound is taken as
    the half-width of a rectangular distribution.
    """
    table = record["product"]["factor"]
    if not (_rests_on_master(record) and table.get("flow_l_min")):
        return 0.0
    flow_l_min, held_l_min = mean(runs, "flow_l_min"), mean(runs, "held_flow_l_min")
    top_l_min = max(float(table["flow_l_min"][1]), 1e-3)
    usual = float(record["uncertainty"]["outside_fit_pct"]) / 100 / top_l_min
    own = float(table["b"])
    if points := table.get("points"):
        first, last = points[:2] if flow_l_min < held_l_min else points[-2:]
        own = (float(last[1]) - float(first[1])) / (float(last[0]) - float(first[0]))
    slope = max(usual, abs(own))
    growth = max(1.0, held_l_min / max(flow_l_min, 1e-3))
    return slope * abs(flow_l_min - held_l_min) * growth / sqrt(3)


def _scatter(runs: "list[Table]") -> float:
    """The relative standard deviation of the mean."""
    factors, count = [scaled(run["factor"], 12) for run in runs], len(runs)
    centre = sum(factors) // count
    squares = sum(((factor - centre) * PARTS // centre / 1e12) ** 2 for factor in factors)
    return sqrt(squares / max(count - 1, 1) / count)


def _ctpl(liquid: "Liquid", at: "Conditions") -> float:
    return compound(*still_owed(at[2], *liquid.corrections(at[0], at[1])))


def _slope(liquid: "Liquid", at: "Conditions", step_c: float, step_kpa: float) -> float:
    """The relative change of CTL·CPL for a degree, or for a kilopascal."""
    low_kpa = max(at[1] - step_kpa, 0.0)
    low = _ctpl(liquid, (at[0] - step_c, low_kpa, at[2]))
    high = _ctpl(liquid, (at[0] + step_c, low_kpa + 2 * step_kpa, at[2]))
    return (high - low) / (1 + (high + low) / 2) / (2 * (step_c + step_kpa))


def _per_density(
    other: "Liquid", liquid: "Liquid", master: "Conditions", meter: "Conditions"
) -> float:
    """Density acts on both meters, so only the difference between their corrections counts."""
    changes = [
        (_ctpl(other, at) - _ctpl(liquid, at)) / (1 + _ctpl(liquid, at)) for at in (master, meter)
    ]
    return (changes[0] - changes[1]) / NEIGHBOUR_KG_M3


def _resolution(record: "Table", run: "Table", edge_us: float) -> float:
    if record["method"] == "fly":
        relative: float = 2 * edge_us / run["gate_us"]  # four edges are timed
        return relative
    # A count, or a register, is rounded at both ends of the run.
    steps = [1 / run["master_pulses"]]
    if record["method"] == "standing":
        steps.append(1 / run["meter_pulses"])
    elif record["method"] == "register":
        steps.append(float(record["meter"]["division_l"]) * 1e12 / indicated_pl(record, run)[1])
    return sqrt(sum(step * step for step in steps) / 6)

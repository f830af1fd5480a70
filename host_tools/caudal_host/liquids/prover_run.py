"""One run against a prover, from figures that were typed, worked by the rig's own equations."""

from dataclasses import dataclass
from typing import Any

from caudal.metrology import prover as provers
from caudal.metrology import proving
from caudal.metrology.liquid import Liquid
from caudal.metrology.products import BASES_C
from caudal.storage import checks
from caudal.storage.schema import prover as prover_schema
from caudal_host.files.expansion_cautions import steel_cautions
from caudal_host.liquids.calculator import require_finite
from caudal_host.liquids.correction import checked_liquid
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr
from caudal_host.words.relaying import relayed

Table = dict[str, Any]

_WALL = ("diameter_mm", "wall_mm", "modulus_kpa")
_ROD = ("area_per_c", "rod_per_c", "rod_steel")
_FACTORS = (0.5, 2.0)  # beyond these, a unit is wrong


@dataclass(frozen=True)
class WorkedRun:
    """As much of a record as the equations read, with its one run."""

    record: Table
    liquid: Liquid
    run: Table
    warnings: list[str]

    def document(self) -> Table:
        at_prover, sides = self.run["at_prover"], {"master": "", "meter": "meter_"}
        figures = {key: float(at_prover[key]) for key in ("cts", "cps")}
        for side, prefix in sides.items():
            ctl, cpl = proving.corrections(self.record, self.liquid, self.run, side)
            figures |= {f"{prefix}ctl": 1 + ctl, f"{prefix}cpl": 1 + cpl}
        figures["pulses"] = float(at_prover["pulses"])
        figures |= {key: float(self.run[key]) for key in ("factor", "ticket_factor")}
        return {**figures, "warnings": self.warnings}


def work_run(prover: Table, product: Table, base: str, meter: Table, read: Table) -> WorkedRun:
    """Each table goes by the names of the command's flags, with None for one that was not given."""
    numbers = {key: each for key, each in (meter | read).items() if not isinstance(each, str)}
    require_finite(**numbers)
    described = _prover(prover | {"reference_c": _or(prover["reference_c"], BASES_C[base])})
    if read["rod_c"] is not None and not (described["rod_per_c"] and -50 <= read["rod_c"] <= 150):
        raise InputError(tr("--rod-c: give -50 to 150 °C, with --rod-per-c or --rod-steel."))
    conditions = {
        "master": (read["temperature_c"], read["pressure_kpa"]),
        "meter": (
            _or(meter["meter_temperature_c"], read["temperature_c"]),
            _or(meter["meter_pressure_kpa"], read["pressure_kpa"]),
        ),
    }
    liquid, warnings = checked_liquid(product, base, conditions["master"])
    warnings += checked_liquid(product, base, conditions["meter"], "--meter-")[1]
    if described["double_wall"] and read["pressure_kpa"] > 0:
        warnings += (tr("With no --diameter-mm and --wall-mm, CPS is 1, as for a double wall."),)
    if prover["reference_c"] is None:
        warnings += (
            tr("With no --reference-c, the volume is taken to be certified at {base}.", base=base),
        )
    warnings += tuple(steel_cautions(described))
    run: Table = {}
    for side, (temperature_c, pressure_kpa) in conditions.items():
        run |= {f"{side}_c": repr(temperature_c), f"{side}_kpa": repr(pressure_kpa)}
    rod_c = None if read["rod_c"] is None else repr(read["rod_c"])
    run["at_prover"] = {
        "volume_l": described["volume_l"],
        "pulses": repr(_pulses(meter, float(described["volume_l"]))),
        "rod_c": rod_c,
        **provers.steel(described, run["master_c"], run["master_kpa"], rod_c),
    }
    record = {
        "format": 2,
        "base": base,
        "rig": {"us_volume": meter["ticket_unit"]},
        "prover": described,
        "meter": {"k_factor": repr(meter["k_factor"]), "compensated": meter["compensated"]},
    }
    run["factor"], run["ticket_factor"] = proving.run_factors(record, liquid, run)
    return WorkedRun(record, liquid, run, list(dict.fromkeys(warnings)))


def _or(value: float | None, default: float) -> float:
    return default if value is None else value


def _prover(flags: Table) -> Table:
    """Checked as a rig file's is. With no wall, pressure does not stretch it."""
    given = {key: value for key, value in flags.items() if value is not None}
    given |= {"serial": "-", "kind": "small-volume" if given.keys() & _ROD else "pipe"}
    if not given.keys() & _WALL:
        given["double_wall"] = True
    try:
        kind = prover_schema.prover(checks.flag(None))
        described: Table = checks.walk(kind, given, (), str)
    except checks.ConfigurationError as error:
        (key,), problem, word, known = error.args
        flag = "--" + key.replace("_", "-")
        if problem.startswith("missing"):
            raise InputError(
                tr("{flag}: missing. Give it from the certificate.", flag=flag)
            ) from None
        message = tr("{flag}: {problem}", flag=flag, problem=relayed(problem))
        raise InputError(message + " " + suggestion(word, known) if known else message) from None
    return described


def _pulses(meter: Table, volume_l: float) -> float:
    """Interpolated, if both times are given."""
    pulses, times = meter["pulses"], (meter["detectors_s"], meter["pulses_s"])
    if times != (None, None):
        if None in times or min(times) <= 0:
            raise InputError(tr("give both --detectors-s and --pulses-s, above zero, or neither."))
        pulses *= times[0] / times[1]
    if not (pulses > 0 and _FACTORS[0] < volume_l * meter["k_factor"] / pulses < _FACTORS[1]):
        raise InputError(
            tr(
                "--pulses: {pulses:g} at {k:g} a litre is nowhere near {volume:g} L. "
                "Check that --k-factor and --volume-l are in litres.",
                pulses=pulses,
                k=meter["k_factor"],
                volume=volume_l,
            )
        )
    return float(pulses)

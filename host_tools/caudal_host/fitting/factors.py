"""Each run's factor, from a history that gives errors, two volumes or K factors instead."""

from dataclasses import replace
from decimal import Decimal

from caudal_host.fitting.definitions import (
    Definition,
    formula,
    refuse_volume_a_pulse,
    to_factor,
    unsuited,
)
from caudal_host.fitting.options import FitOptions
from caudal_host.tables import Choice, Doubt, ReadOptions, Row, Table
from caudal_host.tables.units import unit_named
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import shown, tr

POSSIBLE_FACTORS = (0.8, 1.2)  # as in a rig file
# Errors that are all smaller may be fractions, as a cell that shows 0.12 % holds 0.0012.
_SMALLEST_SURE_ERROR_PCT = 0.05
_ROUNDING_OF_ERRORS = 1e-4
_PER_LITRE = unit_named("pulses/l")


def with_factors(table: Table, reading: ReadOptions, options: FitOptions) -> Table:
    """The table with a `factor` in every row, and in `k_factor` its K, if known."""
    nominal_k, defined_as = options.nominal_k, options.defined_as
    given = table.headings.keys()
    is_measured_k = not given & {"factor", "error_pct", "reference_l", "indicated_l"}
    if nominal_k is not None and not is_measured_k:
        problem = tr("does not give its runs as K factors, so --nominal-k does nothing. Remove it.")
        raise InputError(str(table.source) + ": " + problem)
    if defined_as and not given & {"factor", "error_pct"}:
        raise InputError(unsuited(table, defined_as))
    if is_measured_k:
        refuse_volume_a_pulse(table)
        return _from_k_factors(table, nominal_k, options.master_k_factor)
    if "nominal_k" in given:
        table = _with(table, "k_factor", [row["nominal_k"] for row in table.rows], "nominal_k")
    if "factor" in given:
        convert = to_factor(table, "factor", defined_as)
        if defined_as != "inverse":
            return table
        factors = [convert(row["factor"]) for row in table.rows]
        return _worked_out(table, factors, "factor", _as_defined(defined_as))
    by_error = _from_errors(table, reading, defined_as) if "error_pct" in given else []
    if given >= {"reference_l", "indicated_l"}:
        return _from_volumes(table, by_error)
    if not by_error:
        name = "reference_l" if "reference_l" in given else "indicated_l"
        problem = tr(
            "gives one volume, and a factor takes two. Head them 'reference_l' and 'indicated_l', "
            "or add a column 'factor'."
        )
        raise table.fault(table.rows[0], name, problem)
    how = tr("1 / (1 + E/100), for an error E that is positive when the meter reads high")
    return _worked_out(table, by_error, "error_pct", _as_defined(defined_as) if defined_as else how)


def _as_defined(definition: Definition) -> str:
    return tr("worked out from a value that is {formula}", formula=formula(definition))


def _with(table: Table, name: str, values: list[float], heading_of: str) -> Table:
    rows = [
        Row(row.line, row.values | {name: value}, row.sheet)
        for row, value in zip(table.rows, values, strict=True)
    ]
    return replace(table, rows=rows, headings=table.headings | {name: table.headings[heading_of]})


def _worked_out(table: Table, factors: list[float], name: str, how: str) -> Table:
    for row, factor in zip(table.rows, factors, strict=True):
        if not POSSIBLE_FACTORS[0] <= factor <= POSSIBLE_FACTORS[1]:
            problem = tr(
                "gives a factor of {factor:.4g}, as {how}. Check the figures and their units.",
                factor=factor,
                how=how,
            )
            raise table.fault(row, name, problem)
    listed = some_of([shown(factor, ".6f") for factor in factors], "; ", most=6)
    table.notes.append(tr("Each factor is {how}: {factors}.", how=how, factors=listed))
    return _with(table, "factor", factors, name)


def _from_errors(table: Table, reading: ReadOptions, defined_as: Definition | None) -> list[float]:
    errors_pct = [row["error_pct"] for row in table.rows]
    unit = table.units.get("error_pct")
    is_settled = any(each.startswith("error") for each in reading.unit)
    is_small = 0 < max(map(abs, errors_pct)) < _SMALLEST_SURE_ERROR_PCT
    if unit is None or (unit.symbol == "%" and is_small and not is_settled):
        first = next(filter(None, errors_pct), 0.0)
        question = tr("is {value:g} a percentage, or a fraction of one?", value=first)
        choices = [
            Choice("error_pct=pct", tr("if it is {value:g} %", value=first)),
            Choice("error_pct=fraction", tr("if it is {value:g} %", value=100 * first)),
        ]
        row = table.rows[errors_pct.index(first)]
        raise Doubt(table.at(row, "error_pct", question), "--unit", choices)
    return list(map(to_factor(table, "error_pct", defined_as), errors_pct))


def _from_volumes(table: Table, by_error: list[float]) -> Table:
    """Volumes have more digits than an error, but a sheet's error may include corrections."""
    factors = [row["reference_l"] / row["indicated_l"] for row in table.rows]
    for row, factor, other in zip(table.rows, factors, by_error, strict=False):
        if abs(factor - other) > _ROUNDING_OF_ERRORS:
            question = tr(
                "gives a factor of {other:.5f}, and the two volumes give {factor:.5f}.",
                other=other,
                factor=factor,
            )
            choices = [
                Choice(
                    "reference_l=", tr("to go by the errors, positive when the meter reads high")
                ),
                Choice("error_pct=", tr("to go by the volumes")),
            ]
            raise Doubt(table.at(row, "error_pct", question), "--column", choices)
    how = tr("the reference volume over the indicated one, both at the meter's conditions")
    return _worked_out(table, factors, "indicated_l", how)


def _from_k_factors(table: Table, nominal_k: float | None, rig_k_factor: float | None) -> Table:
    """More pulses to the litre mean a smaller factor."""
    first, unit = table.rows[0], table.units.get("k_factor", _PER_LITRE)
    by_calibration = {(row["meter"], row["date"], row["k_factor"]) for row in table.rows}
    if len(table.rows) > len(by_calibration) == len({key[:2] for key in by_calibration}):
        problem = tr(
            "is the same in every run of a calibration, so it is a setting and no result. Head "
            "the results 'factor', or name them with --column factor=HEADING."
        )
        raise table.fault(first, "k_factor", problem)
    if nominal_k is not None:
        nominals = [float(unit.convert(Decimal(repr(nominal_k)), _PER_LITRE))] * len(table.rows)
    elif "nominal_k" in table.headings:
        if "nominal_k" not in table.units and unit != _PER_LITRE:
            choices = [Choice(f"nominal_k={each.symbol}") for each in (unit, _PER_LITRE)]
            raise Doubt(table.at(first, "nominal_k", tr("names no unit.")), "--unit", choices)
        nominals = [row["nominal_k"] for row in table.rows]
    elif rig_k_factor:
        nominals = [rig_k_factor] * len(table.rows)
    else:
        question = tr("gives K factors, and a meter factor is the nominal K over each of them.")
        meaning = tr("the K that the rig is set to, in {unit}", unit=unit.symbol)
        choices = [Choice("", meaning, is_open=True)]
        raise Doubt(table.at(first, "k_factor", question), "--nominal-k", choices)
    factors = [each / row["k_factor"] for each, row in zip(nominals, table.rows, strict=True)]
    how = tr("the nominal K, {k:.10g} pulses/L, over the run's K", k=nominals[0])
    return _with(_worked_out(table, factors, "k_factor", how), "k_factor", nominals, "k_factor")

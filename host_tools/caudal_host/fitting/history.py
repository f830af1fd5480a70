"""A history file, sorted into one series of runs for each meter and product."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from caudal_host.fitting.columns import COLUMNS
from caudal_host.fitting.factors import with_factors
from caudal_host.fitting.k_factor import at_one_k
from caudal_host.fitting.options import FitOptions
from caudal_host.tables import Choice, Doubt, ReadOptions, Row, Table, read_table
from caudal_host.words.errors import InputError, some_of, suggestion
from caudal_host.words.messages import tr

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# Without dates, runs no further apart than this are taken as one calibration.
SAME_CALIBRATION_C = 1.0
ASSUMED_TEMPERATURE_C = 20.0  # of a history that gives none
_ROUNDING_OF_FACTORS = 5.1e-5
_FEWEST_AVERAGED = 3


@dataclass(frozen=True)
class Series:
    """One meter's runs with one product. A name that the file does not give is "".

    `calibration` numbers each run's calibration from 0, in order of `dates`, or of temperature
    when there are none. The flows and factors are those at `k_factor`, if the file gives one.
    """

    meter: str
    product: str
    lines: Indices
    flow_l_min: Floats
    temperature_c: Floats
    factor: Floats
    calibration: Indices
    dates: list[date]
    k_factor: float | None
    sheets: list[str | None]  # of each run, if several were joined
    has_temperature: bool

    def place(self, run: int) -> str:
        """A run's line, for people."""
        sheet = self.sheets[run]
        return str(self.lines[run]) + ("" if sheet is None else f" ('{sheet}')")

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.meter, self.product)))

    @cached_property
    def sizes(self) -> Indices:
        """The number of runs in each calibration."""
        return np.bincount(self.calibration)

    def means(self, values: Floats) -> Floats:
        """Each calibration's mean of a value that every run has."""
        return np.bincount(self.calibration, values) / self.sizes


def read_history(
    path: Path, reading: ReadOptions, options: FitOptions
) -> tuple[list[Series], Table]:
    """Every series, by name, and the table that they came from.

    The options' `meter` and `product` name the rows of a file that lacks those columns. Each
    meter's runs are brought to its K in `rig_k_factors`, or else to its latest.
    """
    table = read_table(path, COLUMNS, reading)
    table = with_factors(table, reading, options)
    meters = _spellings(table, "meter", options.meter)
    products = _spellings(table, "product", options.product)
    by_meter: dict[str, list[Row]] = {}
    for row in _without_means(table, reading):
        by_meter.setdefault(meters[row["meter"]], []).append(row)
    groups: dict[tuple[str, str], list[Row]] = {}
    for name, rows in by_meter.items():
        for row in at_one_k(table, name, rows, options.rig_k_factors.get(name)):
            groups.setdefault((name, products[row["product"]]), []).append(row)
    return [_series(*names, rows) for names, rows in sorted(groups.items())], table


def _without_means(table: Table, reading: ReadOptions) -> list[Row]:
    """The reader knows a row of means by its label. One with none shows only in its figures."""
    if reading.summary_rows == "keep":
        return table.rows
    blocks = [list(rows) for _, rows in groupby(table.rows, itemgetter("meter", "product", "date"))]
    long = [rows for rows in blocks if len(rows) > _FEWEST_AVERAGED]
    if not all(map(_ends_in_mean, long)):
        long = []
    if not long and len(table.rows) > _FEWEST_AVERAGED and _ends_in_mean(table.rows):
        long = blocks[-1:]  # one mean closes the whole table
    if not long:
        return table.rows
    if reading.summary_rows is None:
        question = tr("has the mean flow and the mean factor of the rows above it.")
        choices = [
            Choice("skip", tr("to leave such rows out")),
            Choice("keep", tr("if they are data")),
        ]
        raise Doubt(table.at(long[0][-1], None, question), "--summary-rows", choices)
    lines = some_of([str(rows.pop().line) for rows in long])
    table.notes.append(tr("Rows of means or totals, left out: {rows}.", rows=lines))
    return [row for rows in blocks for row in rows]


def _ends_in_mean(rows: list[Row]) -> bool:
    *flows, flow = (row["flow_l_min"] for row in rows)
    *factors, factor = (row["factor"] for row in rows)
    is_own_flow = flow not in flows and abs(flow / fmean(flows) - 1) < 1e-3
    is_spread = max(flows) > 1.2 * min(flows)
    return is_own_flow and is_spread and abs(factor - fmean(factors)) < _ROUNDING_OF_FACTORS


def matching(name: str, known: Iterable[str], missing: str) -> str:
    """The history's spelling of a name that the user gave."""
    names = sorted(set(known))
    for each in names:
        if each.casefold() == name.casefold():
            return each
    raise InputError(missing + " " + suggestion(name, names[:300]))


def without_punctuation(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def _spellings(table: Table, column: str, default: str | None) -> dict[str | None, str]:
    """Each name's commonest spelling. Case and a closing stop are ignored, but 1-11 is not 11-1."""
    if column not in table.headings:
        return {None: default or ""}
    first: dict[str, str] = {}
    alike: dict[str, str] = {}
    spellings: dict[str | None, str] = {}
    for name, _ in Counter(row[column] for row in table.rows).most_common():
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".,;")
        spellings[name] = kept = first.setdefault(plain, name)
        other = alike.setdefault(without_punctuation(name), name)
        if kept != name:
            table.notes.append(
                tr(
                    "'{name}' is taken as the same {column} as '{kept}'.",
                    name=name,
                    column=column,
                    kept=kept,
                )
            )
        elif other != name:
            table.notes.append(
                tr(
                    "'{name}' and '{other}' are fitted apart. If they are one, rename one.",
                    name=name,
                    other=other,
                )
            )
    return spellings


def _series(meter: str, product: str, rows: list[Row]) -> Series:
    flow_l_min, factor = (
        np.array([row[name] for row in rows]) for name in ("flow_l_min", "factor")
    )
    has_temperature = rows[0]["temperature_c"] is not None
    temperature_c = np.array(
        [row["temperature_c"] if has_temperature else ASSUMED_TEMPERATURE_C for row in rows]
    )
    dates = sorted({row["date"] for row in rows} - {None})
    if dates:
        numbers = {day: number for number, day in enumerate(dates)}
        calibration = np.array([numbers[row["date"]] for row in rows])
    else:
        ordered = np.sort(temperature_c)
        starts = ordered[1:][np.diff(ordered) > SAME_CALIBRATION_C]
        calibration = np.searchsorted(starts, temperature_c, side="right")
    lines = np.array([row.line for row in rows])
    return Series(
        meter,
        product,
        lines,
        flow_l_min,
        temperature_c,
        factor,
        calibration,
        dates,
        rows[0]["k_factor"],
        [row.sheet for row in rows],
        has_temperature,
    )

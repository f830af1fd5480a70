"""The sheet of readings, and each run's error. Readings stay decimal, so no digit is lost."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from caudal_host.tables import ReadOptions, Row, Table, read_table
from caudal_host.tables.model import Source
from caudal_host.water import weighing
from caudal_host.water.bench import Bench, Scale, Tank
from caudal_host.water.columns import COLUMNS
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

MOST_RUNS = 50_000
_LEAST = Decimal("1e-6")
_GREATEST_CORRECTION = Decimal("0.1")  # of the tank's reading


@dataclass(frozen=True, slots=True)
class Run:
    line: int
    meter: str
    flow_l_h: Decimal
    temperature_c: Decimal
    start_l: Decimal
    end_l: Decimal
    rollover_l: Decimal  # where the register went back to zero; 0 if it did not
    reading: Decimal  # the tank's litres, or the scale's net kilograms
    correction_l: Decimal
    has_own_correction: bool
    reference_l: Decimal
    stated_meter_l: Decimal | None  # as the sheet itself works them out
    stated_reference_l: Decimal | None

    @property
    def meter_l(self) -> Decimal:
        return self.end_l + self.rollover_l - self.start_l

    @property
    def error_pct(self) -> Decimal:
        return 100 * (self.meter_l - self.reference_l) / self.reference_l


@dataclass(frozen=True)
class Sheet:
    source: Source
    bench: Bench  # with only the reference that these runs used
    runs: list[Run]
    notes: list[str]


def read_runs(path: Path, bench: Bench, options: ReadOptions) -> Sheet:
    table = read_table(path, COLUMNS, options, MOST_RUNS)
    bench = _with_reference_of(table, bench)
    return Sheet(table.source, bench, [_run(table, row, bench) for row in table.rows], table.notes)


def reference_volume_l(
    reference: Tank | Scale, reading: Decimal, correction_l: Decimal, temperature_c: Decimal
) -> Decimal:
    if isinstance(reference, Scale):
        return reading * Decimal(weighing.litres_per_kg(reference, float(temperature_c)))
    rise_c = temperature_c - Decimal(str(reference.reference_c))
    return (reading + correction_l) * (1 + Decimal(str(reference.alpha_per_c)) * rise_c)


def _with_reference_of(table: Table, bench: Bench) -> Bench:
    """A sheet of weights often has the volume beside them. The bench file tells which was read."""
    filled = {name for row in table.rows for name, value in row.values.items() if value is not None}
    has_volumes, has_weights = "tank_l" in filled, bool(filled & {"net_kg", "weight_kg"})
    if has_weights and not (has_volumes and bench.tank):
        return bench.model_copy(update={"tank": None, "scale": bench.scale or Scale()})
    if not has_volumes:
        problem = tr("has no readings of the reference. Head a column 'tank_l', or 'weight_kg'.")
    elif not bench.tank:
        problem = tr("has a tank's readings, but the bench file has no [tank]. Add it.")
    elif has_weights and bench.scale:
        problem = tr(
            "has both volumes and weights. Leave in the bench file only the one that was read: "
            "[tank] or [scale]."
        )
    else:
        if has_weights:
            table.notes.append(tr("The weights are not used: the bench file has no [scale]."))
        return bench.model_copy(update={"scale": None})
    raise InputError(f"{table.source}: " + problem)


def _run(table: Table, row: Row, bench: Bench) -> Run:
    reference = bench.reference
    if isinstance(reference, Tank):
        reading = _amount(table, row, "tank_l")
        correction_l = _correction_l(table, row, reference)
    else:
        reading, correction_l = _net_kg(table, row), Decimal(0)
        _refuse_too_hot(table, row)
    reference_l = reference_volume_l(reference, reading, correction_l, row["temperature_c"])
    return Run(
        line=row.line,
        meter=row["meter"] or bench.meter.serial,
        flow_l_h=_amount(table, row, "flow_l_h"),
        temperature_c=row["temperature_c"],
        start_l=row["start_l"],
        end_l=row["end_l"],
        rollover_l=_rollover_l(table, row, reference_l),
        reading=reading,
        correction_l=correction_l,
        has_own_correction=row["correction_l"] is not None,
        reference_l=reference_l,
        stated_meter_l=row["meter_volume_l"],
        stated_reference_l=row["corrected_volume_l"],
    )


def _given(table: Table, row: Row, name: str) -> Decimal:
    value: Decimal | None = row[name]
    if value is None:
        raise table.fault(row, name, tr("empty. Fill it in, or start the row with #."))
    return value


def _amount(table: Table, row: Row, name: str) -> Decimal:
    value = _given(table, row, name)
    if value < _LEAST:
        problem = tr("{value} is too small. Give the value of this run.", value=value)
        raise table.fault(row, name, problem)
    return value


def _correction_l(table: Table, row: Row, tank: Tank) -> Decimal:
    own_l = row["correction_l"]
    correction_l = Decimal(str(tank.correction_l if own_l is None else own_l))
    if abs(correction_l) > _GREATEST_CORRECTION * row["tank_l"]:
        problem = tr(
            "a correction of {correction} L is over a tenth of the reading, {reading} L. "
            "Give correction_l in litres, as what must be added to the reading.",
            correction=correction_l,
            reading=row["tank_l"],
        )
        raise table.fault(row, "tank_l", problem)
    return correction_l


def _net_kg(table: Table, row: Row) -> Decimal:
    if row["correction_l"]:
        problem = tr("this corrects a tank. For a scale, give correction_pct in the bench file.")
        raise table.fault(row, "correction_l", problem)
    if "net_kg" in table.headings:
        return _amount(table, row, "net_kg")
    weight_kg = _amount(table, row, "weight_kg")
    tare_kg = _given(table, row, "tare_kg") if "tare_kg" in table.headings else 0
    if weight_kg - tare_kg < _LEAST:
        problem = tr(
            "{weight} kg is not above the tare. If it is the water alone, head it 'net_kg'.",
            weight=weight_kg,
        )
        raise table.fault(row, "weight_kg", problem)
    return weight_kg - tare_kg


def _refuse_too_hot(table: Table, row: Row) -> None:
    if row["temperature_c"] > weighing.HOTTEST_C:
        problem = tr(
            "the density of water is known here only up to {most:g} °C. Give volumes in tank_l.",
            most=weighing.HOTTEST_C,
        )
        raise table.fault(row, "temperature_c", problem)


def _rollover_l(table: Table, row: Row, reference_l: Decimal) -> Decimal:
    """A register of all nines goes back to zero. The reference tells that from a slip."""
    start_l: Decimal = row["start_l"]
    end_l: Decimal = row["end_l"]
    if end_l >= start_l:
        return Decimal(0)
    rollover_l = Decimal(10) ** (start_l.adjusted() + 1)
    miss_if_rolled_l = abs(end_l + rollover_l - start_l - reference_l)
    miss_if_swapped_l = abs(start_l - end_l - reference_l)
    if miss_if_rolled_l <= min(reference_l / 2, miss_if_swapped_l):
        return rollover_l
    raise table.fault(
        row,
        "end_l",
        tr(
            "{end:f} L is below the initial reading, {start:f} L, and a rollover does not fit "
            "the volume that passed. Check whether the two are swapped or mistyped.",
            end=end_l,
            start=start_l,
        ),
    )

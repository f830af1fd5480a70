"""The sheet of readings, and each run's error. Readings stay decimal, so no digit is lost."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from caudal_host.tables import Column, ReadOptions, Row, Table, read_table
from caudal_host.tables.model import Source
from caudal_host.water.bench import Bench, Tank

_READING_LIMITS = (0, 1e13)
COLUMNS = (
    Column(
        "meter",
        "text",
        ("medidor", "contador", "serial", "serial number", "serie", "número de serie", "meter id"),
        required=False,
    ),
    Column("flow_l_h", "decimal", ("caudal", "flow rate", "q", "gasto"), "l/h", limits=(0, 1e9)),
    Column(
        "start_l",
        "decimal",
        ("initial reading", "lectura inicial", "start reading", "initial", "inicial", "inicio"),
        "l",
        limits=_READING_LIMITS,
    ),
    Column(
        "end_l",
        "decimal",
        ("final reading", "lectura final", "end reading", "final", "fin"),
        "l",
        limits=_READING_LIMITS,
    ),
    Column(
        "tank_l",
        "decimal",
        ("tank reading", "volumen patrón", "tank volume", "tanque", "patrón", "volumen tanque"),
        "l",
        limits=(0, 1e8),
    ),
    Column(
        "temperature_c",
        "decimal",
        ("temperatura", "water temperature", "temperatura agua", "temp", "t"),
        "°C",
        limits=(0, 100),
    ),
    Column(
        "correction_l",
        "decimal",
        ("corrección", "tank correction"),
        "l",
        required=False,
        blank_ok=True,
        limits=(-1e6, 1e6),
    ),
)

_GREATEST_CORRECTION = Decimal("0.1")  # of the tank's reading


@dataclass(frozen=True)
class Run:
    line: int
    meter: str
    flow_l_h: Decimal
    temperature_c: Decimal
    start_l: Decimal
    end_l: Decimal
    rollover_l: Decimal  # where the register went back to zero; 0 if it did not
    tank_reading_l: Decimal
    correction_l: Decimal
    has_own_correction: bool
    tank_l: Decimal

    @property
    def meter_l(self) -> Decimal:
        return self.end_l + self.rollover_l - self.start_l

    @property
    def error_pct(self) -> Decimal:
        return 100 * (self.meter_l - self.tank_l) / self.tank_l


@dataclass(frozen=True)
class Sheet:
    source: Source
    runs: list[Run]
    notes: list[str]


def read_runs(path: Path, bench: Bench, options: ReadOptions) -> Sheet:
    table = read_table(path, COLUMNS, options)
    return Sheet(table.source, [_run(table, row, bench) for row in table.rows], table.notes)


def _run(table: Table, row: Row, bench: Bench) -> Run:
    for name in ("flow_l_h", "tank_l"):
        if row[name] < Decimal("1e-6"):
            raise table.fault(row, name, f"{row[name]} is too small. Give the value of this run.")
    has_own_correction = row["correction_l"] is not None
    correction_l = Decimal(
        str(row["correction_l"] if has_own_correction else bench.tank.correction_l)
    )
    tank_l = _tank_l(table, row, correction_l, bench.tank)
    return Run(
        line=row.line,
        meter=row["meter"] or bench.meter.serial,
        flow_l_h=row["flow_l_h"],
        temperature_c=row["temperature_c"],
        start_l=row["start_l"],
        end_l=row["end_l"],
        rollover_l=_rollover_l(table, row, tank_l),
        tank_reading_l=row["tank_l"],
        correction_l=correction_l,
        has_own_correction=has_own_correction,
        tank_l=tank_l,
    )


def _tank_l(table: Table, row: Row, correction_l: Decimal, tank: Tank) -> Decimal:
    """(reading + correction)·(1 + α·(t − t_ref))"""
    reading_l: Decimal = row["tank_l"]
    if abs(correction_l) > _GREATEST_CORRECTION * reading_l:
        raise table.fault(
            row,
            "tank_l",
            f"a correction of {correction_l} L is over a tenth of the reading, {reading_l} L. "
            "Give correction_l in litres, as what must be added to the reading.",
        )
    rise_c: Decimal = row["temperature_c"] - Decimal(str(tank.reference_c))
    return (reading_l + correction_l) * (1 + Decimal(str(tank.alpha_per_c)) * rise_c)


def _rollover_l(table: Table, row: Row, tank_l: Decimal) -> Decimal:
    """A register of all nines goes back to zero. The tank tells that from a slip of the pen."""
    start_l: Decimal = row["start_l"]
    end_l: Decimal = row["end_l"]
    if end_l >= start_l:
        return Decimal(0)
    rollover_l = Decimal(10) ** (start_l.adjusted() + 1)
    miss_if_rolled_l = abs(end_l + rollover_l - start_l - tank_l)
    miss_if_swapped_l = abs(start_l - end_l - tank_l)
    if miss_if_rolled_l <= min(tank_l / 2, miss_if_swapped_l):
        return rollover_l
    raise table.fault(
        row,
        "end_l",
        f"{end_l:f} L is below the initial reading, {start_l:f} L, and a rollover does not fit "
        "the tank's volume. Check whether the two are swapped or mistyped.",
    )

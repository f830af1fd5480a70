"""The one reader of users' tables: CSV, TSV, xlsx, xls and ods, in English or Spanish.

A caller declares its columns and gets typed rows, in its own units, with their line numbers:

    COLUMNS = (
        Column("meter", "text", aliases=("medidor", "contador"), required=False),
        Column("flow_l_h", unit="l/h", aliases=("caudal", "q"), limits=(0, 1e7)),
        Column("start_l", "decimal", unit="l", aliases=("initial reading", "lectura inicial")),
    )
    table = read_table(path, COLUMNS, ReadOptions(decimal="comma"))
    for row in table.rows:
        if row["flow_l_h"] == 0:
            raise table.fault(row, "flow_l_h", "is zero. Give the flow of the run.")

A heading is a column's name, that name without its unit, or an alias, in any case and with or
without accents, and may end in any unit of the same quantity: `Lectura inicial (m³)`.
Titles, blank rows, rows of means and rows that start with # are skipped. What the file as a whole
does not settle raises a Doubt, and `options.answered(doubt.flag, choice.value)` settles it.

Show `table.notes` to the user: they say what was converted, assumed or left out.
"""

from caudal_host.tables.doubts import Choice, Doubt
from caudal_host.tables.model import Column, ReadOptions, Row, Table
from caudal_host.tables.reader import has_columns, read_table
from caudal_host.tables.sizes import LIMIT_BYTES, TooLarge

__all__ = [
    "LIMIT_BYTES",
    "Choice",
    "Column",
    "Doubt",
    "ReadOptions",
    "Row",
    "Table",
    "TooLarge",
    "has_columns",
    "read_table",
]

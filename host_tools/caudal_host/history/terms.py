"""What the records cannot say: how often a meter is due, and how much passes through it."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from caudal_host.tables import Column, ReadOptions, read_table
from caudal_host.tables.aliases import METER, PRODUCT, names
from caudal_host.words.messages import joined, tr

MOST_MONTHLY_L = 1e12
_COLUMNS = (
    Column("serial", "text", ("meter", *METER), shared=True),
    Column("product", "text", PRODUCT, required=False, blank_ok=True),
    Column(
        "interval_months",
        aliases=names("months, meses, intervalo en meses"),
        required=False,
        blank_ok=True,
        limits=(0, 120),
    ),
    Column(
        "monthly_l",
        aliases=names("monthly volume, monthly throughput, mensual, volumen mensual"),
        unit="l",
        required=False,
        blank_ok=True,
        limits=(0, MOST_MONTHLY_L),
    ),
)

Key = tuple[str, str]  # a serial and a product in lower case; with no product, the whole meter


@dataclass(frozen=True)
class Terms:
    today: date = field(default_factory=date.today)
    interval_months: int = 12
    own_intervals_months: dict[Key, int] = field(default_factory=dict)  # 0 is out of service
    monthly_l: dict[Key, float] = field(default_factory=dict)  # as the meter registers it
    notes: list[str] = field(default_factory=list)

    def months_for(self, serial: str, product: str) -> int:
        own = self.own_intervals_months
        whole = own.get((serial.casefold(), ""), self.interval_months)
        return own.get((serial.casefold(), product.casefold()), whole)


def read_terms(path: Path, options: ReadOptions, terms: Terms) -> None:
    """Adds a table of meters to the terms."""
    table = read_table(path, _COLUMNS, options)
    terms.notes.extend(joined(": ", (str(table.source), note)) for note in table.notes)
    if not table.headings.keys() & {"interval_months", "monthly_l"}:
        problem = tr("nothing to use. Head a column 'interval_months' or 'monthly_l'.")
        raise table.fault(table.rows[0], None, problem)
    seen: set[Key] = set()
    for row in table.rows:
        key = row["serial"].casefold(), (row["product"] or "").casefold()
        if key in seen:
            raise table.fault(row, "serial", tr("an earlier row has it too. Keep one of them."))
        seen.add(key)
        if (months := row["interval_months"]) is not None:
            if months != int(months):
                raise table.fault(row, "interval_months", tr("give a whole number of months."))
            terms.own_intervals_months[key] = int(months)
        if row["monthly_l"] is not None:
            terms.monthly_l[key] = row["monthly_l"]

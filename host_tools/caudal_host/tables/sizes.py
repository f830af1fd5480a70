"""How large a table may be. Each limit is tested on the raw bytes, before anything is parsed."""

from pathlib import Path

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

LIMIT_BYTES = 20_000_000
MOST_ROWS = 500_000
MOST_CELLS = 5_000_000
MOST_COLUMNS = 16_384  # as in Excel
SPARE_ROWS = 200  # for titles and closing remarks


class TooLarge(InputError):
    """The file is over a limit, whatever columns are asked of it."""


def check_rows(path: Path, count: int, most_rows: int) -> None:
    if count > most_rows + SPARE_ROWS:
        raise TooLarge(
            tr(
                "{path}: has {count} rows, over the limit of {most}. Split it.",
                path=path,
                count=count,
                most=most_rows,
            )
        )


def check_cells(path: Path, count: int) -> None:
    if count > MOST_CELLS:
        raise TooLarge(
            tr(
                "{path}: has {count} cells, over the limit of {most}. Delete empty or unused "
                "columns, or split it.",
                path=path,
                count=count,
                most=MOST_CELLS,
            )
        )

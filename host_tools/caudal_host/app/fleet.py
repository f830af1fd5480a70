"""The history of the meters whose records are in the working folder."""

from concurrent.futures import Future
from datetime import date
from typing import TYPE_CHECKING

from caudal_host.app.workbench import Workbench
from caudal_host.records.folder import ENDS
from caudal_host.tables import ReadOptions

if TYPE_CHECKING:
    from caudal_host.history import Study


def fleet(bench: Workbench) -> "Future[Study]":
    """A large terminal's takes seconds to read, so no page waits for it."""
    today = date.today()

    def read() -> "Study":
        from caudal_host.history import Terms, gather, study

        return study(gather(bench.folder.record_folders(), ReadOptions()), Terms(today))

    ends = [folder / ENDS for folder in bench.folder.record_folders()]
    name = f"fleet {today} {bench.language()}"
    return bench.folder.cached(name, ends, lambda: bench.works.aside(read))

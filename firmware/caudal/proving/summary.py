"""The last proving as the panel and the links show it. Only its headline stays in the heap.

LAST_PROVING has a line for the headline and the proposal, one for each flow's result, and then
the runs in brief, twenty to a line. A longer line might find no gap in the heap.
"""

from caudal.proving.runs import Runs
from caudal.storage import checked, flash
from caudal.storage.paths import LAST_PROVING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.scheduler import Pause

    Table = dict[str, Any]

PRIVATE = ("checksum", "good_runs", "figures")  # of the headline


def subject(record: "Table") -> "Table":
    """What a proving is of, finished or not. Format 1 lacks the last two."""
    return {
        "method": record["method"],
        "meter": (record["meter"] or record["master"])["serial"],
        "product": record["product"]["name"],
        "adjusted": record.get("adjusted"),
        "follows": record.get("follows"),
    }


def finds_ratios(meter: "Table") -> bool:
    """Over a factor that the rig was not told, the new factors are only ratios to it."""
    return bool(meter.get("factor_applied") and not meter["factors"])


def load(checksum: str, pause: "Pause") -> "tuple[Table | None, list[bytes], Any, Runs]":
    """The headline, flows, proposal and runs of the record with this checksum, or nothing.

    Each flow is left as its JSON text, which takes a third of the heap.
    """
    lines, flows, runs = flash.lines(LAST_PROVING), [], Runs()
    try:
        headline, proposal = checked.from_line(next(lines))
        for line in lines:
            pause()
            if line.endswith(b"}") and checked.is_intact(line):
                flows.append(checked.line_body(line))
            else:
                runs.extend(*checked.from_line(line))
        if headline["checksum"] == checksum:
            return headline, flows, proposal, runs
    except (ValueError, LookupError, TypeError, OverflowError, StopIteration):
        pass
    return None, [], None, Runs()

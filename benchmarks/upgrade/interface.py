"""What a program saw under 0.1.0, held against what it sees now."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.report import report
from benchmarks.upgrade.observing import observe
from benchmarks.upgrade.release import under

# A replay's sensors are read at slightly other moments, which moves its totals by 0.1 ppm.
_SAME_IN_REPLAY = 2e-7
_MAY_DIFFER = {
    "the version, a checksum or the time": r"[/.](version|firmware|configuration|checksum|time)$",
    "the cycle in which a command lands": r"cycles$|cycle_ticks_us$|replay.*/flow_l_min$",
    "corrected: the uncertainty of a fitted factor": r"scatter_sd$|replay.*/uncertainty_pct$",
    "corrected: the verdict allows for the meter's factor": (
        r"^/(commands|registers)/.*[/.](verdict|failures|error_pct)$"
    ),
    "a list has grown": r"^/commands/.*/(warnings|tables)$",
    "a push lists each added meter": r"^/commands/push/changes/3/",
    "calc vcf takes a temperature in other units too": r"calc vcf: required$",
}


def interface(release: Path, folder: Path) -> None:
    for name in "old", "new":
        (folder / name).mkdir()
    old = under(release, observe, folder / "old")
    new = json.loads(json.dumps(observe(release, folder / "new")))
    print("Compared:", ", ".join(f"{len(each)} {kind}" for kind, each in old.items()))
    left = list(_differences(old, new, ""))
    for reason, pattern in _MAY_DIFFER.items():
        before, left = left, [each for each in left if not re.search(pattern, each[0])]
        print(f"  {len(before) - len(left)} differ: {reason}")
    for place, was, now in left:
        print(f"  {place}: was {was!r}, and is {now!r}")
    report("Other differences", len(left), 0)


def _differences(old: Any, new: Any, place: str) -> Iterator[tuple[str, Any, Any]]:
    """A new key is none. No reason in the table excuses a key that is gone."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, each in old.items():
            if key in new:
                yield from _differences(each, new[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} (gone)", each, None
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(*pair, f"{place}/{at}")
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=_SAME_IN_REPLAY if "replay" in place else 1e-9):
            yield place, old, new
    elif old != new:
        yield place, old, new

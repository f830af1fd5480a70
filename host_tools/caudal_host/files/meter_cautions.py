"""What a rig file's meters may say, but could make a result less true than its user thinks."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from caudal.metrology.products import base_of
from caudal.storage.configuration import folded
from caudal_host.files.rig_meters import all_meters
from caudal_host.words.errors import some_of
from caudal_host.words.messages import joined, shown, tr

Table = dict[str, Any]

_FLOW_MARGIN = 20  # times outside the master's range, as a wrong unit or mark would put it


def meter_cautions(settings: Table) -> list[str]:
    """Each once, with the meters that it is about."""
    meters = all_meters(settings)
    spellings = Counter(map(folded, meters))
    serials: dict[str, list[str]] = {}
    for serial, meter in meters.items():
        found = [*_of_output(meter, settings), *_of_tables(meter, settings)]
        if spellings[folded(serial)] > 1:
            found.append(tr("the serials differ only in case, so the wrong one may be selected."))
        for caution in dict.fromkeys(found):
            serials.setdefault(caution, []).append(serial)
    return [joined(": ", (some_of(each), caution)) for caution, each in serials.items()]


def _of_output(meter: Table, settings: Table) -> Iterator[str]:
    if meter["compensated"] != "no":
        yield (
            tr(
                "a compensated output is taken to be at the rig's base, {base}. If the rack has "
                "another base, density or table, that shows as the meter's error.",
                base=base_of(settings["rig"]),
            )
        )
    if meter["factor"]:
        return
    if lacking := [name for name in settings["products"] if name not in meter["factors"]]:
        if meter["factors"]:
            yield tr(
                "no factor for {products}, so the one in use is taken to be 1.",
                products=some_of(lacking),
            )
        elif meter["factor_applied"]:
            yield tr("no factor, so a new one to key in is right only if the one in use is 1.")


def _of_tables(meter: Table, settings: Table) -> Iterator[str]:
    limit = settings["proving"]["step_limit"]
    for product, points in meter["factors"].items():
        if isinstance(points, str):
            continue
        if any(abs(Decimal(a[1]) - Decimal(b[1])) > Decimal(limit) for a, b in pairwise(points)):
            yield tr(
                "neighbouring factors differ by over {limit}. Check them against the preset.",
                limit=shown(limit),
            )
        fitted = (settings["products"][product]["factor"] or {}).get("flow_l_min")
        if fitted and any(
            0 < float(flow) < float(fitted[0]) / _FLOW_MARGIN
            or float(flow) > float(fitted[1]) * _FLOW_MARGIN
            for flow, _ in points
        ):
            yield tr(
                "a factor's flow is far from the master's range. Give L/min, as 1200 for 1.200."
            )

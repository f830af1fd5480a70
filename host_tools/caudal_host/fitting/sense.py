"""A new factor, held against what meters do and against the one that it would replace.

A wrong unit, product or K gives a fit that is smooth and confident, so its own statistics cannot
show it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from caudal.metrology.factor import MeterFactor
from caudal_host.fitting.published import USUAL_C_PER_C
from caudal_host.fitting.stability import MALFUNCTION_SHIFT
from caudal_host.words.messages import tr

Keys = Mapping[str, Any]  # of a rig file's `factor`, as the schema gives them

_FURTHEST_FROM_ONE = 0.05
# A turbine's hump is about 1 %, and the published vane meters rise by 0.3 % at most.
_WIDEST_SWING = 0.03
_USUAL_C = 20.0
_STEPS = 21


@dataclass(frozen=True)
class Change:
    """Where a new factor differs most from the old."""

    pct: float
    flow_l_min: float
    temperature_c: float


def _conditions(new: Keys, old: Keys | None) -> list[tuple[float, float]]:
    """The flows and temperatures that the new factor is for, as far as either says."""
    (low, high), temperatures = (
        list(map(float, new[key] or (old and old[key]) or [otherwise] * 2))
        for key, otherwise in (("flow_l_min", 0.0), ("temperature_c", _USUAL_C))
    )
    if old and old["flow_l_min"]:  # beyond its flows, the old one made no claim
        low, high = map(MeterFactor(dict(old)).held_flow_l_min, (low, high))
    knots = [float(point[0]) for keys in (new, old or {}) for point in keys.get("points") or ()]
    flows = [*np.linspace(low, high, _STEPS).tolist(), *(q for q in knots if low <= q <= high)]
    return [(q, t) for q in flows for t in temperatures]


def largest_change(new: Keys, old: Keys | None, k_ratio: float) -> Change | None:
    """`k_ratio` is the K now over the old factor's. None if there was no real factor before."""
    if not old or not (old["points"] or old["f0"] or float(old["a"]) != 1 or float(old["b"])):
        return None
    now, before = MeterFactor(dict(new)), MeterFactor(dict(old))
    changes = [
        Change(
            100 * ((1 + now.less_one(q, t)) / (1 + before.less_one(q * k_ratio, t)) / k_ratio - 1),
            q,
            t,
        )
        for q, t in _conditions(new, old)
    ]
    return max(changes, key=lambda change: abs(change.pct))


def objections(new: Keys, old: Keys | None) -> Iterator[str]:
    factor = MeterFactor(dict(new))
    conditions = _conditions(new, None)
    furthest = max((factor.less_one(*each) for each in conditions), key=abs)
    if abs(furthest) > _FURTHEST_FROM_ONE:
        yield tr("The factor reaches {factor:.4f}, far from 1. Check K.", factor=1 + furthest)
    middle_c = float(np.mean([t for _, t in conditions]))
    swing = float(np.ptp([factor.less_one(q, middle_c) for q, _ in conditions]))
    if swing > _WIDEST_SWING:
        yield tr("The factor varies by {size:.2g} % with flow. Check the runs.", size=100 * swing)
    c = factor.less_one(conditions[_STEPS][0], middle_c + 1) - factor.less_one(
        conditions[_STEPS][0], middle_c
    )
    if not USUAL_C_PER_C[0] <= c <= USUAL_C_PER_C[1]:
        yield tr(
            "c = {c:.3g} /°C is far from any metal's expansion. Check the unit of the "
            "temperatures, or overrule it with --c and --force-c.",
            c=c,
        )
    for key, unit in (("flow_l_min", "L/min"), ("temperature_c", "°C")):
        if old and old[key] and new[key]:
            (low, high), (old_low, old_high) = (map(float, each[key]) for each in (new, old))
            margin = 10 if unit == "°C" else 0  # a summer's runs may follow a winter's
            if low > old_high + margin or high < old_low - margin:
                yield tr(
                    "It covers {low:.5g} to {high:.5g} {unit}, and the old factor {old_low:.5g} to "
                    "{old_high:.5g}. Check the unit.",
                    low=low,
                    high=high,
                    unit=unit,
                    old_low=old_low,
                    old_high=old_high,
                )


def shifts(change: Change | None) -> Iterator[str]:
    if change and abs(change.pct) > 100 * MALFUNCTION_SHIFT:
        yield tr(
            "It differs from the old factor by {size:+.2f} % at {flow:.5g} L/min and "
            "{celsius:.3g} °C. Check the meter, the product and K.",
            size=change.pct,
            flow=change.flow_l_min,
            celsius=change.temperature_c,
        )

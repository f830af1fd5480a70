"""The factors to key into a meter's preset, after a proving."""

from caudal.metrology.decimals import PARTS, divide, ratio, scaled, to_text
from caudal.metrology.flow_result import mean_parts, nearest_point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Table = dict[str, Any]

_PLACES = 4  # of a factor as it is keyed in
_MOST_POINTS = 12  # of a table, as in the rig file


def merged(old: "list[list[Any]]", new: "list[list[Any]]") -> "list[list[Any]]":
    """Each new point takes the place of the old one that stood for its flow. The rest stay."""
    replaced = [nearest_point(old, point[0]) for point in new]
    kept = [point for point in old if point not in replaced]
    # In a full table, the closest give way.
    kept.sort(key=lambda point: -min(abs(float(point[0]) - float(each[0])) for each in new))
    kept = kept[: _MOST_POINTS - len(new)]
    return sorted(kept + new, key=lambda point: float(point[0]))


def propose(record: "Table") -> "Table":
    """Adds each flow's factor to key in, also as K and % error, and gives the result's part."""
    meter, flows = record["meter"], record["flows"]
    points, us_volume = [], record.get("rig", {}).get("us_volume")
    for flow in flows:
        factor = scaled(flow["new_factor"], 12)
        flow["key_factor"] = _keyed(factor)
        flow["new_error_pct"] = to_text(divide((PARTS - factor) * 10**5, factor), 3)
        if meter["k_factor"]:
            pulses, litres = ratio(meter["k_factor"])
            places = 11 - len(str(pulses * 10**4 // litres))  # seven figures of K
            flow["new_k_factor"] = to_text(
                divide(pulses * PARTS * 10**places, litres * factor), places
            )
        points.append([_round_flow(flow["flow_l_min"], us_volume), flow["key_factor"]])
    table = meter["factors"] or []
    # A lone factor held at every flow, so it is no point to keep.
    proposal = merged(table if len(table) > 1 else [], points)
    factors = [scaled(factor, 12) for _, factor in proposal]
    steps = [abs(factors[at] - factors[at - 1]) for at in range(1, len(factors))]
    is_flat = max(factors) - min(factors) <= scaled(record["rules"]["step_limit"], 12)
    return {
        "proposal": proposal,
        "largest_step": _keyed(max(steps)) if steps else None,
        "mean_factor": _keyed(mean_parts(flows, "new_factor")) if flows[1:] and is_flat else None,
    }


def _keyed(parts: int) -> str:
    return to_text(divide(parts, 10 ** (12 - _PLACES)), _PLACES)


def _round_flow(flow_l_min: str, us_volume: "str | None") -> str:
    """As it is keyed in."""
    if not us_volume:
        return flow_l_min if float(flow_l_min) < 100 else str(scaled(flow_l_min, 0))
    from caudal.metrology.units import rounded, to_stored, us_unit

    unit = us_unit("L/min", us_volume)
    flow = rounded(flow_l_min, unit, 0)
    return to_stored(flow if len(flow) > 2 else rounded(flow_l_min, unit, 2), unit)

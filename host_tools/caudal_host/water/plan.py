"""The flows at which to test a meter, and how much water each run needs."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal

from caudal.metrology.water_limits import HOT_ABOVE_C
from caudal_host.water.bench import Bench
from caudal_host.water.budget import least_volume_l


@dataclass(frozen=True)
class PlannedPoint:
    """The volumes are None if the reference alone is too uncertain for the limit."""

    name: str
    flow_l_h: float
    from_l_h: float
    to_l_h: float
    limit_pct: float
    least_volume_l: float | None
    advised_volume_l: float | None
    minutes: float | None


def plan(bench: Bench) -> list[PlannedPoint]:
    """Each flow has a window that keeps it inside its zone. The limits are for cold water."""
    q1, q2, q3, q4 = bench.meter.named_flows_l_h.items()
    between = [(f"{share}({q2[0]}+{q3[0]})", share * (q2[1] + q3[1])) for share in (0.35, 0.7)]
    windows = [
        (*q1, 1.0, 1.1),
        (*q2, 1.0, 1.1),
        *((name, flow, 0.95, 1.05) for name, flow in between),
        (*q3, 0.9, 1.0),
        (*q4, 0.95, 1.0),
    ]
    points = []
    for name, flow_l_h, low, high in windows:
        limit_pct = bench.meter.rating.limit_pct(flow_l_h, HOT_ABOVE_C)
        if limit_pct is None:
            continue
        least_l = least_volume_l(bench, limit_pct)
        # The least volume leaves no room for the meter's own scatter.
        advised_l = least_l and _tank_size_l(2 * least_l)
        minutes = advised_l and 60 * advised_l / flow_l_h
        window = (low * flow_l_h, high * flow_l_h)
        points.append(PlannedPoint(name, flow_l_h, *window, limit_pct, least_l, advised_l, minutes))
    return sorted(points, key=lambda point: point.flow_l_h)


def rounded_up(volume_l: float) -> Decimal:
    """Three digits, and never less than is needed."""
    return Context(prec=3, rounding=ROUND_CEILING).create_decimal(str(volume_l))


def _tank_size_l(volume_l: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    decade = Decimal(10) ** Decimal(volume_l).adjusted()
    return float(next(size * decade for size in (1, 2, 5, 10) if size * decade >= volume_l))

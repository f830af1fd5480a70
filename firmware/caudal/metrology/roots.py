"""Which member of a family of liquids has a given density."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_PASSES = 80
_CLOSE_ENOUGH_KG_M3 = 1e-3


def member_with(
    wanted_kg_m3: float, density_of: "Callable[[float], float]", low: float, high: float
) -> "float | None":
    """None if there is none from `low` to `high`, over which `density_of` must rise.

    Secants take a Pico a quarter of the time of bisection, which steps in if one goes astray.
    """
    before, member = low, high
    missed, miss = density_of(low) - wanted_kg_m3, density_of(high) - wanted_kg_m3
    if not missed <= 0.0 <= miss:
        return None
    for _ in range(_PASSES):
        if wanted_kg_m3 + 0.5 * miss == wanted_kg_m3:  # as near as this machine's floats can tell
            break
        step = miss * (member - before) / (miss - missed) if miss != missed else 0.0
        before, missed = member, miss
        member = member - step if low < member - step < high else 0.5 * (low + high)
        miss = density_of(member) - wanted_kg_m3
        low, high = (low, member) if miss > 0.0 else (member, high)
        if member == before:
            break
    return member if abs(miss) < _CLOSE_ENOUGH_KG_M3 else None

"""The rules of a master's factor that is a table of points. Other rigs never import this."""

from caudal.storage.checks import fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path


def settle_points(factor: "dict[str, Any]", path: "Path") -> None:
    """Gives the factor its range of flows, and refuses any key that would have no effect."""
    for key in ("a", "f0", "q0_l_min", "b", "d", "flow_l_min"):
        if factor[key] not in (None, "0"):
            raise fault(path + (key,), "does not go with %s. Remove one of them." % "points")
    if float(factor["c"]) and factor["t0_c"] is None:
        raise fault(path + ("t0_c",), "missing. Add it.")
    factor["flow_l_min"] = [factor["points"][0][0], factor["points"][-1][0]]

"""A rig file's [products], with the master's factor for each."""

from caudal.metrology.factor import MeterFactor
from caudal.storage.checks import (
    Kind,
    choice,
    date,
    fault,
    forbid,
    given,
    real,
    require,
    ruled,
    series,
    settle_points,
    span,
    table,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]

_FURTHER = ("ethanol", "lpg", "aqueous")  # the commodities that further.py is for
_REFERENCE_POINT = ("f0", "q0_l_min", "t0_c")


def product(value: "Any") -> Kind:
    factor = {
        "a": real(0.8, 1.2, None),
        "f0": real(0.8, 1.2, None),
        "q0_l_min": real(0, 1e6, None),
        "t0_c": real(-50, 150, None),
        "b": real(-0.1, 0.1, "0"),
        "c": real(-0.005, 0.005, "0"),
        "d": real(-0.001, 0.001, "0"),
        "flow_l_min": span(0, 1e6),
        "temperature_c": span(-50, 150),
        "calibrated": date(),
        "covariance": series(series(real(-1, 1), 3, 4), 3, 4),
        "scatter_sd": real(0, 0.1, "0"),
        "degrees_of_freedom": real(1, 1e9, None),
        "points": ruled(series(series(real(0, 1e6), 2, 2), 2, 12), settle_points),
        "k_factor": real(1e-4, 1e5, None),  # that it was fitted for; the laptop holds it to that
    }
    fields = {
        "commodity": choice(("crude", "refined", "lube", "special", "water") + _FURTHER),
        "density_kg_m3": real(600, 1250, None),
        "table": choice(("2004", "1980"), "2004"),
        "alpha_per_f": real(230e-6, 930e-6, None),
        "factor": ruled(table(factor), _settle_factor),
    }
    if isinstance(value, dict) and (
        value.get("commodity") in _FURTHER
        or str(value.get("table", "2004")) not in ("2004", "1980")
        or any(key not in fields for key in value)
    ):
        from caudal.storage.schema.further import more_fields

        fields.update(more_fields())
    return table(fields)


def _settle_factor(table: "Table", path: "Path") -> None:
    if table["points"]:
        _settle_table(table, path)
    elif given(table, *_REFERENCE_POINT):
        forbid(table, path, "f0, q0_l_min and t0_c", "a")
        require(table, path, *_REFERENCE_POINT)
    else:
        require(table, path, "a")
    plane = MeterFactor(table)
    for flow_l_min in table["flow_l_min"] or ("0",):
        for temperature_c in table["temperature_c"] or ("20",):
            f = 1 + plane.less_one(float(flow_l_min), float(temperature_c))
            if not 0.8 <= f <= 1.2:
                problem = "gives %.4f at %s L/min and %s C. Check the powers of ten of b and c."
                raise fault(path, problem % (f, flow_l_min, temperature_c))
    if abs(float(table["b"])) > 1e-4:
        require(table, path, "flow_l_min")  # so steep a line is absurd beyond its range
    rows = table["covariance"]
    for index, row in enumerate(rows or ()):
        if len(row) != len(rows) or float(row[index]) < 0:
            raise fault(path + ("covariance",), "is not a covariance matrix. Fit it again.")


def _settle_table(factor: "dict[str, Any]", path: "Path") -> None:
    """Gives the factor its range of flows, and refuses any key that would have no effect."""
    for key in ("a", "f0", "q0_l_min", "b", "d", "flow_l_min"):
        if factor[key] not in (None, "0"):
            raise fault(path + (key,), "does not go with %s. Remove one of them." % "points")
    if float(factor["c"]):
        require(factor, path, "t0_c")
    factor["flow_l_min"] = [factor["points"][0][0], factor["points"][-1][0]]

"""What the tests of the verdict share."""

from tests.firmware.metrology.hand_records import runs_of

TABLE = [["600", "1.0032"], ["1200", "1.0014"], ["1800", "1.0006"], ["2400", "1.0003"]]
NO_SHIFT = {"rules__shift_limit": "0.1"}
RANGE = {"rules__range_pct": "0.05"}
ONLY_AT_2200 = {"product__factor__flow_l_min": ["2200", "2200"]}
TANK = {"method": "tank", "meter": None}


def in_use(factor):
    return {"meter__factors": [["0", str(factor)]]}


def with_error(error_pct):
    """Raw pulses with a true factor of 1, so that the factor in use sets the error exactly."""
    return {**in_use(f"{1 + error_pct / 100:.12f}"), **NO_SHIFT}


def outcome(record):
    result = record["result"]
    assert result["verdict"] == ("fail" if result["failures"] else "pass")
    return result["statement"], result["failures"]


def only(table, *keys):
    return tuple(table[key] for key in keys)


def last_found(*points):
    return {"previous": {"number": 1, "points": [list(point) for point in points]}}


def aside(*factors, flow_l_min=2200, void="unsteady_flow", **changes):
    return runs_of(*factors, flow_l_min=flow_l_min, void=void, **changes)

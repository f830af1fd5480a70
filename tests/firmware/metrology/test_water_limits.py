"""Limits are from the table of OIML R 49; boundaries are worked out in exact fractions."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from caudal.metrology import water_limits
from caudal.metrology.water_limits import WaterMeter, fails_same_sign_rule, is_within

Q3_M3_H = ("1", "1.6", "2.5", "4", "6.3", "10", "16", "25", "40", "63", "100", "160", "630")
RATIOS = ("40", "50", "63", "80", "100", "125", "160", "200", "250", "315", "400", "630", "1000")


@pytest.fixture(params=[float, np.float32], ids=["double", "single"])
def real(request, monkeypatch):
    """NumPy keeps a float32 single when it meets a Python float, as the rig would."""
    monkeypatch.setattr(water_limits, "float", request.param, raising=False)
    return request.param


@pytest.mark.parametrize(
    ("accuracy_class", "in_service", "limits"),
    [
        (1, False, [3, 3, 1, 2]),
        (2, False, [5, 5, 2, 3]),
        (1, True, [6, 6, 2, 4]),
        (2, True, [10, 10, 4, 6]),
    ],
)
def test_the_table(accuracy_class, in_service, limits):
    meter = WaterMeter(accuracy_class, "2.5", "100", in_service)
    assert [meter.limit_pct(flow, t) for flow in (30, 1500) for t in (20, 50)] == limits


def test_flow_boundaries_of_every_usual_rating(real):
    step = Fraction(1, 100_000)
    for q3, ratio in itertools.product(Q3_M3_H, RATIOS):
        q1 = 1000 * Fraction(q3) / Fraction(ratio)
        q2, q4 = q1 * Fraction("1.6"), 1250 * Fraction(q3)
        flows = (q1 * (1 - step), q1, q2 * (1 - step), q2, q4, q4 * (1 + step))
        meter = WaterMeter(2, q3, ratio, False)
        assert type(meter.q2_l_h) is real
        # The rig measures in L/min.
        limits = [meter.limit_pct(real(float(flow / 60)) * 60, 20) for flow in flows]
        assert limits == [None, 5, 5, 2, 2, None], (q3, ratio)


def test_the_zones_of_a_narrow_rating():
    """Q1, Q2 and Q4 are 500, 800 and 1250 L/h."""
    meter = WaterMeter(2, "1", "2", False)
    assert [meter.zone(flow) for flow in (499, 500, 800, 1251)] == [None, "lower", "upper", None]


def test_thirty_degrees_is_cold(real):
    meter = WaterMeter(2, "2.5", "100", False)
    temperatures_c = (real(30), np.nextafter(real(30), real(31)), real(30.001))
    assert [meter.limit_pct(1500, t) for t in temperatures_c] == [2, 2, 3]


@pytest.mark.parametrize(
    ("runs", "limit"),
    [
        pytest.param([(30, 20), (39, 50)], 5, id="below Q2"),
        pytest.param([(39, 20), (39, 20), (40, 20)], 2, id="across Q2, mean below"),
        pytest.param([(1500, 31), (1500, 30), (1500, 32)], 2, id="across 30 °C, mean above"),
        pytest.param([(39, 20), (40, 31)], 3, id="each run's own flow and temperature"),
        pytest.param([(24, 20), (25, 20)], 5, id="across Q1"),
        pytest.param([(3125, 20), (3200, 20)], 2, id="across Q4"),
        pytest.param([(24, 20), (3200, 20)], None, id="none rated"),
        pytest.param([], None, id="no runs"),
    ],
)
def test_runs_take_the_strictest_of_their_limits(runs, limit):
    """Q1, Q2 and Q4 are 25, 40 and 3125 L/h."""
    meter = WaterMeter(2, "2.5", "100", False)
    assert meter.strictest_limit_pct(runs) == meter.strictest_limit_pct(runs[::-1]) == limit


def test_an_error_at_the_limit_is_within_it(real):
    for limit in (1, 2, 3, 5):
        assert is_within(-np.nextafter(real(limit), real(9)), limit)
        assert not is_within(real(limit + 0.0001), limit)
    assert not is_within(real("nan"), 2)


@pytest.mark.parametrize(
    ("errors_pct", "fails"),
    [
        ([3.0, 1.5, 1.2], True),
        ([-3.0, -1.5], True),
        ([2.5, 1.0, 1.0], True),
        ([2.49, 1.5, 1.2], False),
        ([3.0, 1.5, 0.99], False),
        ([3.0, -1.5, 1.2], False),
        ([3.0, 0.0, 1.2], False),
        ([4.9], False),
        ([], False),
    ],
)
def test_same_sign_rule(errors_pct, fails):
    assert fails_same_sign_rule(errors_pct, [5, 2, 2][: len(errors_pct)]) is fails


@pytest.mark.parametrize("rating", [(3, "2.5", "100"), (2, "0", "100"), (2, "2.5", "1.6")])
def test_an_impossible_rating_is_refused(rating):
    with pytest.raises(ValueError, match=r"^a water meter needs class 1 or 2, Q3 over 0"):
        WaterMeter(*rating, False)


def test_any_ratio_that_leaves_q2_under_q3_is_a_rating():
    assert WaterMeter(2, "1.61", "1.61", False).q2_l_h == pytest.approx(1600)

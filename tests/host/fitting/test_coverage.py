"""A proving's stated interval against the truth of seeded synthetic histories.

The firmware's budget is called in one place, `benchmarks.fit_coverage.stated_pct`.
"""

from random import Random

import pytest

from benchmarks.fit_coverage import coverage, table_coverage
from benchmarks.histories import series


@pytest.mark.parametrize(
    ("calibrations", "c_is_given"), [(2, True), (2, False), (3, False), (4, False), (5, False)]
)
def test_the_interval_holds_the_truth_without_being_useless(tmp_path, calibrations, c_is_given):
    """Had the 0.045 % been known exactly, U would be 0.11 to 0.14 % inside the history's range."""
    places = coverage(tmp_path, calibrations, 0.045, c_is_given, count=200)
    assert min(place.held_pct for place in places.values()) >= 93
    assert places["inside"].median_uncertainty_pct < 0.25


def test_a_turbines_interval_holds_the_truth_between_its_points_too(tmp_path):
    assert min(each.held_pct for each in table_coverage(tmp_path, 0.01, count=15).values()) >= 93


def test_a_steady_master_with_five_calibrations_can_prove_to_a_third_of_0_2_pct(tmp_path):
    assert coverage(tmp_path, 5, 0.01, False, count=20)["edge"].median_uncertainty_pct < 0.2 / 3


@pytest.mark.parametrize(
    ("calibrations", "flags", "scatter_sd", "freedom"),
    [
        (3, [], 4.5e-4, 2),
        (5, [], 1.5e-4, 3),
        (11, [], 5e-5, 9),
        (4, ["--day-sd-pct", "0.02"], 1e-4, 2),
    ],
)
def test_calibrations_that_agree_exactly_keep_an_allowance_that_shrinks_with_their_number(
    fits, calibrations, flags, scatter_sd, freedom
):
    days_c = range(5, 5 + 3 * calibrations, 3)
    runs = series(Random(1), temperatures_c=days_c, day_sd=0, run_sd=0, wander_c=0)
    (fit,) = fits(runs, *flags)
    assert [fit["scatter_sd"], fit["allowance_sd"]] == pytest.approx([scatter_sd] * 2)
    assert fit["degrees_of_freedom"] == pytest.approx(freedom)

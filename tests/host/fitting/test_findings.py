"""Each test plants a known fault in a synthetic history, and expects it to be named."""

import json
from datetime import date
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import histories
from benchmarks.histories import series
from caudal_host.fitting import FitOptions, fit_history
from caudal_host.fitting.document import study_document
from caudal_host.fitting.terminal import study_lines

A, B, C = histories.PUBLISHED["MM-01", "GOA"]
SOUND = list(series(Random(6), temperatures_c=(20, 8, 31, 14, 27, 11), day_sd=3e-5))
ONE_TEMPERATURE = list(series(Random(6), "NEW", temperatures_c=(20, 21, 19, 20)))


def shifted(change, runs=SOUND):
    """`change` takes a run's line in the file, its date, flow and temperature."""
    return [(*run[:5], run[5] + change(line, *run[2:5])) for line, run in enumerate(runs, 2)]


def said(fit):
    return " ".join(fit["warnings"])


def test_a_sound_history_has_no_warning(fits):
    assert fits(SOUND)[0]["warnings"] == []


def test_outliers_are_named_by_line_and_kept_even_when_two_hide_each_other(fits):
    (fit,) = fits(shifted(lambda line, *_: {9: 0.002, 23: -0.002}.get(line, 0)))
    assert [outlier["line"] for outlier in fit["outliers"]] == [9, 23]
    assert fit["outliers"][1]["error_pct"] == pytest.approx(-0.2, abs=0.03)
    assert "line 9 " in said(fit)
    assert fit["n"] == len(SOUND)


def test_a_whole_calibration_that_is_off_is_named_by_its_lines(fits):
    (fit,) = fits(shifted(lambda line, *_: 0.002 * (17 <= line <= 21)))
    assert "lines 17, 18, 19, 20, 21" in said(fit)


def test_drift(fits):
    (fit,) = fits(shifted(lambda _, day, *__: 1e-4 * (day - date(2020, 1, 1)).days / 365.25))
    assert fit["drift_pct_per_year"] == pytest.approx(0.01, abs=0.001)
    assert "drifts" in said(fit)
    assert fit["step"] is None


def test_a_step_is_found_and_a_repair_takes_it_out(fits):
    repaired = SOUND[15][2]
    runs = shifted(lambda _, day, *__: -0.003 * (day < repaired))
    (fit,) = fits(runs)
    assert fit["step"] == {"date": str(repaired), "pct": pytest.approx(0.3, abs=0.01)}
    assert "malfunction" in said(fit)
    (fit,) = fits(runs, "--repaired", repaired)
    assert fit["repairs"] == [{"date": str(repaired), "pct": pytest.approx(0.3, abs=0.01)}]
    assert fit["a"] == pytest.approx(A, abs=1.5e-4)
    assert fit["c"] == pytest.approx(C, abs=5e-6)
    assert fit["warnings"] == []


def test_a_large_shift_between_only_two_calibrations_is_named(fits):
    (fit,) = fits(shifted(lambda line, *_: 0.004 * (line > 6), ONE_TEMPERATURE[:10]))
    assert "malfunction" in said(fit)


def test_wear_that_may_pass_for_c_is_named(fits):
    (fit,) = fits(series(Random(1), temperatures_c=(8, 14, 20, 26, 32)))
    assert "wear" in said(fit)


def test_the_cross_term_earns_its_place_only_if_it_is_there(fits):
    (idle,) = fits(SOUND, "--cross-term")
    (real,) = fits(shifted(lambda _, __, q, t: 2e-8 * q * t), "--cross-term")
    assert (idle["d_earns_its_place"], real["d_earns_its_place"]) == (False, True)
    assert "does not earn" in said(idle)
    assert real["d"] == pytest.approx(2e-8, abs=3 * real["u_d"])


def test_a_bend_in_flow_is_named_and_enters_the_scatter(fits):
    (fit,) = fits(shifted(lambda _, __, q, t: 4 / q))
    assert "bends" in said(fit)
    # 4/Q lies 2.97e-4 (root mean square) from its best line over these five flows.
    assert fit["scatter_sd"] == pytest.approx(3e-4, rel=0.15)


def test_c_is_not_invented(fits):
    (fit,) = fits(ONE_TEMPERATURE, "--cross-term")
    assert (fit["c"], fit["u_c"], fit["c_interval"], fit["u_d"]) == (None,) * 4
    assert "too close" in said(fit)
    assert "no fleet mean" in said(fits(ONE_TEMPERATURE, "--c", "fleet")[0])


def test_nor_from_a_temperature_that_rises_with_the_flow(fits):
    (fit,) = fits([(*run[:4], 10 + run[3] / 200, run[5]) for run in SOUND[:5]])
    assert fit["c"] is None
    assert "along with the flow" in said(fit)


def test_c_may_be_borrowed_or_given(fits):
    runs = [*histories.fleet(Random(1), 5), *ONE_TEMPERATURE]
    *others, borrower = fits(runs, "--c", "fleet", "--product", "goa")
    assert borrower["c"] == pytest.approx(sum(fit["c"] for fit in others) / 5, abs=1e-15)
    assert [fit["c_source"] for fit in (others[0], borrower)] == ["fitted", "fleet"]
    assert fits(runs, "--c", "fleet", "--meter", "NEW") == [borrower]
    (given,) = fits(ONE_TEMPERATURE, "--c", "5e-5", "--u-c", "1e-5")
    assert (given["c"], given["u_c"]) == pytest.approx((5e-5, 1e-5), abs=1e-15)
    assert given["a"] + 20 * 5e-5 == pytest.approx(A + 20 * C, abs=2e-4)


def test_a_given_c_overrules_a_fitted_one_only_when_forced(caudal, history, fits):
    assert "--c was not used" in caudal("fit", history(SOUND), "--c", "5e-5").out
    assert fits(SOUND, "--c", "5e-5", "--force-c")[0]["c"] == 5e-5


def test_an_odd_meter_is_marked_in_the_fleet(caudal, history):
    path = history([*histories.fleet(Random(1), 5), *series(Random(2), "X", truth=(A, B, 2e-4))])
    goa = caudal("fit", path, "--json").json["fleet"][1]
    assert (goa["product"], goa["b"]["odd"], goa["c"]["odd"]) == ("GOA", [], ["X"])
    assert "X (c)" in caudal("fit", path).out


def test_one_calibration_takes_its_day_to_day_scatter_from_elsewhere(fits):
    one = ONE_TEMPERATURE[:5]
    assert fits(one, "--anchor", "latest")[0]["day_sd"] == pytest.approx(4.5e-4)
    assert fits(one, "--day-sd-pct", "0.02")[0]["day_sd"] == pytest.approx(2e-4)
    other, pooled = fits([*SOUND, *one])
    assert pooled["day_sd"] == pytest.approx(other["day_sd"])


def test_a_history_of_bare_numbers_fits_the_same(caudal, fits, tmp_path):
    path = tmp_path / "bare.csv"
    path.write_text("Q,T,MF\n" + "".join(f"{q},{t},{f:.10f}\n" for *_, q, t, f in SOUND))
    (bare,), (dated,) = caudal("fit", path, "--json").json["fits"], fits(SOUND)
    assert [bare["c"], bare["u_c"]] == pytest.approx([dated["c"], dated["u_c"]], 1e-9, 0)
    assert "no dates" in said(bare)
    assert "has no dates" in caudal("fit", path, "--anchor", "latest").err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--c", "5"], "like 5e-5"),
        (["--c", "nan"], "like 5e-5"),
        (["--force-c"], "needs --c"),
        (["--day-sd-pct", "-1"], "not possible"),
        (["--meter", "MM01"], "Did you mean 'MM-01'"),
        (["--repaired", "2020-01-01"], "--meter"),
    ],
)
def test_bad_flags(caudal, history, flags, message):
    outcome = caudal("fit", history(SOUND + ONE_TEMPERATURE), *flags)
    assert outcome.status == 2
    assert message in outcome.err


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([date(2020, 1, 1), date(2021, 1, 1), date(2022, 1, 1)]),
            st.sampled_from([1000, 1001, 2000, 3000]),
            st.sampled_from([0, 0.1, 10, 30]),
            st.sampled_from([1.0, 1.0001, 1.003]),
        ),
        min_size=1,
        max_size=9,
    ),
    st.builds(
        FitOptions,
        cross_term=st.booleans(),
        anchor_latest=st.booleans(),
        c=st.sampled_from([None, "fleet", 5e-5]),
        repairs=st.sampled_from([(), (date(2020, 6, 1),)]),
    ),
)
@pytest.mark.filterwarnings("error")
def test_any_thin_history_gives_finite_figures_that_a_console_can_print(
    tmp_path_factory, runs, options
):
    path = tmp_path_factory.getbasetemp() / "thin.csv"
    path.write_text(histories.as_csv(("M", "P", *run) for run in runs))
    study = fit_history(path, options)
    json.dumps(study_document(study), allow_nan=False)
    "".join(study_lines(study)).encode("cp1252")
    if spread := study.fits[0].plane.spread:
        sds = spread.covariance.diagonal() ** 0.5
        assert np.linalg.eigvalsh(spread.covariance / np.outer(sds, sds)).min() > -1e-9


@pytest.mark.parametrize("typed", ["G.O.A", "GO A"], ids=["stops", "a space"])
def test_a_name_typed_two_ways_is_pointed_out(caudal, history, typed):
    outcome = caudal("fit", history([*SOUND, (SOUND[0][0], typed, *SOUND[0][2:])]), "--json")
    assert outcome.json["notes"] == [
        f"'{typed}' and 'GOA' are fitted apart. If they are one, rename one."
    ]

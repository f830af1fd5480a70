"""A master that no line fits. The synthetic turbine's truth is `histories.turbine_factor`."""

import tomllib
from random import Random

import numpy as np
import pytest

from benchmarks.histories import TURBINE_FLOWS_L_MIN, series, turbine, turbine_factor
from caudal_host.fitting import FitOptions, fit_history
from caudal_host.fitting.curve import interpolation_sd
from tests.rigs import write_rig


def test_a_turbine_is_said_to_fit_no_line_and_the_hint_writes_its_table(caudal, history, tmp_path):
    path = history(turbine(Random(1), day_sd=0, run_sd=0))
    rig = write_rig(tmp_path / "rig.toml", products__GOA__factor=None)
    (line,) = caudal("fit", path, "--json").json["fits"]
    assert (line["a_line_fits"], "--shape table" in line["warnings"][0]) == (False, True)
    assert "--shape table (for a table" in caudal("fit", path, "--into", rig).err
    assert caudal("fit", path, "--into", rig, "--shape", "table").status == 0
    factor = tomllib.loads(rig.read_text(encoding="utf-8"))["products"]["GOA"]["factor"]
    truth = [[flow, turbine_factor(flow, factor["t0_c"])] for flow in TURBINE_FLOWS_L_MIN]
    assert np.array(factor["points"]) == pytest.approx(np.array(truth), abs=1e-9)
    assert factor["c"] == pytest.approx(turbine_factor(500, 1) - turbine_factor(500, 0))
    at = ("calc", "factor", "--rig", rig, "--flow-l-min", 450, "--temperature-c", 31, "--json")
    assert caudal(*at).json["factor"] == pytest.approx(turbine_factor(450, 31))
    assert caudal("fit", path, "--into", rig, "--shape", "line", "--accept", "GOA").status == 0
    assert "points" not in rig.read_text(encoding="utf-8")


def test_a_table_is_the_least_squares_one_when_flows_wander(history):
    """Held against numpy's solution for one tent at each point."""
    random = Random(2)
    runs = [(*r[:3], round(r[3] * random.uniform(0.99, 1.01), 1), *r[4:]) for r in turbine(random)]
    (fit,) = fit_history(history(runs), FitOptions(shape="table")).fits
    knots, (flows, celsius, factors) = fit.plane.knots_l_min, np.array([r[3:] for r in runs]).T
    assert knots == pytest.approx(TURBINE_FLOWS_L_MIN, rel=0.011)
    design = np.column_stack(
        [*(np.interp(flows, knots, row) for row in np.eye(len(knots))), celsius]
    )
    *points, c = np.linalg.lstsq(design, factors)[0]
    assert fit.plane.factor(knots, 0 * knots) == pytest.approx(points, abs=1e-9)
    assert fit.plane.value("c") == pytest.approx(c, rel=1e-5)


def test_many_flows_are_gathered_into_as_many_points_as_a_rig_holds(fits):
    day = next(turbine(Random(1)))[:3]
    runs = [(*day, q, 20, turbine_factor(q, 20)) for q in np.geomspace(100, 3000, 90).round()]
    (fit,) = fits(runs, "--shape", "table")
    assert (len(fit["points"]), fit["points"][0][0], fit["points"][-1][0]) == (12, 100, 3000)


def test_a_chord_misses_a_parabola_by_a_quarter_of_its_width_squared():
    flows = np.array([0.0, 1, 2, 6])
    assert interpolation_sd(flows, flows**2) == pytest.approx(4**2 / 4 / 3**0.5)


def test_scatter_alone_is_no_curve(fits):
    random = Random(3)
    runs = [run for n in range(40) for run in series(random, f"M{n}", run_sd=6e-4)]
    assert sum(not fit["a_line_fits"] for fit in fits(runs)) <= 2


def test_the_report_shows_the_points(caudal, history, tmp_path):
    report = tmp_path / "fit.html"
    caudal("fit", history(turbine(Random(1))), "--shape", "table", "--report", report)
    assert "straight lines between the points" in report.read_text(encoding="utf-8")

import pytest


@pytest.fixture
def plan(caudal, bench_file):
    return lambda **changes: caudal("water", "--bench", bench_file(**changes), "--json").json[
        "plan"
    ]


def test_flows_and_their_windows_stay_in_range(plan):
    points = plan()
    assert [p["flow_l_h"] for p in points] == pytest.approx([25, 40, 889, 1778, 2500, 3125])
    assert [p["limit_pct"] for p in points] == [5, 2, 2, 2, 2, 2]
    assert (points[0]["from_l_h"], points[-1]["to_l_h"]) == (25, 3125)
    assert [(p["advised_volume_l"], p["minutes"]) for p in points[:2]] == [(20, 48), (50, 75)]


def test_a_run_of_the_least_volume_has_a_third_of_the_limit_as_its_uncertainty(plan, judged):
    for planned in plan():
        volume_l = planned["least_volume_l"]
        point = judged([f"{planned['flow_l_h']:.1f},0,{volume_l},{volume_l},15"])["points"][0]
        assert point["uncertainty_pct"] == pytest.approx(planned["limit_pct"] / 3)


def test_no_volume_makes_up_for_a_poor_tank(plan, caudal, bench_file):
    tank = {"reading_pct": 1}
    assert [p["least_volume_l"] is None for p in plan(tank=tank)] == [False] + [True] * 5
    assert "tank alone" in caudal("water", "--plan", "--bench", bench_file(tank=tank)).out


def test_a_plan_has_no_report(caudal, bench_file, tmp_path):
    assert caudal("water", "--bench", bench_file(), "--report", tmp_path / "a.html").status == 2

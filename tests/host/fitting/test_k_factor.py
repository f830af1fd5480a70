"""Histories across a change of K. The truth is a meter's real pulses a litre, which no K alters."""

import re
import tomllib

import pytest

from benchmarks.histories import HEADER
from caudal_host.fitting import fit_history, write_fits
from tests.rigs import write_rig

DAYS = (("2020-05-01", 10), ("2022-05-01", 30), ("2024-05-01", 15), ("2026-05-01", 25))
CHANGED = (100, 100, 100.1, 100.1)
FITTED_AT_100 = {"products__GOA__factor__k_factor": 100}


def litres_a_pulse(hz, celsius):
    return 0.009975 + 6e-9 * hz + 8e-7 * celsius


def rows(k_factors, meter="MM-01"):
    """What a rig with each day's K would have shown."""
    return [
        (meter, "GOA", day, 60 * hz / k, celsius, k * litres_a_pulse(hz, celsius), k)
        for (day, celsius), k in zip(DAYS, k_factors, strict=True)
        for hz in (2000, 3500, 5000)
    ]


def assert_is_true_at(k_factor, fit):
    expected = [0.009975 * k_factor, 6e-9 * k_factor**2 / 60, 8e-7 * k_factor]
    assert [fit[term] for term in "abc"] == pytest.approx(expected, rel=1e-8, abs=0)
    assert fit["flow_l_min"] == pytest.approx([60 * hz / k_factor for hz in (2000, 5000)])


def factor_in(rig):
    return tomllib.loads(rig.read_text(encoding="utf-8"))["products"]["GOA"]["factor"]


@pytest.fixture
def written(tmp_path):
    def write(rows, heading="k_factor"):
        lines = [f"meter,product,date,flow_l_min,temperature_c,factor,{heading}"]
        lines += [",".join(map(str, row)) for row in rows]
        path = tmp_path / "history.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def test_each_meter_is_brought_to_its_latest_k_whatever_the_order_of_the_rows(caudal, written):
    path = written(rows(CHANGED)[::-1] + rows((99, 101, 100, 99.5), "MM-02"))
    document = caudal("fit", path, "--json").json
    for fit, k_factor in zip(document["fits"], (100.1, 99.5), strict=True):
        assert_is_true_at(k_factor, fit)
        assert (fit["k_factor"], fit["warnings"]) == (k_factor, [])
    assert document["notes"][0].startswith(
        "MM-01: the factors and flows taken with K = 100 (6 of 12 runs) were brought to the "
        "latest K, 100.1 pulses/L."
    )


@pytest.mark.parametrize("k_factors", [CHANGED, (100.1,) * 4])
@pytest.mark.parametrize("rig_k", [100, 102.5])
def test_the_master_is_shown_and_written_at_the_k_of_the_rig_file(
    caudal, written, tmp_path, k_factors, rig_k
):
    rig = write_rig(tmp_path / "rig.toml", master__k_factor=rig_k, **FITTED_AT_100)
    path = written(rows(k_factors) + rows(k_factors, "MM-02"))
    document = caudal("fit", path, "--into", rig, "--json").json
    assert_is_true_at(rig_k, factor_in(rig))
    assert_is_true_at(rig_k, document["fits"][0])
    assert_is_true_at(100.1, document["fits"][1])
    assert f"the rig file's K, {rig_k} pulses/L" in document["notes"][0]


def test_a_script_cannot_write_a_fit_at_another_k(written, tmp_path):
    rig = write_rig(tmp_path / "rig.toml", master__k_factor=102.5, **FITTED_AT_100)
    write_fits(fit_history(written(rows(CHANGED))), rig)
    assert_is_true_at(102.5, factor_in(rig))


@pytest.mark.parametrize(
    ("heading", "litres"),
    [("Factor K (pulsos/L)", 1), ("K-factor (pulses/gal)", 3.785411784), ("Factor K, p/m³", 1000)],
)
def test_k_may_have_another_heading_and_unit(caudal, written, heading, litres):
    path = written([(*row[:-1], row[-1] * litres) for row in rows(CHANGED)], f'"{heading}"')
    assert_is_true_at(100.1, caudal("fit", path, "--json").json["fits"][0])


@pytest.mark.parametrize("heading", ["k", "Old factor", "Factor 2", "U factor", "Q nominal"])
def test_other_columns_are_not_taken_for_k(caudal, written, tmp_path, heading):
    rig = write_rig(tmp_path / "rig.toml")
    path = written([(*row[:-1], 2) for row in rows((100,) * 4)], heading)
    document = caudal("fit", path, "--into", rig, "--json").json
    assert document["fits"][0]["k_factor"] is None
    assert document["notes"] == [f"Columns not used: '{heading}'."]
    assert_is_true_at(100, factor_in(rig))


def test_a_k_that_is_each_runs_result_is_not_applied_again(caudal, written):
    path = written([(*row[:-1], round(100 / row[-2], 2)) for row in rows((100,) * 4)])
    document = caudal("fit", path, "--json").json
    assert_is_true_at(100, document["fits"][0])
    assert "each run's result" in document["notes"][0]


@pytest.mark.parametrize(
    ("first_k", "heading", "rig_k", "message"),
    [
        (50, "k_factor", 100, "line 2, column 'k_factor': going from K = 50 to"),
        (100, "k_factor", 10, "K = 100 to 10 pulses/L would make this run's factor 0.09995"),
        ("", "k_factor", 100, "line 2, column 'k_factor': empty"),
        (0, "k_factor", 100, "outside 0.0001 to 100000"),
        (100, "k_facter", 100, "Did you mean 'k_factor'?"),
        (100, "K factor (pulses/kg)", 100, "'pulses/kg' is not a known unit"),
        (100, "k_factor", None, "master.k_factor"),
        (100, "k_factor", "a hundred", "master.k_factor"),
    ],
)
def test_a_doubtful_k_leaves_the_rig_file_alone(
    caudal, written, tmp_path, first_k, heading, rig_k, message
):
    rig = write_rig(tmp_path / "rig.toml", master__k_factor=rig_k)
    before, (first, *others) = rig.read_bytes(), rows(CHANGED)
    outcome = caudal("fit", written([(*first[:-1], first_k), *others], heading), "--into", rig)
    assert (outcome.status, rig.read_bytes()) == (2, before)
    assert message in outcome.err


def test_a_k_edited_after_the_fit_stops_the_rig_file_until_it_is_fitted_again(caudal, tmp_path):
    rig, path = write_rig(tmp_path / "rig.toml"), tmp_path / "history.csv"
    lines = [HEADER, *(",".join(map(str, row[:-1])) for row in rows((100,) * 4))]
    path.write_text("\n".join(lines), encoding="utf-8")
    caudal("fit", path, "--into", rig)
    rig.write_text(
        rig.read_text("utf-8").replace("k_factor = 100.0", "k_factor = 100.125", 1), "utf-8"
    )
    assert "its volumes would be off by -0.125 %" in caudal("check", rig).err
    hint = re.search(
        r"(--value) (\S+) \(if all were before", caudal("fit", path, "--into", rig).err
    )
    assert caudal("fit", path, "--into", rig, *hint.groups()).status == 0
    assert_is_true_at(100.125, factor_in(rig))
    assert caudal("check", rig).status == 0

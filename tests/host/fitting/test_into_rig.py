import tomllib
from random import Random

import numpy as np
import pytest

from benchmarks.histories import series
from caudal_host.examples import FOLDER

SAMPLE = FOLDER / "history.csv"
HEAD = """# Camión nº 2
format = 1

[rig]
name = "Rig 1"
product = "GOA"

[master]
serial = "MM-01"  # on the plate
k_factor = 100.0
temperature = { r0_ohm = 100.0 }
pressure = { fixed_kpa = 300 }

[products.GOA]  # diesel
commodity = "refined"
density_kg_m3 = 840.0
"""
TAIL = """
# Not calibrated yet
[products.HVO]
commodity = "refined"
density_kg_m3 = 780.0
factor = { a = 1.0 }
"""
INLINE = "factor = { f0 = 1.001, q0_l_min = 2000, t0_c = 20, b = 1e-6, c = 7e-5 }  # mine\n"
FORMS = {
    "inline": INLINE,
    "dotted": "factor.f0 = 1.001\nfactor.q0_l_min = 9\nfactor.t0_c = 20\nfactor.c = 7e-5  # mine\n",
    "section": "\n[products.GOA.factor]\na = 1.001  # mine\nd = 1e-9\n",
    "absent": "# mine\n",
}


@pytest.fixture
def rig(tmp_path):
    path = tmp_path / "rig.toml"
    path.write_text(HEAD + INLINE + TAIL, encoding="utf-8")
    return path


def factor_in(rig):
    return tomllib.loads(rig.read_text(encoding="utf-8"))["products"]["GOA"]["factor"]


@pytest.mark.parametrize("form", FORMS)
def test_the_fit_is_written_and_the_rest_is_kept(caudal, rig, form):
    rig.write_text(HEAD + FORMS[form] + TAIL, encoding="utf-8")
    document = caudal("fit", SAMPLE, "--into", rig, "--json").json
    fit, factor = document["fits"][1], factor_in(rig)
    assert (fit["meter"], fit["product"]) == ("MM-01", "GOA")
    covariance = np.array(factor.pop("covariance"))
    assert covariance == pytest.approx(np.array(fit["covariance"]), rel=1e-5, abs=0)
    assert (covariance == covariance.T).all()
    assert factor == {
        **{term: pytest.approx(fit[term], rel=1e-9, abs=0) for term in "abc"},
        **{key: fit[key] for key in ("flow_l_min", "temperature_c", "calibrated")},
        "scatter_sd": pytest.approx(fit["scatter_sd"], rel=1e-3),
        "degrees_of_freedom": 3,
        "k_factor": 100,
    }
    text = rig.read_text(encoding="utf-8")
    assert text.startswith(HEAD)
    assert text.endswith(TAIL)
    assert "# mine" in text
    assert document["into"]["updated"] == ["GOA"]
    skipped = [reason.split(":")[0] for reason in document["into"]["skipped"]]
    assert skipped == ["GNA", "GOC", "JET-A1", "HVO"]
    caudal("fit", SAMPLE, "--into", rig)
    assert rig.read_text(encoding="utf-8") == text


@pytest.mark.parametrize("form", FORMS)
def test_a_file_may_end_without_a_newline(caudal, rig, form):
    rig.write_text((HEAD + FORMS[form].replace("# mine", "")).rstrip(), encoding="utf-8")
    assert caudal("fit", SAMPLE, "--into", rig).status == 0
    assert factor_in(rig)["calibrated"] == "2026-09-13"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_keeps_its_line_ends_and_accents(caudal, rig, encoding):
    rig.write_text(HEAD + INLINE + TAIL, encoding=encoding, newline="\r\n")
    assert caudal("fit", SAMPLE, "--into", rig).status == 0
    content = rig.read_bytes()
    assert content.startswith("# Camión nº 2\r\n".encode())
    assert content.count(b"\n") == content.count(b"\r\n")


@pytest.mark.parametrize(
    ("shape", "flags"),
    [
        ({}, ["--cross-term", "--anchor", "latest"]),
        ({"day_sd": 0, "run_sd": 0}, ["--cross-term"]),
        ({"day_sd": 0, "run_sd": 0, "temperatures_c": [20] * 3, "wander_c": 0}, ["--c", "5e-5"]),
        ({"temperatures_c": [20], "wander_c": 0}, ["--c", "0"]),
    ],
)
def test_the_written_covariance_is_positive_definite(caudal, history, rig, shape, flags):
    outcome = caudal("fit", history(series(Random(1), **shape)), "--into", rig, *flags)
    assert outcome.status == 0, outcome.err
    lower = np.linalg.cholesky(np.array(factor_in(rig)["covariance"], dtype=np.float32))
    assert len(lower) == 3 + ("d" in factor_in(rig))


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (series(Random(1), "MM-02"), "--meter MM-02"),
        (series(Random(1), product="GNA"), "GNA: the rig file has no such product"),
        (series(Random(1), temperatures_c=[20]), "Keep it with --c 7e-05"),
        (series(Random(1), truth=(1.4, 0, 0)), "is unchanged"),
    ],
)
def test_a_doubtful_fit_leaves_the_file_alone(caudal, history, rig, runs, message):
    before = rig.read_bytes()
    outcome = caudal("fit", history(runs), "--into", rig)
    assert outcome.status == 2
    assert message in outcome.err
    assert rig.read_bytes() == before


def test_another_meter_may_be_chosen(caudal, rig):
    assert "from MM-03" in caudal("fit", SAMPLE, "--into", rig, "--meter", "MM-03").out
    assert factor_in(rig)["a"] == pytest.approx(1.0011, abs=3e-4)


def test_a_history_without_names_is_the_masters(caudal, rig, tmp_path):
    path = tmp_path / "bare.csv"
    path.write_text("Q,T,MF\n1000,10,1.001\n2000,10,1.002\n1000,30,1.002\n")
    assert "--product" in caudal("fit", path, "--into", rig).err
    assert caudal("fit", path, "--into", rig, "--product", "goa").status == 0
    assert factor_in(rig) == {
        **{"a": 0.9995, "b": 1e-6, "c": 5e-5, "k_factor": 100},
        **{"flow_l_min": [1000, 2000], "temperature_c": [10, 30]},
    }

import pytest

from tests.orifice_cases import sweep

STEAM = {
    "pipe-mm": 202.21,
    "bore-mm": 141.28,
    "taps": "D",
    "edition": 1991,
    "dp-kpa": 26.783,
    "pressure-kpa-abs": 400,
    "density": 1.2567,
    "viscosity": 2.44e-5,
    "kappa": 1.287,
    "temperature-c": 419.85,
    "reference-c": 19.85,
    "pipe-alpha": 12.3e-6,
    "bore-alpha": 17e-6,
}


@pytest.fixture
def calc(caudal):
    def run(*more, **changes):
        flags = STEAM | {key.replace("_", "-"): value for key, value in changes.items()}
        given = [f"--{key}={value}" for key, value in flags.items() if value is not None]
        return caudal("calc", "orifice", *given, *more)

    return run


def test_the_published_steam_example(calc):
    result = calc("--json").json
    assert result["mass_flow_kg_s"] == pytest.approx(2.8037, abs=5e-5)
    assert result["warnings"] == []
    assert "2.80373" in calc().out


def test_2003_is_the_default_and_matches_fluids(calc):
    for case in sweep(25):
        result = calc(
            "--json",
            edition=None,
            taps=case.taps,
            pipe_mm=case.pipe_mm,
            bore_mm=case.bore_mm,
            dp_kpa=case.dp_kpa,
            pressure_kpa_abs=case.kpa_abs,
            density=case.density,
            viscosity=case.viscosity,
            kappa=case.kappa,
            temperature_c=None,
        ).json
        found = [
            result[key] for key in ("mass_flow_kg_s", "discharge_coefficient", "expansibility")
        ]
        assert found == pytest.approx(case.peer(), rel=1e-10)


def test_sizing_finds_the_examples_cold_bore_from_its_printed_flow(calc):
    result = calc("--json", bore_mm=None, mass_flow_kg_s=2.80379).json
    assert result["bore_mm"] == pytest.approx(141.28, abs=0.002)
    assert result["mass_flow_kg_s"] == pytest.approx(2.80379, rel=1e-12)


@pytest.mark.parametrize("dp_kpa", [0, -5, 1e-300])
def test_no_differential_is_no_flow(calc, dp_kpa):
    result = calc("--json", dp_kpa=dp_kpa).json
    assert (result["mass_flow_kg_s"], result["discharge_coefficient"]) == (0, None)
    assert calc(dp_kpa=dp_kpa).status == 0


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"bore_mm": 170}, "beta, 0.84"),
        ({"bore_mm": 10, "pipe_mm": 40}, "12.5 mm"),
        ({"dp_kpa": 0.1}, "Reynolds"),
        ({"reynolds_min": 1e6}, "limit of use, 1000000"),
        ({"dp_kpa": 120}, "p2/p1, 0.700"),
        ({"bore_alpha": None}, "expansion is left out"),
        ({"kappa": None}, "needs --kappa"),
    ],
)
def test_it_answers_and_warns(calc, changes, warning):
    result = calc("--json", **changes).json
    assert result["mass_flow_kg_s"] > 0
    assert warning in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bore_mm": 210}, "must be under --pipe-mm"),
        ({"bore_mm": None}, "either --bore-mm"),
        ({"mass_flow_kg_s": 1}, "either --bore-mm"),
        ({"bore_mm": None, "mass_flow_kg_s": 50}, "higher differential"),
        ({"bore_mm": None, "mass_flow_kg_s": -1}, "positive"),
        ({"pressure_kpa_abs": None}, "needs --pressure-kpa-abs"),
        ({"dp_kpa": 26783}, "both in kPa"),
        ({"density": "nan"}, "'--density': 'nan' is not a number"),
        ({"viscosity": 0}, "--viscosity: 0"),
        ({"bore_alpha": 17}, "--bore-alpha: 17"),
        ({"pipe_mm": 0.2}, "--pipe-mm: 0.2"),
    ],
)
def test_bad_input_names_the_flag(calc, changes, message):
    outcome = calc(**changes)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"viscosity": 0.05, "reynolds_min": 1}, "held at its value for a Reynolds number of 1000"),
        ({"dp_kpa": 250}, "held at its value for a pressure ratio p2/p1 of 0.5"),
        ({"pressure_kpa_abs": 400_000}, "No gas has 1.2567 kg/m³ at 400000 kPa"),
        ({"kappa": None, "density": 998, "dp_kpa": 26_783}, "not in pascals"),
    ],
)
def test_it_says_what_it_held_and_what_it_doubts(calc, changes, said):
    assert said in " ".join(calc("--json", **changes).json["warnings"])
    assert said in calc(**changes).out


def test_the_report_has_the_result_and_its_warnings(caudal, tmp_path):
    duty = "--taps flange --pipe-mm 100 --bore-mm 85 --dp-kpa 25 --density 998 --viscosity 0.001"
    outcome = caudal("calc", "orifice", *duty.split(), "--report", tmp_path / "a.html", "--json")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert f"{outcome.json['mass_flow_kg_s']:.4f}" in page
    assert outcome.json["warnings"][0] in page
    assert "<svg" in page

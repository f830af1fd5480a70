"""Histories that give no factor, tables of coefficients, and the hints that settle their doubts.

All are synthetic. The runs lie on PLANE, and each form is written from the same factors.
"""

import re
import shlex
import tomllib
from datetime import date

import pytest

from caudal_host.examples import FOLDER
from caudal_host.fitting import FitOptions, fit_history
from tests.rigs import PLANE, write_rig

RUNS = [
    (day, flow, celsius, PLANE["a"] + PLANE["b"] * flow + PLANE["c"] * celsius)
    for day, celsius in (("2020-05-01", 10), ("2022-05-01", 30), ("2024-05-01", 15))
    for flow in (1000, 2000, 3300)
]
LITRES_A_GALLON = 3.785411784
FORMS = {
    "Error (%)": lambda f: [100 * (1 / f - 1)],
    "Volumen del probador (m³),Volumen medidor (L)": lambda f: [5, 5000 / f],
    "Reference volume,Meter volume,% error (%)": lambda f: [5 * f, 5, round(100 / f - 100, 2)],
    "K-factor (pulses/gal),Nominal K (pulses/L)": lambda f: [100 * LITRES_A_GALLON / f, 100],
    "Factor,Error (%)": lambda f: [f, "n/a"],
}


@pytest.fixture
def written(tmp_path):
    def write(headings, cells, above="", runs=RUNS):
        lines = [above, f"Date,Flow (L/min),Temperature (°C),{headings}"]
        lines += [",".join(map(str, [*run[:3], *cells(run[3])])) for run in runs]
        (tmp_path / "history.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "history.csv"

    return write


@pytest.fixture
def rig(tmp_path):
    return write_rig(tmp_path / "rig.toml")


def factor_in(rig, product="GOA"):
    return tomllib.loads(rig.read_text(encoding="utf-8"))["products"][product]["factor"]


def assert_is_the_plane(fit):
    assert [fit[term] for term in "abc"] == pytest.approx([PLANE[t] for t in "abc"], rel=1e-7)


def hint(outcome, meaning):
    """The flag and value that the message offers for this meaning, as a shell would split them."""
    assert outcome.status == 2
    return shlex.split(re.search(rf'(--\S+ (?:"[^"]*"|\S+)) ?{re.escape(meaning)}', outcome.err)[1])


@pytest.mark.parametrize("headings", FORMS)
def test_each_form_gives_the_same_plane(caudal, written, headings):
    assert_is_the_plane(caudal("fit", written(headings, FORMS[headings]), "--json").json["fits"][0])


@pytest.mark.parametrize(
    ("remark", "heading", "cells", "meaning"),
    [
        (
            "Error = (Vpatrón - Vmedidor)/Vmedidor",
            "Error (%)",
            lambda f: [100 * f - 100],
            "(true minus indicated, over indicated",
        ),
        (
            "E (%) = 100·(Vref − Vind)/Vref",
            "Error (%)",
            lambda f: [100 - 100 / f],
            "(true minus indicated, over true",
        ),
        (
            "Error positivo: el medidor marca de menos",
            "Error (%)",
            lambda f: [100 - 100 / f],
            "(true minus indicated, over true",
        ),
        ("Factor = Vmedidor / Vpatrón", "Factor", lambda f: [1 / f], "(indicated over true"),
    ],
)
def test_a_result_that_the_sheet_defines_the_other_way_round(
    caudal, written, remark, heading, cells, meaning
):
    above = written(heading, cells, above=remark)
    flags = hint(caudal("fit", above), meaning)
    assert_is_the_plane(caudal("fit", above, *flags, "--json").json["fits"][0])
    below = written(heading, cells)
    below.write_text(f"{below.read_text(encoding='utf-8')}\n{remark}", encoding="utf-8")
    assert hint(caudal("fit", below), meaning) == flags


@pytest.mark.parametrize(
    ("remark", "heading"),
    [
        ("Error = (Vmedidor - Vpatrón)/Vpatrón x 100", "Error (%)"),
        ("E = 100·(Vi − Va)/Va", "Error (%)"),
        ("Error is positive when the meter reads high", "Error (%)"),
        ("Error máximo permitido: ±0.3 %", "Error (%)"),
        ("# factor = true volume / indicated volume", "Factor"),
        ("Factor del medidor = Vpatrón / Vmedidor", "Factor"),
    ],
)
def test_the_usual_definitions_raise_no_doubt(caudal, written, remark, heading):
    path = written(heading, FORMS.get(heading, lambda f: [f]), above=remark)
    assert_is_the_plane(caudal("fit", path, "--json").json["fits"][0])


def test_a_correction_is_not_taken_for_an_error(caudal, written):
    path = written("Corrección (%)", lambda f: [100 * f - 100])
    named = ("fit", path, "--column", "error_pct=Corrección (%)")
    flags = hint(caudal(*named), "(true minus indicated, over indicated")
    assert_is_the_plane(caudal(*named, *flags, "--json").json["fits"][0])
    assert "no column that --defined-as inverse" in caudal(*named, "--defined-as", "inverse").err


def test_litres_a_pulse_are_not_taken_for_pulses_a_litre(caudal, written):
    path = written("Factor K", lambda f: [f / 100], above="K en litros por pulso")
    assert "a volume for each pulse" in caudal("fit", path, "--nominal-k", "0.01").err


def test_a_corrected_volume_beside_the_raw_one_is_asked_about(caudal, written):
    headings = "Volumen patrón (L),Volumen patrón corregido (L),Volumen medidor (L)"
    path = written(headings, lambda f: [2000, 2000 * f, 2000])
    flags = ("--column", "reference_l=Volumen patrón corregido (L)", "--column", "meter=")
    assert f'--column "{flags[1]}"' in caudal("fit", path).err
    assert_is_the_plane(caudal("fit", path, *flags, "--json").json["fits"][0])


def test_a_temperature_under_an_unknown_name_is_asked_about(caudal, written):
    path = written("Factor", lambda f: [f])
    path.write_text(path.read_text("utf-8").replace("Temperature", "Tm"), encoding="utf-8")
    assert_is_the_plane(
        caudal("fit", path, *hint(caudal("fit", path), "or"), "--json").json["fits"][0]
    )


def test_one_unmarked_mean_of_the_whole_table_is_asked_about(caudal, written):
    mean = ("2024-05-01", 2100, 18.3, sum(run[3] for run in RUNS) / len(RUNS))
    path = written("Factor", lambda f: [f], runs=[*RUNS, mean])
    flags = hint(caudal("fit", path), "(to leave such rows out")
    assert caudal("fit", path, *flags, "--json").json["fits"][0]["n"] == len(RUNS)


def test_a_title_with_another_serial_stops_the_writing(caudal, written, rig):
    serial = tomllib.loads(rig.read_text(encoding="utf-8"))["master"]["serial"]
    into = ("--product", "GOA", "--into", rig)
    path = written("Factor", lambda f: [f], above=f"Calibración {serial}7")
    assert f"speaks of {serial}7" in caudal("fit", path, *into).err
    path = written("Factor", lambda f: [f], above=f"Calibración {serial}")
    assert caudal("fit", path, *into).status == 0


def test_k_factors_take_the_nominal_k_in_their_own_unit_or_from_the_rig_file(caudal, written, rig):
    path = written("K-factor (pulses/gal)", lambda f: [100 * LITRES_A_GALLON / f])
    refusal = caudal("fit", path).err
    assert "--nominal-k ... (the K that the rig is set to, in pulses/US gal)" in refusal
    assert "Did you mean" not in refusal
    outcome = caudal("fit", path, "--nominal-k", 100 * LITRES_A_GALLON, "--json")
    assert_is_the_plane(outcome.json["fits"][0])
    assert caudal("fit", path, "--into", rig, "--product", "GOA").status == 0
    assert_is_the_plane(factor_in(rig))


@pytest.mark.parametrize(
    ("headings", "cells", "above", "meaning"),
    [
        ("Error", lambda f: [100 / f - 100], "", "(if it is 0.0618"),
        ("Error (%)", lambda f: [1 / f - 1], "", "(if it is 0.0618"),
        ("V ref,V ind,Error (%)", lambda f: [5, 5.1, 100 / f - 100], "", "(to go by the errors"),
        ("V ref,V ind,Error (%)", lambda f: [f, 1, 100 - 100 / f], "", "(to go by the volumes"),
        ("Factor K (p/m³)", lambda f: [1e5 / f], "K nominal: 100000", "or"),
        ("Factr", lambda f: [f], "", "."),
    ],
)
def test_following_the_hint_gives_the_plane(caudal, written, headings, cells, above, meaning):
    path = written(headings, cells, above)
    flag = hint(caudal("fit", path), meaning)
    assert_is_the_plane(caudal("fit", path, *flag, "--json").json["fits"][0])


def test_a_slip_in_a_name_does_not_split_a_series(caudal, written):
    spellings = iter(["goa.", "ＧＯＡ", *["GOA"] * 7])
    path = written("Factor,Product", lambda f: [f, next(spellings)])
    (fit,) = caudal("fit", path, "--json").json["fits"]
    assert (fit["product"], fit["n"]) == ("GOA", 9)


def test_rows_of_means_with_no_label_are_noticed(caudal, written):
    runs = []
    for day in (RUNS[:3], RUNS[3:6], RUNS[6:]):
        runs += [*day, (day[0][0], 2100, day[0][2], sum(run[3] for run in day) / 3)]
    path = written("Factor", lambda f: [f], runs=runs)
    flag = hint(caudal("fit", path), "(to leave")
    assert caudal("fit", path, *flag, "--json").json["fits"][0]["n"] == 9


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("Resultado,Factor K", lambda f: [f, 100], "a setting and no result"),
        ("Meter volume", lambda f: [5000], "a factor takes two"),
        ("V ref (m³),V ind", lambda f: [5, 5 / f], "gives a factor of 999.4"),
    ],
)
def test_what_gives_no_factor_is_refused(caudal, written, rig, headings, cells, message):
    assert message in caudal("fit", written(headings, cells), "--into", rig).err


def test_a_history_with_no_temperature_gives_a_line_and_claims_no_range(caudal, tmp_path, rig):
    path = tmp_path / "history.csv"
    path.write_text("\n".join(["Flow (L/min),MF", *(f"{run[1]},{run[3]}" for run in RUNS[:3])]))
    (fit,) = caudal("fit", path, "--json").json["fits"]
    assert (fit["c"], fit["temperature_c"]) == (None, None)
    assert fit["b"] == pytest.approx(PLANE["b"])
    assert "no temperatures" in fit["warnings"][0]
    into = (path, "--into", rig, "--product", "GOA")
    keep = re.search(r"Keep it with (--c) (\S+),", caudal("fit", *into).err).groups()
    flag, value = hint(caudal("fit", *into, *keep), "(in °C")
    assert caudal("fit", *into, *keep, flag, value.replace("...", "10")).status == 0
    assert_is_the_plane(factor_in(rig))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("b·10-6 (min/litro);c·10-5 (ºC-1)", "1,06;8,22"),
        ("b × 10⁶;c × 10⁵, 1/°C", "1,06;8,22"),
        ("bx10^-6 (L/min)^-1;c (1e-5/°C)", "1,06;8,22"),
        ("b (h/m³);c", "1,7666666667E-05;0,0000822"),  # 1 m³/h is 1000/60 L/min
    ],
)
def test_published_coefficients_go_into_a_rig_file_as_they_are(
    caudal, tmp_path, rig, headings, cells
):
    path = tmp_path / "table.csv"
    rows = f"MM-01;GOA;0,9975;{cells};800\nMM-02;GOA;0,99;{cells};800"
    path.write_text(f"Medidor;Producto;a;{headings};Caudal mínimo\n{rows}", encoding="utf-8")
    assert caudal("fit", path, "--into", rig).status == 0
    assert factor_in(rig).keys() == {"a", "b", "c", "k_factor"}
    assert_is_the_plane(factor_in(rig))


@pytest.mark.parametrize(
    ("headings", "message"),
    [("b;c·10-5", "b = 1.06 is far too large"), ("b·10-6;c·10-5 (1/°F)", "is not known")],
)
def test_coefficients_of_doubtful_size_are_refused(caudal, tmp_path, headings, message):
    (tmp_path / "table.csv").write_text(f"a;{headings}\n0,9975;1,06;8,22", encoding="utf-8")
    assert message in caudal("fit", tmp_path / "table.csv").err


@pytest.mark.parametrize(
    ("change", "above", "objection"),
    [
        (lambda d, q, t, f: (d, q * 0.06, t, f), "", "It covers 60 to 198 L/min"),
        (lambda d, q, t, f: (d, q, t * 1.8 + 42, f), "", "It covers 60 to 96 °C"),
        (lambda d, q, t, f: (d, q, t, f + 0.007), "", "differs from the old factor by +0.70 %"),
        (lambda d, q, t, f: (d, q, t, f * 1.1), "", "far from 1"),
        (lambda d, q, t, f: (d, q, t, f + 2e-5 * q), "", "varies by 4.8 % with flow"),
        (lambda d, q, t, f: (d, q, t, f - 2e-4 * (t - 20)), "", "far from any metal's"),
        (lambda *run: run, "Calibrations on GNA", "title speaks of GNA"),
    ],
)
def test_an_odd_fit_is_written_only_once_it_is_accepted(
    caudal, written, rig, change, above, objection
):
    path = written("Factor", lambda f: [f], above, [change(*run) for run in RUNS])
    before, into = rig.read_bytes(), (path, "--into", rig, "--product", "GOA")
    outcome = caudal("fit", *into)
    assert objection in outcome.err
    assert rig.read_bytes() == before
    assert caudal("fit", *into, *hint(outcome, "(only if")).status == 0
    assert "covariance" in factor_in(rig)


def test_a_master_that_has_moved_on_a_named_product_is_written_with_a_warning(caudal, written, rig):
    """Version 0.1.0 wrote it, and rightly, so a script must not need a new flag."""
    path = written("Factor,Product", lambda f: [f + 0.007, "GOA"])
    warning = caudal("fit", path, "--into", rig, "--json").json["into"]["skipped"][-1]
    assert warning.startswith("Warning: GOA: It differs from the old factor by +0.70 %")
    assert factor_in(rig)["a"] == pytest.approx(PLANE["a"] + 0.007)


def test_the_change_from_the_old_factor_is_told(caudal, written, rig):
    path = written("Factor", lambda f: [f * 1.001])
    into = caudal("fit", path, "--into", rig, "--product", "GOA", "--json").json["into"]
    assert into["changes"]["GOA"]["pct"] == pytest.approx(0.1)


def test_a_sheet_that_names_another_meter_or_product_is_not_written(caudal, written, rig):
    path, before = (
        written("Factor", lambda f: [f], "Medidor:,MM-02\nProducto:,GNA"),
        rig.read_bytes(),
    )
    assert "no rows for the product" in caudal("fit", path, "--into", rig, "--product", "GOA").err
    assert "'MM-01' is not in" in caudal("fit", path, "--into", rig).err
    assert rig.read_bytes() == before


def test_the_sample_raises_no_warning():
    assert [each for fit in fit_history(FOLDER / "history.csv").fits for each in fit.findings] == []


def test_a_form_can_answer_with_the_flags_of_the_command():
    options = FitOptions()
    for answer in (
        "--c 5,5e-5",
        "--anchor latest",
        "--repaired 2024-01-31",
        "--nominal-k 99,5",
        "--shape table",
    ):
        options = options.answered(*answer.split())
    repairs = (date(2024, 1, 31),)
    assert options == FitOptions(
        anchor_latest=True, c=5.5e-5, repairs=repairs, nominal_k=99.5, shape="table"
    )


def test_a_bad_day_of_repair_is_refused_in_the_readers_language(caudal, written):
    path = written("Factor", lambda f: [f])
    assert "no es una fecha" in caudal("fit", path, "--repaired", "3/4", "--language", "es").err

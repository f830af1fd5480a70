from random import Random

import pytest

from benchmarks.histories import series

RUNS = list(series(Random(1), "<M&1>", day_sd=0, run_sd=1e-8))


@pytest.mark.parametrize(
    ("language", "phrases"),
    [("en", ["8.22", "Mean residual, %"]), ("es", ["8,22", "Residuo medio, %"])],
)
def test_the_report_states_the_published_c_and_draws_four_plots(
    caudal, history, tmp_path, language, phrases
):
    report = tmp_path / "fit.html"
    assert caudal("fit", history(RUNS), "--report", report, "--language", language).status == 0
    html = report.read_text(encoding="utf-8")
    assert [phrase for phrase in phrases if phrase not in html] == []
    assert html.count("-axes_") == 4
    assert "<M&1>" not in html


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 5, 10])
def test_a_thin_history_has_a_report_that_warns(caudal, history, tmp_path, count):
    assert caudal("fit", history(RUNS[:count]), "--report", tmp_path / "fit.html").status == 0
    assert 'class="notice caution"' in (tmp_path / "fit.html").read_text(encoding="utf-8")


def test_the_report_repeats_the_files_title_and_says_what_was_left_out(caudal, history, tmp_path):
    path = history(RUNS)
    path.write_text("# Synthetic, seeded\n" + path.read_text().replace("\n<", "\n#<", 1))
    caudal("fit", path, "--report", tmp_path / "fit.html")
    html = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "“Synthetic, seeded”" in html
    assert "start with #: 3." in html


def test_the_report_never_replaces_the_history(caudal, history):
    path = history(RUNS)
    assert caudal("fit", path, "--report", path).status == 2
    assert path.read_text(encoding="utf-8").startswith("meter,")

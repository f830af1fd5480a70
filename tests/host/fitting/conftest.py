import pytest

from benchmarks import histories


@pytest.fixture
def history(tmp_path):
    """Write runs as a history file."""

    def write(runs):
        path = tmp_path / "history.csv"
        path.write_text(histories.as_csv(runs, places=10), encoding="utf-8")
        return path

    return write


@pytest.fixture
def fits(caudal, history):
    """The JSON of each fit of some runs."""

    def run(runs, *flags):
        outcome = caudal("fit", history(runs), "--json", *flags)
        assert outcome.status == 0, outcome.err
        return outcome.json["fits"]

    return run

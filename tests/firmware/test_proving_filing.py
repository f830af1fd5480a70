"""A long proving must fit a Pico's heap as it is filed."""

from tests.firmware.provings import last_record, result, through
from tests.rigs import running


def test_extra_runs_are_cut_to_what_the_heap_can_file():
    with running() as rig:
        rig.link.call("prove", 3, "100", 5)
        assert rig.link.call("progress")["wanted"]["max_runs"] == 6


def test_a_long_record_is_written_in_small_pieces(monkeypatch):
    """A Pico's heap may have no gap as large as the record."""
    with running() as rig:
        flash, written = rig.target.sandbox.load("caudal.storage.flash"), []
        append = flash.append

        def watched(path, *pieces):
            written.extend(pieces)
            append(path, *pieces)

        monkeypatch.setattr(flash, "append", watched)
        rig.link.call("prove", 20, "20")
        rig.play([through(25)])
        assert result(rig)["state"] == "done"
        assert len(last_record(rig)["runs"]) == 20
    assert 0 < max(map(len, written)) < 600

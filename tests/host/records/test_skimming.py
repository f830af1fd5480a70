"""The quick reading of a folder, and the history that rests on it, on what the firmware wrote."""

import pytest

from caudal_host.history import gather
from caudal_host.records import skimming, verify


def test_every_kind_of_proving_is_read_as_verify_reads_it(kinds, monkeypatch):
    monkeypatch.delattr(skimming, "read_saved")  # which is only for what is not intact
    for folder in kinds.values():
        taken = []
        assert skimming.skim(folder, taken.append).faults == []
        (record,) = verify(folder).records.values()
        assert record.items() <= taken[0].items()
        gathered = gather([folder])
        assert gathered.faults == []
        errors_pct = [flow.error_pct for each in gathered.provings for flow in each.flows]
        flows = record["flows"] if record["meter"] else []
        assert errors_pct == pytest.approx([float(flow["error_pct"]) for flow in flows])


def test_a_rigs_own_provings_without_its_masters_calibration(caudal, downloaded):
    (meter,) = caudal("history", downloaded, "--json").json["meters"]
    assert [proving["number"] for proving in meter["provings"]] == [1, 2, 4]

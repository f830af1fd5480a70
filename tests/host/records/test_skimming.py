"""The quick reading of a folder, and the history that rests on it, on what the firmware wrote."""

import pytest

from caudal_host.history import gather
from caudal_host.records import download, skimming, verify
from tests.host.records import provings
from tests.rigs import running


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


def test_a_meters_own_factor_outlasts_its_keying_in(caudal, tmp_path):
    with running(meter__factor=1.01) as rig:
        provings.on_the_fly(rig, meter_hz=300)
        rig.link.call("withdraw", 1, "Wrong arm")
        provings.on_the_fly(rig)
        rig.link.call("prove", 3, "100", 1, "fly", "factor")
        rig.play([provings.flowing(11)])
        provings.until_filed(rig)
        download(rig.link, tmp_path, ".")
    (meter,) = caudal("history", tmp_path, "--json").json["meters"]
    assert [each["verdict"] for each in meter["provings"]] == ["withdrawn", "fail", "pass"]
    found, left = (each["flows"][0] for each in meter["provings"][1:])
    assert left["new_factor"] == pytest.approx(found["new_factor"], abs=2e-5)
    assert (meter["warnings"], meter["products"][0]["status"]) == ([], "in_date")

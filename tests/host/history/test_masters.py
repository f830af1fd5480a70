"""Faults that are planted in synthetic fleets. benchmarks/history.py gives the rates."""

from dataclasses import replace
from datetime import date

import pytest

from caudal_host.demo.fleet import Fleet, MasterFault, provings_of, sample_fleet
from caudal_host.history import Gathered, Terms, study
from caudal_host.history.document import history_document

FLEET = Fleet(meters=24, rounds=10, rigs=2)


def studied(fleet, change=lambda proving: proving):
    provings = [change(each) for each in provings_of(fleet)]
    return history_document(study(Gathered(provings), Terms(provings[-1].when.date(), 3)))


def warned(document, kind):
    return [meter["serial"] for meter in document["meters"] if kind in meter["warning_kinds"]]


def higher(proving, size):
    flows = tuple(replace(flow, factor=flow.factor + size) for flow in proving.flows)
    return replace(proving, flows=flows)


@pytest.mark.parametrize("rounds", [range(6, 10), range(9, 10), range(4, 5), range(3, 7)])
def test_a_masters_fault_is_dated_and_is_not_laid_on_its_meters(rounds):
    fleet = replace(FLEET, master_fault=MasterFault(-0.001, rounds), drifts_per_year={2: 0.001})
    document = studied(fleet)
    (move,) = document["masters"]
    last = None if rounds.stop == 10 else str(fleet.day_of(22, rounds[-1]))
    assert (move["master"], move["product"]) == ("MM-01", None)
    assert (move["from"], move["to"]) == (str(fleet.day_of(0, rounds[0])), last)
    assert move["pct"] == pytest.approx(-0.1, abs=0.02)
    assert warned(document, "drift") == ["ARM-03"]
    assert len(warned(document, "master")) == (0 if last else 12)


def test_one_bad_day():
    day = FLEET.day_of(12, 5)
    document = studied(FLEET, lambda p: higher(p, 0.001 * (p.when.date() == day)))
    assert [(each["from"], each["to"]) for each in document["masters"]] == [(str(day), str(day))]


def test_a_wrong_factor_for_one_product():
    def change(proving):
        is_hit = (proving.master, proving.product) == ("MM-02", "GNA")
        return higher(proving, 0.001 * (is_hit and proving.when.date() >= FLEET.day_of(1, 7)))

    (move,) = studied(FLEET, change)["masters"]
    assert (move["master"], move["product"], move["meters_moved"]) == ("MM-02", "GNA", 6)


def test_of_two_masters_that_take_turns_the_one_that_moved_is_named():
    fleet = replace(FLEET, rigs=1, rounds=12)

    def change(proving):
        in_round = (proving.when.date() - fleet.start).days // fleet.round_days
        proving = replace(proving, master="XY"[in_round % 2])
        return higher(proving, 0.001 * (proving.master == "Y" and in_round >= 7))

    (move,) = studied(fleet, change)["masters"]
    assert (move["master"], move["from"]) == ("Y", str(fleet.day_of(0, 7)))


def test_a_master_that_wears_slowly():
    document = studied(replace(FLEET, drifts_per_year=dict.fromkeys(range(0, 24, 2), 0.0006)))
    (drift,) = document["masters"]
    assert (drift["master"], drift["kind"]) == ("MM-01", "drift")
    assert drift["pct_per_year"] == pytest.approx(0.06, abs=0.015)


def test_broken_and_repaired_meters_do_not_accuse_their_master():
    def change(proving):
        is_broken = proving.serial in ("ARM-01", "ARM-03", "ARM-05")
        return higher(proving, 0.01 * (is_broken and proving.when.date() >= FLEET.day_of(0, 9)))

    document = studied(replace(FLEET, repairs=dict.fromkeys(range(1, 24, 2), 5)), change)
    assert document["masters"] == []
    assert warned(document, "shift") == ["ARM-01", "ARM-03", "ARM-05"]


def test_a_malfunction_is_not_hidden_by_the_masters_move():
    fleet = replace(FLEET, master_fault=MasterFault(0.003, range(9, 10)))

    def change(proving):
        is_broken = proving.serial == "ARM-01" and proving.when.date() >= fleet.day_of(0, 9)
        return higher(proving, -0.003 * is_broken)

    assert warned(studied(fleet, change), "shift") == ["ARM-01"]


def test_the_sample_fleet_has_one_of_everything():
    today = date(2031, 5, 6)
    found = study(Gathered(provings_of(sample_fleet(today))), Terms(today))
    statuses = [(meter.serial, product.status) for meter, product in found.attention]
    assert statuses[:3] == [("ARM-12", "overdue"), ("ARM-04", "heading_out"), ("ARM-01", "due")]
    assert [move.master for move in found.moves] == ["MM-01"]


def test_sound_fleets_raise_few_alarms():
    documents = [studied(replace(FLEET, seed=seed)) for seed in range(5)]
    assert [each["masters"] for each in documents] == [[]] * 5
    assert sum(bool(meter["warnings"]) for each in documents for meter in each["meters"]) <= 2

"""Which runs count, when a flow and a proving are complete, and which flow is due."""

from types import SimpleNamespace

import pytest

from tests.firmware.by_cycle.stand_ins import load
from tests.firmware.metrology.hand_records import record_of, run_of


def journal_of(**changes):
    load("storage.flash").remove(load("storage.paths").PROVING)
    return load("proving.journal").Journal(record_of([], **changes))


def add(keeper, *flows_l_min, factor="1", void=None):
    for flow_l_min in flows_l_min:
        run = run_of(factor, flow_l_min, void=void)
        del run["flow"]
        keeper.add(("run", run))


def amend(journal, kind, run):
    journal.add(("amendment", {"kind": kind, "run": run}))


def test_ten_void_runs_at_one_flow_end_the_proving():
    journal = journal_of(rules__flows=2)
    add(journal, *[600] * 9, void="stall")
    add(journal, 600, 600, 600, 900)
    add(journal, *[900] * 9, void="stall")
    assert journal.record["ending"] is None
    add(journal, 900, void="stall")
    assert journal.record["ending"] == "too_many_voids"


def test_so_do_thirty_amendments():
    journal = journal_of()
    add(journal, 600)
    for _ in range(30):
        assert (journal.record["ending"], journal.runs.voids) == (None, [None])
        amend(journal, "questioned", 1)
    assert journal.record["ending"] == "too_many_voids"


def test_voiding_a_run_of_an_earlier_flow_opens_that_flow_again():
    journal = journal_of(rules__flows=3)
    add(journal, 600, 600, 600, 900, 900, 900)
    amend(journal, "voided", 2)
    assert journal.flow_index == 0
    add(journal, 600)
    assert journal.flow_index == 2
    assert [run["void"] for run in journal.stored_runs(0)] == [None, "voided", None, None]
    add(journal, 1200, 1200, 1200)
    assert journal.record["ending"] == "complete"


def test_runs_that_do_not_repeat_go_on_to_the_most_that_the_rules_allow():
    journal = journal_of(rules__max_runs=4)
    for factor in ("1", "1.01", "1", "1"):
        assert journal.record["ending"] is None
        add(journal, 600, factor=factor)
    assert journal.record["ending"] == "complete"
    assert list(journal.runs.factor_parts) == [10**12, 1_010_000_000_000, 10**12, 10**12]


def test_a_run_far_from_the_first_of_its_flow_sets_the_earlier_ones_aside():
    journal = journal_of(rules__runs=5)
    add(journal, 600, 650)
    add(journal, 900, factor=None, void="stall")
    assert (journal.runs.voids, journal.runs.factor_parts[2]) == ([None, None, "stall"], 0)
    add(journal, 670)
    assert journal.runs.voids == ["unsteady_flow", "unsteady_flow", "stall", None]


@pytest.mark.parametrize(("method", "void"), [("standing", "same_flow"), ("fly", None)])
def test_from_standstill_a_run_near_any_flow_that_is_done_is_set_aside(method, void):
    journal = journal_of(method=method, rules__flows=3)
    add(journal, 600, 600, 600, 900, 900, 900, 950)
    assert journal.runs.voids == [None] * 6 + [void]


def test_the_planned_flows_are_due_from_the_lowest_unless_the_operator_takes_another():
    journal = journal_of(rules__flows=3, planned_l_min=["1200", "600", "900"])
    calls = []
    method = SimpleNamespace(next_flow=lambda: calls.append("next flow"))
    session = load("proving.session").Session(journal, None, method)
    seen = [(session.due_l_min, method.flow_is_new, method.other_flows_l_min)]
    for flows_l_min in ([880], [880, 880], [1150]):
        add(session, *flows_l_min)
        seen.append((session.due_l_min, method.flow_is_new, method.other_flows_l_min))
    assert seen == [
        ("600", False, []),
        ("900", False, []),
        ("600", True, [880]),
        ("1200", False, [880]),
    ]
    assert calls == ["next flow"]


def test_a_planned_flow_that_is_done_is_not_due_again():
    journal = journal_of(rules__flows=2, planned_l_min=["0.9", "0.3"])
    session = load("proving.session").Session(journal, None, None)
    assert session.due_l_min == "0.3"
    add(session, 0.3, 0.3, 0.3)
    assert session.due_l_min == "0.9"


def test_a_corrected_run_stays_with_its_flow_after_a_power_cut_too():
    journal = journal_of(rules__flows=2)
    add(journal, 600, 600, 600)
    journal.add(("amendment", {"kind": "corrected", "run": 3}), ("run", run_of("1.0001", 600)))
    journal.add(("ending", "aborted"))
    again = load("proving.journal").Journal(record_of([], rules__flows=2))
    for line in load("storage.flash").lines(load("storage.paths").PROVING):
        again.take_line(line)
    assert (list(again.runs.flows), again.runs.voids) == ([0] * 4, [None, None, "corrected", None])
    assert (again.flow_index, again.record["ending"]) == (1, "aborted")

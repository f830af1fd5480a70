"""Today's tools at a rig that still runs 0.1.0. `benchmarks.upgrade` tries the real one."""

import json

import pytest

from caudal_host.device.link import Link, Refusal
from caudal_host.device.proving import Request, start_or_rejoin, with_every_key
from caudal_host.device.pushing import plan_push
from tests.rigs import PLANE, rig_file, running


@pytest.fixture(scope="module")
def rig():
    with running() as rig:
        yield rig


@pytest.fixture
def link(rig, monkeypatch):
    monkeypatch.setattr(Link, "runs_first_firmware", lambda _: True)
    return rig.link


def test_a_rig_file_is_sent_in_one_line_with_only_the_keys_of_format_1(link):
    meters = {"ARM-08": {"pulses": False}}
    sent = plan_push(link, rig_file(meters=meters, products__GOA__factor__k_factor=100.0)).rig
    document = json.loads(sent.line[33:])
    assert document["meters"] == meters
    assert document["products"]["GOA"]["factor"].keys() == PLANE.keys()


def test_what_it_lacks_calls_for_an_upgrade(link):
    with pytest.raises(Refusal, match="Upgrade it with `caudal flash`"):
        link.call("a_later_command")
    with pytest.raises(Refusal, match="Upgrade it with `caudal flash`"):
        start_or_rejoin(link, Request(adjusted="factor"))


@pytest.mark.parametrize(("failure", "statement"), [("error", "fail"), ("aborted", "none")])
def test_only_its_finished_provings_make_a_statement(failure, statement):
    progress = {"state": "done", "verdict": "fail", "failures": [failure]}
    assert with_every_key(progress)["statement"] == statement

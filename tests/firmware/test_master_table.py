"""A master whose factor is a table of points. The truth is numpy's interpolation of it."""

import numpy as np
import pytest

from caudal_host.records.recomputing import recompute
from caudal_host.reports.proving.method import method
from caudal_host.words.errors import InputError
from caudal_host.words.wording import Wording
from tests.firmware.provings import MASTER_C, TO_METER, factors, last_record, result
from tests.rigs import flowing, rig_file, running
from tests.terminals import prove, terminal_for

TABLE = {
    "points": [[600, 1.004], [1000, 0.997], [2200, 1.0], [3000, 0.9985]],
    "t0_c": 20,
    "c": 5e-5,
}


def true_factor(flow_l_min):
    return float(np.interp(flow_l_min, *np.transpose(TABLE["points"]))) + 5e-5 * (MASTER_C - 20)


def at(flow_l_min, seconds):
    """Against a meter whose factor is 1."""
    true_l_s = flow_l_min / 60 * true_factor(flow_l_min)
    return flowing(seconds, master_hz=flow_l_min / 0.6, meter_hz=10 * true_l_s * TO_METER)


def proved(rows, target="cpython"):
    with running(target, products__GOA__factor=TABLE) as rig:
        rig.link.call("prove", 3, "50")
        rig.play(rows)
        return result(rig), last_record(rig)


@pytest.mark.parametrize("target", ["single", "micropython"])
def test_a_proving_across_a_point_is_true_and_verifies(target):
    progress, record = proved([at(flow, 0.7) for flow in (2170, 2230) * 6], target)
    assert factors(progress) == pytest.approx([1.0] * 3, rel=5e-6)
    assert recompute(record) == []
    assert "F(1000) = 0.997; F(2200) = 1" in method([record], Wording("certificate", "en"))[0]
    record["product"]["factor"]["points"][2][1] = "1.001"
    assert "master_correction" in recompute(record)[0]


def test_below_the_table_its_first_segment_sizes_the_doubt():
    _, record = proved([at(570, 24)])
    bound_pct = 100 * (1.004 - 0.997) / 400 * 30 * 600 / 570
    budget = record["flows"][0]["budget"]
    assert float(budget["outside_fit"]) == pytest.approx(bound_pct / 3**0.5, rel=1e-3)
    assert "flow_outside_fit" in record["runs"][0]["warnings"]


def test_a_standing_start_through_the_whole_curve_verifies():
    with terminal_for(products__GOA__factor=TABLE) as terminal:
        truth = terminal.line.master["GOA"]
        assert truth(800, MASTER_C) == pytest.approx(true_factor(800))
        prove(terminal, 3, "1000", 1, "standing")
        assert recompute(last_record(terminal.rig)) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": 1.0}, "factor.a: does not go with points"),
        ({"b": 1e-6}, "factor.b: does not go with points"),
        ({"flow_l_min": [0, 9000]}, "flow_l_min: does not go with points"),
        ({"t0_c": None}, "t0_c: missing"),
        ({"points": [[600, 1.0]]}, "Give 2 to 12"),
        ({"points": [[1.0, 600], [1.001, 900]]}, "600 is no factor"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(change, message):
    table = {key: value for key, value in (TABLE | change).items() if value is not None}
    with pytest.raises(InputError, match=message):
        rig_file(products__GOA__factor=table)

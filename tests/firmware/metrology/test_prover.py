"""A prover's run, worked by hand from the manual's equations. The liquid is at 15 °C."""

import pytest

from caudal.metrology import prover, proving
from tests.firmware.metrology.hand_records import liquid_in, record_of, run_of

STEEL = {
    "volume_l": "100",
    "reference_c": "5",
    "cubic_per_c": "3.33e-5",
    "rod_per_c": None,
    "diameter_mm": "200",
    "wall_mm": "10",
    "modulus_kpa": "2e8",
}
TANK = STEEL | {"kind": "tank", "wall_mm": None, "scale_mark": "50", "scale_l": "0.25"}
AT_REST = {"master_c": "15", "meter_c": "15", "master_kpa": "0", "meter_kpa": "0"}
PASSES = [[2000, 2_000_000, 2_000_500], [2010, 2_010_000, 1_999_500]]  # 4000 pulses in 4 s


def completed(described, at_prover, tested, **changes):
    sides = {"meter": None} if tested == "master" else {}
    record = record_of([], prover=described, master__k_factor="25", **sides)
    run = run_of(at_prover=dict(at_prover), **AT_REST | changes)
    prover.complete(record, run)
    return record, run


def test_the_steel_grows_with_heat_and_pressure_and_not_with_vacuum():
    assert prover.steel(STEEL, "15.01", "1260", None) == {
        "cts": "1.000333333000",
        "cps": "1.000126000000",
        "ticket_cts": "1.00033",
        "ticket_cps": "1.00013",
    }
    assert prover.cps_parts(STEEL | {"modulus_kpa": "1"}, "-50") == 10**12


@pytest.mark.parametrize(
    ("kind", "tested", "volume_l", "flow_l_min"),
    [
        ("pipe", "meter", 200, "3000.000"),
        ("bidirectional", "meter", 100, "1500.000"),
        ("pipe", "master", 200, "2400.000"),  # as it indicates: 160 L
    ],
)
def test_passes_add_up(kind, tested, volume_l, flow_l_min):
    _, run = completed(STEEL | {"kind": kind}, {"passes": PASSES}, tested)
    assert [float(run["at_prover"][key]) for key in ("volume_l", "pulses")] == [volume_l, 4000]
    assert (run[tested + "_pulses"], run["master_us"], run["gate_us"]) == (4010, 4_010_000, 4e6)
    assert run["flow_l_min"] == flow_l_min


@pytest.mark.parametrize(("tested", "flow_l_min"), [("meter", "1818.000"), ("master", "1800")])
def test_a_tanks_scale_counts_from_its_mark(tested, flow_l_min):
    _, run = completed(TANK, {"scale": "54"}, tested, **{tested + "_pulses": 2500})
    assert (float(run["at_prover"]["volume_l"]), run["flow_l_min"]) == (101, flow_l_min)


@pytest.mark.parametrize("tested", ["master", "meter"])
def test_only_the_provers_side_of_a_ticket_has_the_steel(tested):
    record, run = completed(STEEL | {"kind": "pipe"}, {"passes": PASSES}, tested)
    factors = [
        proving.ticket_side(record, liquid_in(record), run, side, 10**14)[0]
        for side in proving.sides(record)
    ]
    assert factors == [[100033] + [100000] * 3, [100000] * 2]
    assert proving.run_factors(record, liquid_in(record), run) == ("1.250416250000", "1.25041")


@pytest.mark.parametrize(
    ("changes", "volume"),
    [  # 1000 L times 1.002, to six digits
        ({}, 1002.00),
        ({"rig": {"us_volume": "gal"}}, 264.700),
        ({"rig": {"us_volume": "bbl"}}, 6.30239),
        ({"base": "60F"}, 264.700),
    ],
)
def test_a_tickets_volume_is_in_the_rigs_unit(changes, volume):
    record = record_of([], product__factor={"a": "1.002"}, **changes)
    run = run_of(**AT_REST | {"master_c": "15.5556" if "base" in changes else "15"})
    side = proving.ticket_side(record, liquid_in(record), run, "master", 10**15)
    assert side == ([100200, 100000, 100000], 100200, round(volume * 10**5) * 10**7)

"""A rig file's [prover], as its certificate may have it."""

import pytest
from pytest import approx

from caudal_host.words.errors import InputError
from tests.firmware.provers import BIDIRECTIONAL, PIPE, SMALL_VOLUME, TANK
from tests.rigs import STEAM, rig_file

PSI_KPA = 6.894757
SHAFT = SMALL_VOLUME | {"volume_l": None, "upstream_l": 56.8, "downstream_l": 57.05}


def checked(prover, **changes):
    given = {key: value for key, value in prover.items() if value is not None}
    return rig_file(prover=given, **changes).settings["prover"]


@pytest.mark.parametrize(
    ("steel", "per_f", "psi"),
    [
        ("mild-carbon", 1.86e-5, 30e6),
        ("304", 2.88e-5, 28e6),
        (316, 2.65e-5, 28e6),
        ("17-4ph", 1.80e-5, 28.5e6),
    ],
)
def test_the_steels_have_their_usual_figures(steel, per_f, psi):
    prover = checked(SMALL_VOLUME | {"steel": steel, "rod_steel": steel})
    figures = [float(prover[key]) for key in ("area_per_c", "rod_per_c", "modulus_kpa")]
    assert figures == approx([per_f * 1.2, per_f * 0.6, psi * PSI_KPA], rel=1e-7)


def test_a_certificate_in_us_units_is_typed_as_it_is():
    us = {"volume_bbl": 0.955332, "reference_f": 60, "diameter_in": 6.065, "wall_in": 0.280}
    us |= {"cubic_per_f": 2.88e-5, "modulus_psi": 28e6}
    prover = checked({"serial": "B-1", "kind": "bidirectional", "passes": 4, **us})
    keys = "volume_l run_l reference_c diameter_mm wall_mm cubic_per_c modulus_kpa"
    litres = 0.955332 * 42 * 3.785411784
    assert [float(prover[key]) for key in keys.split()] == approx(
        [litres, 2 * litres, 140 / 9, 154.051, 7.112, 5.184e-5, 28e6 * PSI_KPA], rel=1e-7
    )


def test_a_piston_with_a_shaft_has_the_volume_of_the_meters_side():
    assert checked(SHAFT | {"meter_side": "upstream"})["volume_l"] == "56.8"
    assert checked(SHAFT | {"meter_side": "downstream"})["volume_l"] == "57.05"


def test_a_tanks_scale_is_in_the_rigs_unit_unless_it_says_otherwise():
    assert float(checked(TANK)["scale_l"]) == 1
    assert float(checked(TANK, rig__units="us")["scale_l"]) == 3.785411784


@pytest.mark.parametrize(
    ("prover", "changes", "problem"),
    [
        (PIPE | {"steel": None}, {}, "cubic_per_c: missing. Add it, or steel"),
        (PIPE | {"steel": None, "cubic_per_c": 3e-5}, {}, "modulus_kpa: missing"),
        (PIPE | {"wall_mm": None}, {}, "wall_mm: missing"),
        (PIPE | {"wall_mm": 80}, {}, "wall_mm: is over half"),
        (PIPE | {"double_wall": True}, {}, "wall_mm: does not go with double_wall"),
        (PIPE | {"reference_c": 60}, {}, "reference_c: 60 is not possible"),
        (PIPE | {"rod_steel": "invar"}, {}, 'rod_steel: does not go with kind = "pipe"'),
        (PIPE | {"volume_l": None}, {}, "volume_l: missing"),
        (BIDIRECTIONAL | {"passes": 3}, {}, "passes: must be even"),
        (SMALL_VOLUME | {"rod_steel": None}, {}, "rod_per_c: missing"),
        (SMALL_VOLUME | {"rod_temperature": {"fixed_c": 20}}, {}, "is for a probe"),
        (SHAFT, {}, "meter_side: missing"),
        (SHAFT | {"volume_l": 57}, {}, "volume_l: does not go with"),
        (TANK | {"scale_l": 0.25}, {}, "scale_mark: missing"),
        (TANK | {"passes": 2}, {}, "passes: does not go with"),
        (PIPE, {"meter": None}, "meter: missing. Its inputs read the prover"),
        (
            SMALL_VOLUME | {"rod_temperature": {"r0_ohm": 100}},
            {"orifice": STEAM},
            "does not go with prover.rod_temperature",
        ),
    ],
)
def test_a_fault_names_its_key(prover, changes, problem):
    with pytest.raises(InputError, match=problem):
        checked(prover, **changes)


def test_direct_proving_needs_a_prover():
    with pytest.raises(InputError, match="prover: missing"):
        rig_file(proving={"method": "direct"})

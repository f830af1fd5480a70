"""A coefficient in the wrong degree is possible, so it is taken, but with a warning."""

import pytest

from tests.firmware.provers import PIPE, SMALL_VOLUME
from tests.rigs import rig_file


def doubts(**changes):
    return [caution for caution in rig_file(**changes).cautions if "per °F" in caution]


@pytest.mark.parametrize("cubic_per_f", [1.86e-5, 2.88e-5, 2.65e-5, 1.80e-5])
@pytest.mark.parametrize(("name", "share"), [("cubic", 1), ("area", 2 / 3), ("rod", 1 / 3)])
def test_each_usual_steel_passes_only_in_its_own_degree(name, share, cubic_per_f):
    prover, per_f = PIPE if name == "cubic" else SMALL_VOLUME, round(share * cubic_per_f, 9)
    assert doubts(prover=prover | {f"{name}_per_f": per_f}) == []
    for slip in ({f"{name}_per_c": per_f}, {f"{name}_per_f": round(1.8 * per_f, 9)}):
        (said,) = doubts(prover=prover | slip)
        assert f"{name}_per_c" in said


@pytest.mark.parametrize(
    ("commodity", "density", "k_per_c"),
    [
        ("refined", 840, 0.85e-3),
        ("refined", 785, 1.14e-3),
        ("ethanol", 795, 1.14e-3),
        ("lpg", 509, 2.96e-3),
    ],
)
def test_a_legal_slope_passes_only_per_celsius(commodity, density, k_per_c):
    product = {"commodity": commodity, "density_kg_m3": density}
    assert doubts(products__GOA=product | {"k_per_c": k_per_c}) == []
    (said,) = doubts(products__GOA=product | {"k_per_c": round(k_per_c / 1.8, 7)})
    assert said.startswith("products.GOA: k_per_c")


def test_the_calculator_warns_of_both(caudal):
    flags = "--volume-l 1000 --reference-c 15 --cubic-per-c 2.88e-5 --temperature-c 27 --json"
    flags += " --density 840 --k-per-c 0.00046 --pulses 1000 --k-factor 1"
    slope, steel = caudal("calc", "prover", *flags.split()).json["warnings"]
    assert slope.startswith("k_per_c") and "cubic_per_c" in steel

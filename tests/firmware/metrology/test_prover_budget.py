"""A prover's budget against GTC, which is given the measurement's model and no slopes."""

import math

import pytest
from GTC import component, type_a, type_b, ureal

from caudal.metrology.prover import complete
from caudal_host.sim.plant.truth import ctl_and_cpl
from tests.firmware.metrology.hand_records import judged_in, record_of, runs_of
from tests.firmware.metrology.test_proving_budget import FACTORS, STATED, sensitive
from tests.firmware.provers import SMALL_VOLUME, TANK
from tests.rigs import rig_file

PASSES = [[1426, 855_000, 855_100], [1425, 854_000, 853_900]]
CASES = {
    "measured rod": (SMALL_VOLUME, {"passes": PASSES, "rod_c": "35"}),
    "unmeasured rod": (SMALL_VOLUME, {"passes": PASSES}),
    "tank": (TANK, {"scale": "200.4", "tank_1_c": "32"}),
}


def within(half_width):
    return ureal(0, type_b.uniform(half_width))


def by_gtc(case, side, tested):
    """The prover is at 32 °C, and the meter under test at 22 °C and 300 kPa."""
    is_tank = case == "tank"
    at_c, at_kpa = ureal(32, 0.2), ureal(0, 1e-9) if is_tank else ureal(900, 150)
    own_c, own_kpa, density = ureal(22, 0.2), ureal(300, 150), ureal(835, 15)
    expansion, elasticity = within(0.1), within(0.1)
    rod = ureal(0, 0.2) if case == "measured rod" else within(10)
    if is_tank:
        growth = 5.184e-5 * (at_c - 15)
        resolution = 1 + (within(0.5) + within(0.5)) / 700 + within(0.05) / 200.4
    else:
        rod_c = (35 if case == "measured rod" else at_c) + rod
        growth = (1 + 2.16e-5 * (at_c - 15)) * (1 + 1.44e-6 * (rod_c - 15)) - 1
        resolution = 1 + sum(ureal(0, 2000) for _ in range(8)) / 1_709_000
    stretch = 0 if is_tank else at_kpa * 311.15 / (196.5e6 * 22.2)
    calibration, scatter = ureal(1, 0.03 / 200), type_a.estimate(FACTORS)

    def liquid(*at):
        return sensitive(lambda *at: math.prod(ctl_and_cpl(*at)), density, *at)

    model = (1 + growth * (1 + expansion)) * (1 + stretch * (1 + elasticity))
    model *= liquid(at_c, at_kpa) / liquid(own_c, own_kpa) * calibration * scatter * resolution
    inputs = {
        "calibration": [calibration],
        "fit": [expansion, elasticity, rod],
        f"{side}_temperature": [at_c],
        f"{side}_pressure": [at_kpa],
        f"{tested}_temperature": [own_c],
        f"{tested}_pressure": [own_kpa],
        "density": [density],
    }
    parts = {
        name: 100 * math.hypot(*(component(model, each) for each in group)) / model.x
        for name, group in inputs.items()
    }
    parts["resolution"] = 100 * resolution.u
    return parts, 100 * model.u / model.x


@pytest.mark.parametrize("sides", [("master", "meter"), ("meter", "master")])
@pytest.mark.parametrize("case", CASES)
def test_each_component_against_gtc(case, sides):
    (described, read), (side, tested) = CASES[case], sides
    changes = {
        "prover": rig_file(prover=described).settings["prover"],
        "uncertainty": {key: str(value) for key, value in STATED.items()},
        **({"meter": None} if side == "meter" else {"product__factor": None}),
    }
    conditions = {
        f"{side}_c": "32",
        f"{side}_kpa": "900",
        f"{tested}_c": "22",
        f"{tested}_kpa": "300",
    }
    runs = runs_of(*FACTORS, **conditions, **{f"{tested}_pulses": 700}, at_prover=dict(read))
    for run in runs:
        complete(record_of(runs, **changes), run)
    (flow,) = judged_in("single", runs, **changes)["flows"]
    budget = {name: float(each) for name, each in flow["budget"].items()}
    parts, combined = by_gtc(case, side, tested)
    assert {name: budget[name] for name in parts} == pytest.approx(parts, rel=3e-3, abs=2e-6)
    assert math.hypot(*budget.values()) == pytest.approx(combined, rel=1e-3)

"""Which of the operator's readings are refused, questioned, corrected and voided."""

from types import SimpleNamespace

import pytest

from tests.firmware.by_cycle.stand_ins import Line, load, refusal
from tests.firmware.by_cycle.test_standing import PROVER, rest
from tests.firmware.metrology.hand_records import liquid_in

TANK = {"method": "tank", "meter": None}


class Operator(Line):
    """At 15 °C and no pressure, the master's 20 L are 20 L anywhere."""

    def __init__(self, **changes):
        usual = {"method": "register", "meter__division_l": "0.1", "meter__factor_applied": True}
        super().__init__(meter_k="100" if "prover" in changes else None, **usual | changes)
        for stream in (self.master, self.meter):
            stream.temperature.value, stream.pressure.value = 15.0, 0.0
        if "prover" in changes:
            self.method = load("proving.tank").Tank(self.setup, self.master)
        else:
            self.method = load("proving.standing").Standing(self.setup, self.master, self.meter)
        self.method.assume_drained()
        load("storage.flash").remove(load("storage.paths").PROVING)
        self.journal, self.logged = load("proving.journal").Journal(self.setup), []
        session = load("proving.session").Session(self.journal, liquid_in(self.setup), self.method)
        archive = SimpleNamespace(time=lambda: "noon", log=self.logged.append)
        self.readings = load("proving.readings").Readings(session, archive, "panel")
        self.session = session
        if rest(self) == "start_l":
            self.readings.enter("100")

    def deliver(self, *readings):
        self.flow(1, 12_000)
        rest(self)
        for each in readings:
            self.readings.enter(each)
        return self

    def refusal(self, action, *arguments):
        """Its key, or None if it is done."""
        refused = refusal(getattr(self.readings, action), *arguments)
        return refused and refused[0]

    def runs(self, *keys):
        self.session.save_ended()
        return [tuple(run[key] for key in keys) for run in self.journal.stored_runs()]


@pytest.mark.parametrize(
    ("changes", "taken", "questioned"),
    [  # 2 %, and at a register one division more
        ({}, "120.497", "120.498"),
        ({}, "119.498", "119.496"),
        ({"meter__factors": [["0", "1.25"]]}, "120.497", "120.498"),
        ({"meter__factors": [["0", "1.25"]], "meter__factor_applied": False}, "116.41", "116.42"),
        (TANK, "20.399", "20.401"),
        (TANK, "19.601", "19.599"),
        (TANK | {"product__factor": None}, "20.399", "20.401"),
        (TANK | {"product__factor": {"a": "1.1"}}, "22.439", "22.441"),
        (TANK | {"product__factor": {"f0": "1.1"}}, "22.439", "22.441"),
        (TANK | {"prover": PROVER}, "20.399", "20.401"),
        ({"prover": PROVER, "method": "direct_tank"}, "20.408", "20.409"),
    ],
)
def test_an_end_far_from_the_masters_is_questioned_once(changes, taken, questioned):
    assert Operator(**changes).deliver().refusal("enter", taken) is None
    line = Operator(**changes).deliver()
    assert [line.refusal("enter", questioned) for _ in range(2)] == ["doubtful", None]
    assert line.refusal("correct", questioned, None) == "doubtful"


@pytest.mark.parametrize(
    ("earlier", "taken", "refused"),
    [
        ((), "0.000001", "0"),
        ((), "999999999999.9", "1e12"),
        ((), "20", ""),
        (("20",), "30", "30.01"),
        (("20",), "0", "-0.01"),
        (("20", "15"), "0", "-0.000000000001"),
        (("20", "15"), "9999.9", "10000"),
    ],
)
def test_a_reading_that_cannot_be_is_refused(earlier, taken, refused):
    line = Operator(**TANK).deliver(*earlier)
    assert line.refusal("enter", refused) == "bad_reading"
    assert line.refusal("enter", taken) != "bad_reading"


def test_so_is_a_start_beyond_any_register_and_a_level_off_the_scale():
    line = Operator()
    assert line.refusal("correct", "1e12", None) == "bad_reading"
    assert line.refusal("correct", "999999999999.9", None) is None
    assert Operator(**TANK, prover=PROVER).deliver().refusal("enter", "31") == "bad_reading"


def test_a_tank_is_empty_only_at_0():
    line = Operator(**TANK)
    line.flow(1)
    rest(line)
    assert [line.refusal("enter", each) for each in ("1", "0", "0")] == (
        ["bad_reading", None, "not_asked"]
    )


def test_a_correction_voids_the_run_and_adds_it_again():
    line = Operator().deliver("120").deliver("140.1")
    assert line.refusal("correct", "150", None) == "doubtful"
    line.readings.correct("140", None)
    line.deliver("160")
    assert line.runs("void", "start_l", "end_l") == [
        (None, "100", "120"),
        ("corrected", "120", "140.1"),
        (None, "120", "140"),
        (None, "140", "160"),
    ]
    common = {"time": "noon", "source": "panel", "run": 2, "key": "end_l", "reason": None}
    assert line.setup["amendments"] == [
        common | {"kind": "questioned", "old": None, "new": "150"},
        common | {"kind": "corrected", "old": "140.1", "new": "140"},
    ]
    assert line.logged == [("run_amended", line.setup["amendments"][1])]
    assert line.refusal("correct", "160.1", None) == line.refusal("void", 1, "air") == "not_proving"


@pytest.mark.parametrize(("cycles", "starts"), [(0, ["100", "99.9"]), (1, ["100"])])
def test_a_start_is_the_last_runs_until_the_next_has_flowed(cycles, starts):
    line = Operator().deliver("120")
    line.flow(cycles)
    line.readings.correct("99.9", "start_l")
    assert line.runs("start_l") == [(each,) for each in starts]
    assert line.method.run.entered == {"start_l": "99.9" if cycles else "120"}


@pytest.mark.parametrize(
    ("changes", "readings", "keys"),
    [
        (TANK, ("20", "15", "0"), ("end_l", "meter_c", "meter_kpa")),
        (
            TANK | {"prover": PROVER | {"thermometers": 3}},
            ("20", "15", "16", "17"),
            ("scale", "tank_1_c", "tank_2_c", "tank_3_c"),
        ),
    ],
)
def test_each_of_a_tanks_readings_can_be_corrected(changes, readings, keys):
    line = Operator(**changes).deliver(*readings)
    for key, old in zip(keys, readings, strict=True):
        line.readings.correct(old + ".1", key)
        assert [line.setup["amendments"][-1][each] for each in ("key", "old")] == [key, old]
    assert line.refusal("correct", "0", "start_l") == "nothing_read"


def test_a_question_in_a_run_under_way_bears_that_runs_number():
    line = Operator(**TANK).deliver("20", "15", "0")
    line.session.save_ended()
    line.deliver()
    assert line.refusal("enter", "25") == "doubtful"
    line.readings.enter("20")
    assert line.refusal("correct", "25", None) == "doubtful"
    assert [each["run"] for each in line.setup["amendments"]] == [2, 2]


@pytest.mark.parametrize(
    ("good", "voids", "key"),
    [
        (1, ["power_cut", "power_cut"], None),
        (1, ["stall", "power_cut"], "nothing_read"),
        (0, ["power_cut"], "nothing_read"),
        (0, [], "nothing_read"),
    ],
)
def test_only_power_cuts_may_lie_between_a_run_and_its_correction(good, voids, key):
    line = Operator()
    if good:
        line.deliver("120").session.save_ended()
    line.journal.add(*[("run", {"void": each}) for each in voids])
    assert line.refusal("correct", "120.1", "end_l") == key
    assert line.refusal("correct", "120.1", "factor") == "nothing_read"


@pytest.mark.parametrize(
    ("number", "cycles", "voids", "asks"),
    [
        (None, 0, [None, "voided"], "start_l"),
        (2, 0, [None, "voided"], "start_l"),
        (1, 0, ["voided", None], None),
        (2, 1, [None, "voided"], None),
    ],
)
def test_a_voided_end_is_no_start_unless_the_next_run_has_flowed(number, cycles, voids, asks):
    line = Operator().deliver("120").deliver("140")
    line.flow(cycles)
    assert [line.refusal("void", each, "air") for each in (0, 3, "1", True)] == ["no_run"] * 4
    assert line.refusal("void", number, "x" * 121) == "invalid"
    line.readings.void(number, "x" * 120)
    assert (line.journal.runs.voids, line.method.asks) == (voids, asks)
    assert line.logged == [("run_amended", *line.setup["amendments"])]


def test_a_registers_end_is_above_its_start():
    assert Operator().deliver().refusal("enter", "99") == "bad_reading"


def test_a_reading_of_the_run_under_way_is_corrected_in_place():
    line = Operator()
    assert line.refusal("correct", "101", "factor") == "nothing_read"
    line.readings.correct("101", None)
    keys = "kind", "run", "key", "old", "new"
    assert [line.logged[0][1][key] for key in keys] == ["corrected", None, "start_l", "100", "101"]


@pytest.mark.parametrize("changes", [TANK, {"method": "direct_tank"}])
def test_a_tanks_thermometer_is_held_against_the_liquid_that_went_in(changes):
    line = Operator(**changes, prover=PROVER).deliver("20", "29", "29")
    assert line.refusal("correct", "31", None) == "bad_reading"


def test_a_tank_that_was_drained_stays_so_when_its_run_is_voided():
    line = Operator(**TANK).deliver("20", "15", "0").deliver("20")
    line.flow(1, 0)
    line.readings.enter("15")
    line.readings.enter("0")
    line.session.last_read = "end_l"
    line.readings.void(None, "air")
    assert (line.method.asks, line.setup["amendments"][0]["reason"]) == (None, "air")

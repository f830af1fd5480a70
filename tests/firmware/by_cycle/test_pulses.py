"""From a counter's snapshots to pulses, a rate, and the second pick-up's findings."""

from types import SimpleNamespace

import pytest

from tests.firmware.by_cycle.stand_ins import CYCLE_US, WRAP, load


class Input:
    def __init__(self, **counter):
        self.counter = load("drivers.counter").Counter()
        usual = {"count": WRAP - 5, "edge_count": WRAP - 5, "ceiling_hz": 1000.0}
        vars(self.counter).update(usual | counter, read=lambda: None)
        self.input, self.now_us = load("measuring.pulses").PulseInput(self.counter), 0

    def take(self, pulses, before_us=0, cycle_us=CYCLE_US):
        """The rate after a cycle whose last pulse came `before_us` before its end."""
        counter, self.now_us = self.counter, self.now_us + cycle_us
        if pulses:
            counter.count = counter.edge_count = (counter.count + pulses) % WRAP
            counter.edge_us = self.now_us - before_us
        assert self.input.take(self.now_us) == (0 if self.input.is_lent else pulses)
        return self.input.rate_hz


def test_the_rate_is_from_edge_to_edge():
    line = Input()
    assert (line.input.rate_hz, line.input.too_fast, line.input.was_detached) == (0, False, False)
    assert [line.take(1, 50_000), line.take(5, 25_000), line.take(1)] == [0, 40, 8]


@pytest.mark.parametrize(
    ("pulses", "period_us", "rate_hz"),
    [(2, 4000, 250), (1, 4000, 1), (2, 0, 2), (3, 0, 60)],
)
def test_from_rest_the_pause_is_left_out_where_it_can_be(pulses, period_us, rate_hz):
    line = Input(period_us=lambda periods: period_us * (periods == pulses - 1))
    line.take(1, 50_000)
    line.take(0, cycle_us=900_000)
    assert line.take(pulses, 50_000) == rate_hz


def test_the_first_pulses_ever_are_timed_from_the_last_look():
    assert Input().take(2, 50_000) == pytest.approx(40, rel=1e-3)


def test_or_by_their_own_period_if_the_counter_knows_it():
    assert Input(period_us=lambda _: 4000).take(2) == 250


def test_the_rate_falls_to_zero_after_three_periods():
    line = Input()
    line.take(1)
    assert [line.take(1), line.take(0, cycle_us=300_000), line.take(0, cycle_us=1)] == [10, 10, 0]


@pytest.mark.parametrize(("pause_us", "rates"), [(40_000_000, [0.05, 0.02]), (40_000_001, [0, 0])])
def test_an_edge_is_forgotten_after_40_s(pause_us, rates):
    line = Input()
    line.take(1)
    line.take(1, cycle_us=20_000_000)
    assert [line.take(0, cycle_us=pause_us), line.take(1, cycle_us=10_000_000)] == rates


@pytest.mark.parametrize(
    ("counter", "pulses", "cycle_us", "is_too_fast"),
    [
        ({}, 100, CYCLE_US, False),
        ({}, 101, CYCLE_US, True),
        ({"capacity": 20}, 20, 200_000, False),
        ({"capacity": 20}, 20, 200_001, True),
        ({"capacity": 5}, 10, 150_000, False),  # which is no stall
        ({"capacity": 5}, 10, 150_001, True),
        ({"masked_us": 10_000}, 10, CYCLE_US, False),  # the pin remembers one edge
        ({"masked_us": 10_001}, 1, CYCLE_US, True),
        ({"masked_us": 10_000}, 11, CYCLE_US, True),
    ],
)
def test_pulses_may_be_lost_after_a_cycle_at_100_hz(counter, pulses, cycle_us, is_too_fast):
    line = Input()
    line.take(0)
    line.take(10)
    vars(line.counter).update(counter)
    line.take(pulses, cycle_us=cycle_us)
    assert (line.input.too_fast, line.counter.masked_us) == (is_too_fast, 0)


def test_a_detached_counter_is_reported_for_one_cycle():
    line = Input(was_detached=True)
    for is_reported in (True, False):
        line.take(0)
        assert line.input.was_detached == is_reported


def test_a_provers_signals_are_no_pulses_even_afterwards():
    line = Input()
    for is_lent, pulses in ((True, 7), (False, 0)):
        line.input.is_lent = is_lent
        assert line.take(pulses) == 0


class PickUps:
    """A rotor in quarters of a period: A is high in quarters 1 and 2, and B in 2 and 3."""

    def __init__(self, from_start=True, earlier=0):
        names = "master", "master_b", "master_reverse"
        self.edges = dict.fromkeys(names, WRAP - 3)
        self.counters = {name: SimpleNamespace(count=WRAP - 3) for name in names}
        for name, counter in self.counters.items():
            counter.read = lambda name=name: self._read(name)
        self.quarter, self.b_stuck_high, self._meanwhile = 0, False, {}
        self.turn(earlier)
        self._taken = self.edges["master"]
        self.dual = load("measuring.dual_pulse").DualPulse(self.counters, from_start)

    def _read(self, name):
        self.turn(self._meanwhile.pop(name, 0))
        self.counters[name].count = self.edges[name] % WRAP

    def turn(self, quarters):
        for _ in range(abs(quarters)):
            before = self.quarter
            now = self.quarter = (before + (1 if quarters > 0 else -1)) % 4
            a_rises = now in (1, 2) and before not in (1, 2)
            self.edges["master"] += a_rises
            self.edges["master_b"] += now > 1 >= before and not self.b_stuck_high
            self.edges["master_reverse"] += a_rises and (now > 1 or self.b_stuck_high)

    def cycle(self, quarters, **meanwhile):
        """Forward, reverse, missing and extra. It also turns `meanwhile`, before those reads."""
        self.turn(quarters)
        self._read("master")
        pulses, self._taken = self.edges["master"] - self._taken, self.edges["master"]
        self._meanwhile, dual = meanwhile, self.dual
        return dual.split(pulses), dual.reverse, dual.missing, dual.extra


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("late", ["master_b", "master_reverse", "master"])
def test_healthy_pick_ups_agree_wherever_the_reads_fall(way, late):
    line = PickUps()
    found = [
        line.cycle(way * (9 + step % 7), **{late: way * (step % 3) * 5}) for step in range(1, 40)
    ]
    found.append(line.cycle(way * 8))
    pulses = line.edges["master"] - (WRAP - 3)
    totals = [sum(column) for column in zip(*found, strict=True)]
    assert totals == ([pulses, 0, 0, 0] if way > 0 else [0, pulses, 0, 0])


@pytest.mark.parametrize("turn", range(4))
def test_turning_round_is_no_mismatch(turn):
    line = PickUps()
    for way in (1, -1, 1):
        for quarters in (9, 9, 9, 9, 8 + turn):
            assert line.cycle(way * quarters)[2:] == (0, 0)
        assert line.dual.is_reverse == (way < 0)


@pytest.mark.parametrize(
    ("way", "channel", "counted"),
    [(1, "master", [0, 1]), (1, "master_b", [1, 0]), (-1, "master_b", [1, 0])],
)
def test_one_stray_pulse_is_counted_once_and_alarmed_for_five_seconds(way, channel, counted):
    line = PickUps()
    for _ in range(8):
        line.cycle(way * 9)
    line.edges[channel] += 1
    found, alarmed = [], 0
    for _ in range(60):
        found.append(line.cycle(way * 9)[2:])
        alarmed += "pulse_mismatch" in line.dual.alarms
    assert ([sum(column) for column in zip(*found, strict=True)], alarmed) == (counted, 50)


def test_reverse_flow_is_alarmed_for_five_seconds():
    line = PickUps()
    assert (line.dual.alarms, line.cycle(0), line.dual.alarms) == ((), (0, 0, 0, 0), ())
    line.cycle(-8)
    for _ in range(50):
        assert (line.dual.alarms, line.dual.is_reverse) == (("reverse_flow",), True)
        line.cycle(0)
    assert line.dual.alarms == ()


@pytest.mark.parametrize("healthy_cycles", [0, 5])
def test_a_second_pick_up_stuck_high_takes_at_most_a_pulse_from_the_total(healthy_cycles):
    line = PickUps()
    for _ in range(healthy_cycles):
        line.cycle(40)
    line.b_stuck_high = True
    assert sum(line.cycle(40)[1] for _ in range(3)) <= bool(healthy_cycles)
    assert "pulse_mismatch" in line.dual.alarms


def test_what_was_counted_before_the_check_began_is_left_out():
    line = PickUps(from_start=False, earlier=-40)
    assert [line.cycle(8), line.cycle(8)] == [(2, 0, 0, 0)] * 2


def test_the_second_pick_ups_earlier_pulses_are_left_out_too():
    line = PickUps(from_start=False, earlier=40)
    assert (line.dual.missing, line.dual.is_reverse) == (0, False)
    assert line.counters["master_b"].count == 7
    line.cycle(0)
    line.edges["master_b"] += 3
    assert line.cycle(0)[2] == 2  # one of them may be B's lead


def test_turning_round_excuses_one_edge_and_no_more():
    for channel, found in (("master", (0, 2)), ("master_b", (2, 0))):
        line = PickUps()
        for _ in range(8):
            line.cycle(9)
        line.dual.is_reverse = True  # so that the next forward pulse is a turn
        line.edges[channel] += 3
        totals = map(sum, zip(*[line.cycle(9)[2:] for _ in range(8)], strict=True))
        assert tuple(totals) == found


def test_one_that_sticks_in_the_middle_of_a_cycle_takes_at_most_two():
    line = PickUps()
    line.cycle(40)
    line.turn(20)
    line.b_stuck_high = True
    assert line.cycle(20)[0] >= 8

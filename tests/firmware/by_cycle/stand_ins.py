"""The firmware's parts with no rig around them, so that a test can act on one exact cycle.

The expected values in this folder are the manual's rules, worked by hand for round figures:
600 L/min is one litre a cycle, which is 100 pulses of the master and 10 of the meter.
"""

from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from caudal_host.sim.targets.board_os import BoardOs
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.sim.targets.sandbox import Sandbox
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.metrology.hand_records import record_of

CYCLE_US = 100_000
WRAP = 2**30  # of counts and ticks


@cache
def _sandbox():
    rig = VirtualRig()
    flash = mount(Blocks(rig.memories.flash, lambda: None))
    return Sandbox(rig.target.chip, BoardOs(flash, rig.target.firmware), single=False)


def load(name):
    return _sandbox().load(f"caudal.{name}")


def new_board():
    """From now on, `load` gives the modules of a board with an empty flash."""
    _sandbox.cache_clear()


def refusal(action, *arguments):
    """Its key and its reason, or None if the action is done."""
    try:
        action(*arguments)
    except load("refusal").Refused as refused:
        return refused.args
    return None


def reading(value, alarms=(), ready=True, measured=True):
    return SimpleNamespace(value=value, alarms=alarms, ready=ready, measured=measured)


class Stream:
    """What a proving reads of a LiquidStream. Its count wraps after 15 L."""

    def __init__(self, k_factor):
        self.k_factor, self._turned = k_factor, Fraction(WRAP - int(15 * Fraction(k_factor or 1)))
        count = int(self._turned)
        counter = SimpleNamespace(count=count, edge_count=count, edge_us=0, uses_interrupts=False)
        self.input = SimpleNamespace(counter=counter, was_detached=False, is_lent=False)
        self.temperature, self.pressure = reading(20.0), reading(300.0)
        self.ready, self.faults, self.alarms, self.factor_less_one = True, (), (), 0.0
        self.turn(0, 0, 0)

    def turn(self, flow_l_min, now_us, elapsed_us):
        per_l = Fraction(self.k_factor or 1)
        per_us = Fraction(flow_l_min) * per_l / 60_000_000 if self.k_factor else 0
        before, self._turned = int(self._turned), self._turned + per_us * elapsed_us
        pulses, counter = int(self._turned) - before, self.input.counter
        if pulses:
            counter.count = counter.edge_count = int(self._turned) % WRAP
            counter.edge_us = round(now_us - self._turned % 1 / per_us) % WRAP
        self.input.rate_hz, self.input.timed_edges = float(per_us * 10**6), pulses
        self.flow_l_min = self.held_flow_l_min = float(flow_l_min)
        volume_pl = pulses * 10**12 // per_l
        self.additions = pulses, volume_pl, 2 * volume_pl, volume_pl, 0


class Line:
    """Two streams on one flow, and the `method` that takes runs of 20 L from them."""

    def __init__(self, master_k="100", meter_k="10", **changes):
        self.master, self.meter = Stream(master_k), Stream(meter_k)
        usual = {"rules__volume_l": "20", "master__k_factor": master_k, "meter__k_factor": meter_k}
        self.setup = record_of([], **usual | changes)
        self.now_us = WRAP - 10 * CYCLE_US
        self.method = None

    def flow(self, cycles, flow_l_min=600, meter_l_min=None, cycle_us=CYCLE_US):
        """Gives the method's state at the end."""
        for _ in range(cycles):
            self.now_us += cycle_us
            self.master.turn(flow_l_min, self.now_us, cycle_us)
            meter_flow = flow_l_min if meter_l_min is None else meter_l_min
            self.meter.turn(meter_flow, self.now_us, cycle_us)
            self.method.cycle(self.now_us % WRAP, cycle_us)
        return self.method.state

    def voids(self):
        """Of each run that has ended; None for a good one."""
        return [run.void for run in self.method.ended]

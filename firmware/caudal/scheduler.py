"""The fixed cycle, and the short tasks that share the time between cycles.

A task is a generator that yields how many microseconds to leave it alone. Nothing pre-empts, so
no task ever sees half a cycle. A task starts a step only if the step should end before the cycle.
"""

import gc
from time import sleep_ms, sleep_us, ticks_add, ticks_diff, ticks_us

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    Pause = Callable[[], None]

CYCLE_US = const(100_000)
_LATE_US = const(10_000)
_SHORT_STEP_US = const(3000)
_PIECE_US = const(25_000)
LONG_STEP_US = const(45_000)  # as long as an import, or a write to flash
_COLLECT_US = const(35_000)
_COLLECT_EVERY_US = const(175_000)  # with everything on, garbage fills a Pico's heap in 350 ms
WHOLE_GAP_US = const(80_000)
_MOST_GAPS_TRIED = const(4)  # others may use up a gap, and a slow board has none so long
_RETRY_US = const(1_000_000)
# In order of priority. A task's place here, from 1, is the mark that outlives a watchdog reset.
TASKS = (
    "cycle",
    "modbus",
    "counters",
    "sensors",
    "heap",
    "buttons",
    "proving",
    "storage",
    "console",
    "display",
    "firmware",
)
_LAST_SHALLOW_MARK = TASKS.index("heap") + 1


class _Task:
    def __init__(self, name: str, start: "Callable[[], Iterator[int]]", step_us: int) -> None:
        self.mark = TASKS.index(name) + 1
        self.start = start
        self.step_us = step_us
        self.steps = start()
        self.due_us = ticks_us()


def _collect_garbage() -> "Iterator[int]":
    """Left to itself, a collection would fall in the middle of a cycle."""
    while True:
        gc.collect()
        yield _COLLECT_EVERY_US


class Scheduler:
    def __init__(
        self,
        cycle: "Callable[[int], None]",
        leave_mark: "Callable[[int], None]",
        on_fault: "Callable[[str, Exception], None]",
    ) -> None:
        self._cycle = cycle
        self._leave_mark = leave_mark
        self._on_fault = on_fault
        self._collector = _Task("heap", _collect_garbage, _COLLECT_US)
        self._tasks = [self._collector]
        self._mark = 1  # between tasks, only a failing cycle can starve the watchdog
        self.due_us = ticks_us()
        self._has_started = False
        self._waiting_mark = len(TASKS)  # of a task that awaits a whole gap
        self.holds_long_steps = False  # set by a task that must not be kept waiting
        self.cycles = self.late_cycles = self.longest_cycle_us = 0

    def start(self, now_us: int) -> None:
        self.due_us, self._has_started = now_us, True

    def add(self, name: str, start: "Callable[[], Iterator[int]]", step_us: int) -> None:
        """`start` is called again after an exception. `step_us` is the usual longest step."""
        self._tasks = sorted(self._tasks + [_Task(name, start, step_us)], key=lambda t: t.mark)

    def remove(self, name: str) -> None:
        self._tasks = [task for task in self._tasks if TASKS[task.mark - 1] != name]

    def slack_us(self) -> int:
        return ticks_diff(self.due_us, ticks_us())

    def keep_measuring(self, most_sleep_us: int) -> None:
        """For a task that cannot yield. Only the shallow tasks run: the stack holds few calls."""
        self.step(most_sleep_us, min(self._mark - 1, _LAST_SHALLOW_MARK))

    def make_room(self, needed_us: int = LONG_STEP_US) -> None:
        """Before a long piece of such a task's work, so that it does not make a cycle late."""
        if not self._has_started:
            return
        last_mark = min(self._mark - 1, _LAST_SHALLOW_MARK)
        if self.slack_us() < needed_us <= LONG_STEP_US:  # the work has filled a gap with garbage
            self._collector.due_us = ticks_us()
        self.step(0, last_mark)
        for _ in self.room(needed_us):
            self.step(CYCLE_US, last_mark)
            self.step(0, last_mark)  # or what is due would never get the start of a gap

    def room(self, needed_us: int = LONG_STEP_US) -> "Iterator[int]":
        """The same, for a task that can yield."""
        last_cycle = self.cycles + _MOST_GAPS_TRIED
        while self.slack_us() < needed_us and self.cycles < last_cycle:
            if needed_us > LONG_STEP_US:  # a lesser task could run on into the next gap
                self._waiting_mark = self._mark
            yield max(0, self.slack_us())

    def pause(self) -> None:
        """Between the short pieces of such work, as when it reads a file."""
        self.make_room(_PIECE_US)

    def make_room_to_load(self) -> None:
        """Before an import or two. Code that lands among garbage would break up the free heap."""
        self.make_room(_COLLECT_US)
        self._run_task(self._collector)
        self.make_room(WHOLE_GAP_US)

    def room_to_load(self) -> "Iterator[int]":
        yield from self.room(_COLLECT_US)
        self._run_task(self._collector)
        yield from self.room(WHOLE_GAP_US)

    def step(self, most_sleep_us: int = CYCLE_US, last_mark: int = len(TASKS)) -> None:
        """Run the cycle or the tasks that are due, or else sleep until one is."""
        now_us = ticks_us()
        slack_us = ticks_diff(self.due_us, now_us)
        if slack_us <= 0:
            self._run_cycle(now_us, -slack_us)
            return
        wake_us = self.due_us
        for task in self._tasks:
            if task.mark > last_mark or task.mark > self._waiting_mark:
                break
            if self.holds_long_steps and task.step_us > _SHORT_STEP_US:
                continue
            if ticks_diff(task.due_us, now_us) <= 0:
                if task.step_us > ticks_diff(self.due_us, ticks_us()):
                    continue
                self._run_task(task)
                took_us = ticks_diff(ticks_us(), now_us)
                if took_us > _SHORT_STEP_US:
                    if task is not self._collector:
                        # Work makes garbage, and what lasts must not be strewn all through it.
                        self._collector.due_us = ticks_add(self._collector.due_us, -2 * took_us)
                    return  # the more urgent ones get a turn first
            if ticks_diff(task.due_us, wake_us) < 0:
                wake_us = task.due_us
        wait_us = min(ticks_diff(wake_us, ticks_us()), most_sleep_us)
        if wait_us > 0:
            # sleep_us spins for its last millisecond, which only the cycle is worth.
            if self.slack_us() - wait_us < 1000:
                sleep_us(wait_us)
            else:
                sleep_ms((wait_us + 999) // 1000)

    def _run_cycle(self, now_us: int, late_us: int) -> None:
        # Missed cycles are not made up: the counters have kept their pulses.
        self.due_us = ticks_add(self.due_us, (late_us // CYCLE_US + 1) * CYCLE_US)
        self._waiting_mark = len(TASKS)
        self._leave_mark(1)
        try:
            self._cycle(now_us)
        except Exception as error:
            self._on_fault("cycle", error)
        self._leave_mark(self._mark)
        self.cycles += 1
        self.late_cycles += late_us > _LATE_US
        self.longest_cycle_us = max(self.longest_cycle_us, ticks_diff(ticks_us(), now_us))

    def _run_task(self, task: _Task) -> None:
        outer_mark, self._mark = self._mark, task.mark
        self._leave_mark(task.mark)
        try:
            wait_us = next(task.steps)
        except StopIteration:
            self._tasks = [other for other in self._tasks if other is not task]
            wait_us = 0
        except Exception as error:
            self._on_fault(TASKS[task.mark - 1], error)
            task.steps, wait_us = task.start(), _RETRY_US
        task.due_us = ticks_add(ticks_us(), wait_us)
        self._mark = outer_mark
        self._leave_mark(outer_mark)

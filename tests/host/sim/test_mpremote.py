"""mpremote's shortcuts, which reach for modules that the firmware itself never uses."""

import ast
import datetime

import pytest

from tests.rigs import write_rig
from tests.sims import mpremote, needs_micropython, simulator


@pytest.mark.parametrize(
    "target", ["cpython", pytest.param("micropython", marks=needs_micropython)]
)
def test_df_and_rtc_answer(target, tmp_path):
    with simulator(write_rig(tmp_path / "rig.toml"), "--target", target) as sim:
        before = datetime.date.today()
        steps = ("df", "+", "touch", "a", "+", "sha256sum", "a", "+", "rtc", "--set", "+", "rtc")
        outcome = mpremote(sim.port, *steps)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
    lines = outcome.stdout.splitlines()
    _, size, used, free, *_ = next(line for line in lines if line.endswith(" /")).split()
    assert int(size) == int(used) + int(free) == 1408 * 1024  # a Pico's filesystem
    assert before <= datetime.date(*ast.literal_eval(lines[-1])[:3]) <= datetime.date.today()

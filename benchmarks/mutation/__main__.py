"""Plants small faults in the firmware, one at a time, and counts those that the tests catch.

python -m benchmarks.mutation [PART_OF_A_PATH ...] [--seconds S] [--list]

It goes on from what is kept in build/mutation. For a final figure, delete that folder first.
"""

import argparse
import contextlib
import gc
import importlib
import sys

import hypothesis
import pytest

from benchmarks.mutation.campaign import Campaign
from benchmarks.mutation.mutants import mutants_of, name_of, paths
from benchmarks.mutation.survey import Survey
from benchmarks.mutation.survivors import print_results

_ON_CPYTHON = "not (pico or micropython)"
# The quick tests, and a few of those on a whole rig. More can only raise the score.
_TESTS = [
    "tests/firmware/metrology",
    "tests/firmware/by_cycle",
    "tests/firmware/test_totals.py::test_totals_at_several_flows",
    "tests/firmware/test_totals.py::test_a_gas_with_gauge_pressure_and_a_square_root_transmitter",
    "tests/firmware/test_faults.py::test_reverse_flow_stays_out_of_the_forward_total",
]


class Plugin:
    """It takes over from pytest once the tests are collected."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options

    def pytest_sessionstart(self) -> None:
        phases = hypothesis.Phase.explicit, hypothesis.Phase.generate
        hypothesis.settings.register_profile("unshrunk", hypothesis.settings(), phases=phases)
        hypothesis.settings.load_profile("unshrunk")

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests could not be collected", 2)
        session.config._tmp_path_factory.getbasetemp()  # type: ignore[attr-defined]
        for path in paths():
            with contextlib.suppress(ImportError):  # those that only a rig can load
                importlib.import_module(name_of(path))
        gc.freeze()  # or each fork would copy the whole heap to collect it
        survey = Survey(session.items)
        print(f"Tests: {len(survey.seconds)}, and {len(survey.left_out)} too slow or failing")
        campaign, endings = Campaign(survey, self._options.seconds), {}
        gc.freeze()
        for path in [path for part in self._options.parts for path in paths() if part in path]:
            endings.update(campaign.endings(list(mutants_of(path))))
        session.testsfailed = not print_results(endings, self._options.list)
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=[""], help="only files whose paths have one")
    parser.add_argument("--seconds", type=float, default=3, help="of tests for each mutant")
    parser.add_argument("--list", action="store_true", help="the explained survivors too")
    parser.add_argument("--tests", nargs="+", default=_TESTS, help="their files or folders")
    options = parser.parse_args()
    quiet = ["-qq", "-s", "--assert=plain", "-p", "no:cacheprovider", "-p", "no:hypothesispytest"]
    return pytest.main([*options.tests, *quiet, "-k", _ON_CPYTHON], [Plugin(options)])


if __name__ == "__main__":
    sys.exit(main())

import argparse
import sys
import time
import traceback

from benchmarks import power_cuts as package
from benchmarks.power_cuts import keeping, working
from benchmarks.power_cuts.cutting import Cutter
from benchmarks.report import report

_BAR = 20_000
_TEARS = 1
_AGES = range(0, 100, 5)  # each is a round of all the scenarios
_SCENARIOS = {each.__name__: each for each in keeping.SCENARIOS + working.SCENARIOS}


def main() -> int:
    parser = argparse.ArgumentParser(description=package.__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cuts", type=int, default=_BAR, help="stop once so many have been tried")
    parser.add_argument("--only", nargs="+", choices=_SCENARIOS, default=_SCENARIOS)
    options = parser.parse_args()
    cutter, failed = Cutter(options.seed, _TEARS), []
    for age, name in ((age, name) for age in _AGES for name in options.only):
        try:
            cutter.cut(_SCENARIOS[name](age))
        except AssertionError:
            traceback.print_exc()
            failed.append(f"{name} at age {age}")
        cuts, minutes = cutter.counts.total(), time.process_time() / 60
        print(f"{cuts} cuts in {minutes:.1f} CPU-minutes, after {name} at age {age}", flush=True)
        if cuts >= options.cuts:
            break
    for kind, count in sorted(cutter.counts.items()):
        print(f"{kind}: {count}")
    report("thousands of distinct cuts", cutter.counts.total() / 1000, _BAR / 1000, at_least=True)
    print(f"broken promises: {', '.join(failed) or 'none'}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())

import argparse
import sys
import time
import traceback

from benchmarks import power_cuts as package
from benchmarks.power_cuts import keeping, working
from benchmarks.power_cuts.cutting import Cutter
from benchmarks.report import report

_BAR = 20_000
_SCENARIOS = {each.__name__: each for each in keeping.SCENARIOS + working.SCENARIOS}


def main() -> int:
    parser = argparse.ArgumentParser(description=package.__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tears", type=int, default=4, help="the cuts inside each write")
    parser.add_argument("--only", nargs="+", choices=_SCENARIOS, default=_SCENARIOS)
    options = parser.parse_args()
    cutter, failed = Cutter(options.seed, options.tears), []
    for name in options.only:
        before = cutter.counts.total()
        try:
            cutter.cut(_SCENARIOS[name]())
        except AssertionError:
            traceback.print_exc()
            failed.append(name)
        cuts, minutes = cutter.counts.total() - before, time.process_time() / 60
        print(f"{name}: {cuts} cuts ({minutes:.1f} CPU-minutes so far)", flush=True)
    for kind, count in sorted(cutter.counts.items()):
        print(f"{kind}: {count}")
    report("thousands of distinct cuts", cutter.counts.total() / 1000, _BAR / 1000, at_least=True)
    print(f"{cutter.counts.total()} cuts. Scenarios that failed: {', '.join(failed) or 'none'}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())

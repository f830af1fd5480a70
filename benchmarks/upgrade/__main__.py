import os
import sys
import tempfile
from pathlib import Path

from benchmarks.upgrade.interface import interface
from benchmarks.upgrade.release import export
from benchmarks.upgrade.rigs import full_flash, old_firmware, proving

TRIALS = {each.__name__: each for each in (interface, old_firmware, proving, full_flash)}

with tempfile.TemporaryDirectory() as temporary:
    root = Path(temporary).resolve()
    # The user's own laboratory file must not give its certificate numbers to a trial.
    os.environ.update(LANGUAGE="en", CAUDAL_LABORATORY=str(root / "laboratory.toml"))
    export(root / "release")
    for name in sys.argv[1:] or TRIALS:
        print(name, flush=True)
        (root / name).mkdir()
        TRIALS[name](root / "release", root / name)

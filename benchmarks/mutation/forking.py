"""Runs tests in a copy of this process, which has imported and collected them already."""

import contextlib
import json
import os
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from typing import Any

import pytest

_STUCK_S = 300  # by the clock, for a test that waits and uses no CPU


def forked(work: Callable[[], Iterator[Any]]) -> tuple[list[Any], bool]:
    """What `work` yields, and whether it came to its end before a test ran out of time."""
    sys.stdout.flush()
    with tempfile.TemporaryFile("w+", buffering=1) as notes:
        child = os.fork()
        if not child:
            try:
                _set_apart()
                for note in work():
                    print(json.dumps(note), file=notes)
            except BaseException:
                print(json.dumps(traceback.format_exc()), file=notes)
                os._exit(1)
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)  # whatever its tests started
        notes.seek(0)
        noted = [json.loads(line) for line in notes]
    if -status not in (0, signal.SIGPROF, signal.SIGALRM):
        pytest.exit(f"a fork ended with {status}: {noted[-1:]}", 2)
    return noted, status == 0


def passes(item: pytest.Item, limit_s: float) -> bool:
    """Only in a fork, which ends if the test takes more CPU-seconds than this."""
    signal.setitimer(signal.ITIMER_PROF, limit_s)
    signal.alarm(_STUCK_S)
    try:
        try:
            item.ihook.pytest_runtest_setup(item=item)
            item.ihook.pytest_runtest_call(item=item)
        finally:
            item.ihook.pytest_runtest_teardown(item=item, nextitem=None)
    except BaseException:  # pytest's own failures are no Exceptions
        return False
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        item._initrequest()  # type: ignore[attr-defined]
    return True


def _set_apart() -> None:
    os.setpgid(0, 0)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)

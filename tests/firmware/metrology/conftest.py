from functools import partial

import pytest

from tests.firmware.metrology.hand_records import judged_in


@pytest.fixture(params=["double", "single"])
def judged(request):
    return partial(judged_in, request.param)

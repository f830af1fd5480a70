"""`push` and `flash` refuse what a board's heap cannot hold, and say what would fit."""

import pytest

from caudal_host.device.firmware_files import compiled
from caudal_host.device.heap import require_rig_fits
from caudal_host.device.pushing import plan_push
from caudal_host.sim.virtual_rig import VirtualRig
from caudal_host.words.errors import InputError
from tests.flashable import ESP32, desktop_board, files_in, installed, plug_in, put
from tests.rigs import FLOWING, RIG, STEAM, rig_file, write_rig

PICO_BYTES, WROOM_BYTES = 240_640, 164_480
EVERYTHING = {"master__dual_pulse": True, "orifice": STEAM}
BARE = {"rig__display": "none", "modbus__enabled": False}


def test_a_pico_holds_everything_and_a_long_list_of_meters_takes_nothing():
    meters = {f"M{number}": {"k_factor": 10.0} for number in range(500)}
    require_rig_fits(rig_file(**EVERYTHING, meters=meters), PICO_BYTES)
    with pytest.raises(InputError, match=r"Take a Pico \(--board pico\); or .*leave out \[orifice"):
        require_rig_fits(rig_file(**EVERYTHING), WROOM_BYTES)


def test_following_the_mend_gives_a_rig_that_fits():
    with pytest.raises(InputError) as refusal:
        require_rig_fits(rig_file(), WROOM_BYTES)
    mend = 'or set rig.display = "none", and set modbus.enabled = false.'
    assert str(refusal.value).endswith(mend)
    require_rig_fits(rig_file(**BARE), WROOM_BYTES)


def test_many_products_need_room_to_be_checked():
    products = {f"P{number}": RIG["products"]["GOA"] for number in range(22)} | RIG["products"]
    with pytest.raises(InputError, match=r"leave out some \[products\]"):
        require_rig_fits(rig_file(**BARE, products=products), WROOM_BYTES)


def test_a_wroom_proves_one_flow_at_a_time():
    with VirtualRig() as rig:
        rig.target.chip.heap_bytes = WROOM_BYTES
        rig.set_up(rig_file(**BARE), FLOWING)
        with pytest.raises(InputError, match="has the heap for one"):
            rig.link.call("prove", 3, "20", 2)
        rig.link.call("prove", 3, "20", 1)
        assert rig.link.call("progress")["wanted"]["flows"] == 1


@pytest.fixture
def wroom():
    with desktop_board() as board:
        board.target.chip.heap_bytes = WROOM_BYTES
        yield board


def test_a_push_asks_the_rig_for_its_heap(wroom):
    put(wroom, installed(compiled(ESP32)))
    with pytest.raises(InputError, match="this board has 160 KB"):
        plan_push(wroom.link, rig_file())


@pytest.mark.parametrize("case", ["new", "upgrade", "with the jumper", "with a smaller file"])
def test_flash_changes_nothing_on_a_board_that_is_too_small(
    wroom, caudal, monkeypatch, tmp_path, case
):
    if is_upgrade := case != "new":
        put(wroom, installed({**compiled(ESP32), "start.mpy": b"older"}))
        wroom.set_up(rig_file(), FLOWING)
    if case == "with the jumper":
        wroom.power_off()
        wroom.bench.closed_switches.add("maintenance")
    plug_in(monkeypatch, wroom)
    changes = {"new": {}, "with a smaller file": BARE}.get(case)
    rig = () if changes is None else (write_rig(tmp_path / "rig.toml", **changes),)
    outcome = caudal("flash", "--board", "esp32", "--port", "COM7", *rig)
    assert (outcome.status, "Take a Pico" in outcome.err) == (2, True)
    assert ("`caudal push`" in outcome.err) == is_upgrade
    assert not files_in(wroom.memories.flash, "fw_b" if is_upgrade else "fw_a")

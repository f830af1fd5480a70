"""Each board's pins against its chip's rules, and against the manual.

The RP2040's rules are the checks in MicroPython's rp2 port. The ESP32s' are Espressif's pin notes.
"""

import re
from collections import defaultdict
from pathlib import Path
from unittest.mock import MagicMock

import pytest

from caudal_host.device.firmware_files import board_constants, board_names, board_path
from caudal_host.sim.virtual_rig import VirtualRig

DOCS = Path(__file__).parents[2] / "docs/build"
BOARDS = {name: board_constants(board_path(name)) for name in board_names()}
# These come from a part that always drives them, so they need neither an output nor a pull-up.
DRIVEN_INPUTS = {"master_pulse", "master_b_pulse", "meter_pulse", "loop_ready", "spi_miso"}
PICOS = [name for name in BOARDS if name.startswith("pico")]
USABLE = {
    "pico": {*range(23), 26, 27, 28},  # the rest serve the regulator and the LED
    # Less the boot button, the console, the flash, and what a WROOM module does not bring out.
    "esp32": set(range(40)) - {0, 1, 3, *range(6, 12), 20, 24, *range(28, 32), 37, 38},
    # Less strapping, USB, flash and octal RAM, the console, and the development boards' LED.
    "esp32s3": set(range(49)) - {0, 3, 45, 46, 19, 20, *range(22, 38), 43, 44, 38, 48},
}


def wired_as(name):
    return "pico" if name in PICOS else name


@pytest.mark.parametrize("name", BOARDS)
def test_each_terminal_has_a_usable_pin_of_its_own(name):
    board = BOARDS[name]
    assert board["NAME"] == name
    assert board["PINS"].keys() == BOARDS["pico"]["PINS"].keys()
    assert len(set(board["PINS"].values()) & USABLE[wired_as(name)]) == len(board["PINS"])
    assert board["BUSES"]["memory"] != board["BUSES"]["display"]


@pytest.mark.parametrize("name", PICOS)
def test_the_picos_buses_are_on_pins_that_can_serve_them(name):
    pins, buses = BOARDS[name]["PINS"], BOARDS[name]["BUSES"]
    for terminal, place in (("spi_miso", 0), ("spi_sck", 2), ("spi_mosi", 3)):
        assert (pins[terminal] % 4, pins[terminal] // 8 % 2) == (place, buses["spi"])
    for terminal, place in (("rs485_tx", 0), ("rs485_rx", 1)):
        assert (pins[terminal] % 4, (pins[terminal] + 4) // 8 % 2) == (place, buses["rs485"])
    for bus in ("memory", "display"):
        for line, place in (("sda", 0), ("scl", 1)):
            pin = pins[f"{bus}_{line}"]
            assert (pin % 2, pin // 2 % 2) == (place, buses[bus])
    assert pins["master_b_pulse"] == pins["master_pulse"] + 1  # one state machine reads both


# TIMERAWL and the watchdog's SCRATCH0 from the pico-sdk's headers, and MicroPython's clock.
@pytest.mark.parametrize(
    ("name", "timer", "scratch", "clock_mhz", "most_filter_us"),
    [("pico", 0x40054028, 0x4005800C, 125, 8000), ("pico2", 0x400B0028, 0x400D800C, 150, 6990)],
)
def test_each_rp2_chip_is_set_up_at_its_own_addresses(
    name, timer, scratch, clock_mhz, most_filter_us
):
    """Against stand-ins that only record: nothing emulates an RP2350."""
    with VirtualRig() as rig:
        rig.run(0.01)
        sandbox, rp2, memory = rig.target.sandbox, MagicMock(), defaultdict(int)
        sandbox.modules.update(rp2=rp2, uctypes=MagicMock(addressof=lambda _: 0))
        vars(sandbox.load("machine")).update(mem32=memory, freq=lambda: clock_mhz * 10**6)
        board = {"__builtins__": sandbox._builtins}
        exec(board_path(name).read_text("utf-8"), board)
        counters = board["start_counters"]()
    sources = {call.kwargs["read"] for call in rp2.DMA().config.call_args_list}
    assert sources == {timer, *range(0x50200020, 0x50200030, 4)}
    assert memory[0x502000C8] / 65536 * 16 / clock_mhz == 2  # the filter, in microseconds
    assert int(counters["meter"].most_filter_us) == most_filter_us
    board["leave_mark"](9)
    assert (memory[scratch], board["last_mark"]()) == (9, 0)
    memory[scratch + 16] = 0x6AB73121
    assert board["last_mark"]() == 9


def test_the_esp32s_special_pins_carry_only_what_suits_them():
    terminal_on = {pin: terminal for terminal, pin in BOARDS["esp32"]["PINS"].items()}
    assert {terminal_on[pin] for pin in terminal_on if pin >= 34} <= DRIVEN_INPUTS
    # Low at reset: 12 sets the flash's voltage, and 2 allows a download. Nothing may pull them up.
    for pin in (2, 12):
        assert terminal_on[pin].startswith(("button_", "rs485_direction"))
    for pin in (5, 15):  # high at reset, as a chip's select line is
        assert terminal_on[pin].endswith(("_rtd_select", "loop_select"))


@pytest.mark.parametrize("name", ["esp32", "esp32s3"])
def test_the_esp32s_buses_leave_the_console_and_the_flash_alone(name):
    buses = BOARDS[name]["BUSES"]
    assert buses["rs485"] in (1, 2) and buses["spi"] in (1, 2) and buses["timer"] in range(4)
    assert {buses["memory"], buses["display"]} == {0, 1}


@pytest.mark.parametrize("name", BOARDS)
def test_the_wiring_table_is_the_board_files(name):
    lines = (DOCS / "wiring.md").read_text(encoding="utf-8").splitlines()
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in lines if line[:1] == "|"]
    heading = next(row for row in rows if "Terminal" in row)
    table = {row[1]: row[heading.index(wired_as(name))] for row in rows if len(row) == len(heading)}
    del table["Terminal"], table["---"]
    assert table == {terminal: str(pin) for terminal, pin in BOARDS[name]["PINS"].items()}


def test_the_diagram_is_the_picos():
    drawing = (DOCS / "../images" / "wiring.svg").read_text(encoding="utf-8")
    shown = {terminal: int(pin) for pin, terminal in re.findall(r">GP(\d+) (\w+)<", drawing)}
    assert shown == BOARDS["pico"]["PINS"]


PART = re.compile(r"[\d.]+ (?:[kM]?Ω|[nµ]F)|\b(?:1N\d{4}|74HC\d+|H11L1|[A-Z]{2,3}\d{4,5})\b")


def text_between(page, heading):
    return (DOCS / page).read_text("utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]


def test_the_drawings_and_the_checklist_agree_with_the_parts_list():
    listed = set(PART.findall(text_between("hardware.md", "Parts")))
    drawings = [path.read_text("utf-8") for path in (DOCS / "../images").glob("*.svg")]
    drawn = set(PART.findall("\n".join(re.findall(r">([^<]+)</text>", "".join(drawings)))))
    assert drawn == listed - {"SSD1306", "SH1106", "CR2032"}  # other displays, and the cell
    checked = set(PART.findall(text_between("first-build.md", "Bench checklist")))
    assert {"10 MΩ", "4.7 µF", "1N5819", "560 Ω"} <= checked - {"109.735 Ω"} <= listed


def test_the_boards_own_regulator_is_inside_its_budget():
    loads = re.findall(r"\| (3V3(?: B)?) \| (\d+) \|", text_between("wiring.md", "Power"))
    total_ma = {rail: sum(int(ma) for on, ma in loads if on == rail) for rail, _ in loads}
    assert total_ma["3V3"] < 300 and total_ma["3V3 B"] < 800  # the Pico's datasheet; the parts list

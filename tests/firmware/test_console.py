"""The console's dialogues, the seal, and hostile bytes."""

import ast
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caudal.link.fixed import parse_fixed
from caudal_host.device.configuring import pull, push
from caudal_host.device.link import BoardError, Refusal
from tests.rigs import events, flowing, rig_file, running


def typed(rig, text, seconds=0.5):
    rig.bench.from_console.clear()
    rig.bench.to_console += text if isinstance(text, bytes) else text.encode()
    rig.run(seconds)
    return rig.bench.from_console.decode(errors="replace")


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_a_person_gets_a_prompt_help_and_python(target):
    with running(target) as rig:
        rig.unplug()
        assert typed(rig, "\r") == "\r\n>>> "
        assert "caudal.status()" in typed(rig, "help\r")
        assert typed(rig, "x = 6\r\nx*8\x7f7\x1b[A\r") == "x = 6\r\n>>> x*8\x08 \x087\r\n42\r\n>>> "
        assert "... \r\n0\r\n1\r\n>>> " in typed(rig, "for i in range(2):\r print(i)\r\r")
        assert "ZeroDivisionError" in typed(rig, "1/0\r")
        assert "'product': 'GOA'" in typed(rig, "caudal.status()\r", 1)
        assert "Refused: 'ñu' is not a product" in typed(
            rig, "caudal.select_product('ñu')\r"
        ).replace("\\xf1", "ñ")
        assert "NameError" in typed(rig, "\x04x\r")


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_scripts_can_calculate_with_the_status(target):
    with running(target) as rig:
        rig.play([flowing(3)])
        code = "import caudal, sys\nprint(caudal.status()['master']['indicated_l'] + 1, end='!')"
        assert rig.link.run(code) == "111.0!"
        with pytest.raises(BoardError, match="SystemExit"):
            rig.link.run("raise SystemExit")
        assert rig.status()["alarms"] == []


def test_the_raw_repl_without_paste_mode():
    with running() as rig:
        assert typed(rig, b"\x03\x01print(1 + 1)\x04").endswith(">OK2\r\n\x04\x04>")


def test_measuring_goes_on_through_a_long_print():
    with running() as rig:
        rig.start([flowing(30)])
        printed = rig.link.run("import time\nfor i in range(4000):\n time.sleep_ms(3); print(i)")
        assert printed.split() == [str(i) for i in range(4000)]
        assert rig.link.call("timing")["late_cycles"] == 0
        assert rig.target.chip.resets == 0


def undisturbed(rig, seconds):
    """The rig answers a new connection, having counted everything on time."""
    rig.bench.console_room = None
    rig.run(seconds)
    rig.unplug()
    status = rig.status()
    assert (status["master"]["pulses"], status["alarms"]) == (33000, [])
    assert rig.link.call("timing")["late_cycles"] == 0
    return True


@pytest.mark.parametrize("mode", [b"\x02", b"\x01", b"\x01\x05A\x01"])
def test_a_huge_line_is_refused_in_bounded_memory(mode):
    with running() as rig:
        rig.start([flowing(9)])
        reply = typed(rig, mode + b"x" * 12_000 + (b"\r" if mode == b"\x02" else b"\x04"), 3)
        assert "a command may have 6144 bytes at most" in reply
        assert undisturbed(rig, 7)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("sealed", [False, True])
def test_noise_never_stalls_the_cycle(seed, sealed):
    draw = random.Random(seed)
    with running("micropython" if seed == 0 else "cpython") as rig:
        if sealed:
            rig.bench.closed_switches.add("seal")
            rig.power_off()
            rig.run(1)
        rig.start([flowing(9)])
        for _ in range(30):
            typed(rig, draw.randbytes(draw.randrange(120)), 0.3)
        assert undisturbed(rig, 15)


@pytest.mark.parametrize(
    "cut", [b"\x01print(", b"\x01\x05A", b"\x01\x05A\x01f = op", b"\x02if 1:\r", b"\x02\x1b["]
)
def test_a_cable_pulled_mid_command(cut):
    with running() as rig:
        rig.start([flowing(9)])
        typed(rig, cut)
        rig.forget_link()
        assert undisturbed(rig, 10)


@pytest.mark.parametrize("command", [b"print(caudal.status())", b"while True: print('x' * 99)"])
def test_a_host_that_stops_reading(command):
    with running() as rig:
        rig.start([flowing(9)])
        rig.bench.console_room = 100
        typed(rig, command + b"\x04", 12)
        rig.forget_link()
        assert undisturbed(rig, 1)


NAMES = "status enter prove select_product"


@given(
    st.sampled_from(NAMES.split()),
    st.lists(st.none() | st.integers(0) | st.text("aÑ ,()'-.", max_size=6), max_size=4),
)
def test_the_fixed_form_reads_arguments_as_python_does(name, arguments):
    text = f"print(caudal.{name}({', '.join(map(repr, arguments))}))"
    if len(text) < 160:
        assert parse_fixed(text, NAMES) == ("print", name, arguments)


PIECES = [
    "print(",
    "repr(",
    "caudal.",
    "status",
    "enter",
    "configure",
    "(",
    ")",
    "'",
    '"',
    ",",
    "1",
    "None",
    " ",
    ";",
    "\n",
    "x",
    "\\",
    ".",
]


@settings(max_examples=2000)
@given(
    st.lists(st.sampled_from(PIECES), max_size=8),
    st.sampled_from(["", "caudal.enter(", "print(caudal.enter("]),
    st.sampled_from(["", ")", "))"]),
)
def test_the_fixed_form_never_yields_anything_but_a_listed_name_and_plain_values(
    pieces, head, tail
):
    parsed = parse_fixed(head + "".join(pieces) + tail, NAMES)
    if parsed:
        assert parsed[1] in NAMES.split()
        assert all(type(each) in (int, str, type(None)) for each in parsed[2])


def sealed(rig):
    rig.bench.closed_switches.add("seal")
    rig.run(1.2)
    return rig


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_a_sealed_rig_operates_and_runs_no_other_code(target):
    with running(target) as rig:
        before = pull(sealed(rig).link)
        for code in (
            "print(1)",
            "import os; os.remove('configuration')",
            "caudal.status(); x = 1",
            "caudal.select_product(open('x', 'w'))",
            "print(caudal.status.__self__)",
            *(f"caudal.{name}()" for name in ("configure", "acknowledge", "save")),
            "caudal.set_clock('2030-01-01T00:00:00')",
        ):
            with pytest.raises(Refusal, match="sealed"):
                rig.link.run(code)
        with pytest.raises(Refusal, match="sealed"):
            rig.link.write_file("/configuration", b"x")
        with pytest.raises(Refusal, match="sealed"):
            push(rig.link, rig_file(master__k_factor=99))
        rig.link.call("select_product", "GNA")
        rig.link.call("prove", 3, "20")
        rig.play([flowing(4)])
        assert rig.link.call("progress")["runs"]
        status = ast.literal_eval(rig.link.run("print(caudal.status())"))
        assert (status["product"], status["rig"]["sealed"]) == ("GNA", True)
        assert pull(rig.link) == before


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_a_malformed_command_is_refused_with_its_cause(target):
    with running(target) as rig:
        for source, cause in (
            (b"caudal.enter()", "enter: too many or too few arguments"),
            (b"caudal.status(1)", "status: too many or too few arguments"),
            (b"caudal.select_product('\xf1')", "not in UTF-8"),
            (b"caudal.set_detail('witness', '\xc1\x81')", "not in UTF-8|printable characters"),
            (b"caudal.read('events', 0, 'x')", "there is no 'events'"),
            (b"caudal.read('configuration', %d)" % 2**63, "there is no 'configuration'"),
            (b"caudal.select_product('%s')" % (b"\x7f" * 270), "is not a product"),
        ):
            with pytest.raises(Refusal, match=cause):
                rig.link.run(source)


def test_code_left_behind_at_the_console_does_not_run_once_sealed():
    with running() as rig:
        rig.link.run("caudal.status = print = lambda *a: 1 / 0")
        assert sealed(rig).status()["product"] == "GOA"


def test_a_rig_sealed_after_running_other_code_asks_for_a_restart():
    with running() as rig:
        rig.link.run("x = 1")
        rig.run(2)
        assert rig.status()["alarms"] == []
        sealed(rig).run(3)
        assert rig.status()["alarms"] == ["restart_needed"]
        rig.power_off()
        rig.run(3)
        assert rig.status()["alarms"] == []


def test_enter_gives_a_prompt_after_a_program_left_the_console_raw():
    with running() as rig:
        rig.forget_link()
        assert typed(rig, "\r").endswith(">>> ")


def test_connecting_the_laptop_does_not_run_a_half_typed_line():
    with running() as rig:
        rig.play([flowing(3)])
        rig.unplug()
        typed(rig, "caudal.reset_batch()")
        assert rig.status()["master"]["batch"]["pulses"] == 11000


def test_opening_and_closing_the_seal_is_logged_even_with_the_power_off():
    with running() as rig:
        sealed(rig).power_off()
        rig.bench.closed_switches.clear()
        rig.run(2)
        assert [kind for kind, _ in events(rig, "sealed", "unsealed")] == ["sealed", "unsealed"]


def test_a_seal_opened_for_one_quick_command_is_logged_first():
    with running() as rig:
        sealed(rig).bench.closed_switches.clear()
        rig.link.run("x = 1")
        rig.bench.closed_switches.add("seal")
        rig.run(2)
        kinds = [kind for kind, _ in events(rig, "sealed", "unsealed")]
        assert kinds == ["sealed", "unsealed", "sealed"]


def test_the_maintenance_jumper_leaves_a_plain_repl_and_no_watchdog():
    with running() as rig:
        rig.power_off()
        rig.bench.closed_switches.add("maintenance")
        rig.run(20)
        assert b"maintenance jumper" in rig.bench.from_console
        assert rig.target.chip.resets == 0
        assert "caudal.computer" not in rig.target.sandbox.modules

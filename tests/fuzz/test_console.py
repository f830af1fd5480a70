"""A sealed console answers or refuses whatever it is sent, and the seal holds."""

import re
import tempfile
from pathlib import Path

from hypothesis import given, note

from caudal_host.records import download, verify
from tests.fuzz.mutating import DICE, examples, number, spoilt_bytes
from tests.fuzz.sealed_rig import deliver, sealed_rig

_PATIENCE_S = 5  # of virtual time
# Each command's arguments, with values that it takes.
_COMMANDS = {
    **dict.fromkeys(("status", "identity", "timing", "progress", "in_force", "logs"), ()),
    **dict.fromkeys(("day_files", "reset_batch", "abort", "configure", "acknowledge", "save"), ()),
    "select_product": (["GOA", "gna"],),
    "select_meter": (["ARM-07", "ARM-08", "arm-09", "NEW-1", "Ñ-2"],),
    "prove": ([3, 1], [20, "20.5"], [1, 2], ["fly", "standing", "tank"], [None, "factor", "mean"]),
    "enter": (["1022.1", "1044.3 L", "22.04", "25.0", "77 F", "0", "275.9 gal"],),
    "correct": (["1022.2", "999.9 L", "24.0"], [None, "start_l", "end_l", "meter_c", "scale"]),
    "void_run": (["air"], [None, 1]),
    "set_density": (
        ["833.0", "740 kg/m3", "38.5 API", "866", "712"],
        ["25.0", "25 C", "80.6 F"],
        ["hydrometer", "digital"],
    ),
    "add_meter": (
        ["NEW-1", "Ñ-2", "N3", "N4", "arm-07"],
        ["raw", "applied", "register"],
        ["25", "200 /gal", "25 /L"],
        [None, "0.9978", "1.1001", "0.89"],
        ["no", "temperature", "both"],
    ),
    "set_detail": (
        ["witness", "remarks", "totaliser", "thermometer", "net_volume"],
        ["Eva", "", "25.1", "77 F", "22.1 L"],
        [None, None, 2, 4],
    ),
    "withdraw": ([1, 2, 3], ["air"]),
    "read": (["events", "records", "configuration", "day/density.2"], [0, 700], [1]),
    "mark_downloaded": ([1, 4], [5]),
    "drop_entry": (["density"], ["GOA"]),
    "set_clock": (["2030-01-01T00:00:00"],),
}
_ODD_ARGUMENTS = (
    *("None", "0", "1", "7", "007", str(2**31), str(2**63), "9" * 250),
    *("''", "' '", "'ñ'", "'😀'", "'%s'", "'a\tb'", "'\x7f'", r"'\'\"'", "'../main.py'", "'=1+1'"),
    *("'a\u2028b'", "'a\x85b'", "'a\udcc1\udc81'", "'\udce0\udc83\udcb1'"),  # and overlong UTF-8
    *(f"'{letter * count}'" for letter in "xñ\x7f" for count in (25, 121, 270)),
    *("-1", "1.5", "1e999", "True", "[[1]]", "{}", "b'x'", "x=1", "float('nan')", "(" * 99),
)
_OTHER_CODE = (
    b"open('/configuration', 'w')",
    b"import os; os.remove('/main.py')",
    b"caudal.status(); open('/x', 'w')",
    b"caudal.enter(open('/x', 'w'))",
    b"help",
)
_KEYS = b"\1", b"\2", b"\3", b"\4", b"\5A\1", b"\x1b[A", b"\x7f", b":\r", b"\n", b"x" * 6200
# Each brings the rig to where some commands are not refused at once.
_OPENINGS = (
    ["print(caudal.select_meter('ARM-07'))", "print(caudal.select_product('GOA'))", deliver],
    ["caudal.prove(3, 20)", deliver, "caudal.enter('1000.0 L')", deliver],
    ["caudal.prove(3, 20)", deliver, "caudal.enter('1000 L')", deliver, "caudal.enter('1022 L')"],
    ["caudal.prove(3, 20, 1, 'tank')", deliver],
    [],
)


def command(dice):
    (name,) = dice.choices(list(_COMMANDS), [1 + 2 * len(each) for each in _COMMANDS.values()])
    arguments = [repr(dice.choice(each)) for each in _COMMANDS[name]]
    at = dice.randrange(len(arguments) or 1)
    match dice.choice(("odd", "odd", "odd", "number", "number", "short", "long", *["valid"] * 3)):
        case "odd":
            arguments[at : at + 1] = [dice.choice(_ODD_ARGUMENTS)]
        case "number":
            unit = dice.choice(("", "", " L", " gal", " F", " API"))
            arguments[at : at + 1] = [f"'{number(dice)}{unit}'"]
        case "short":
            del arguments[at:]
        case "long":
            arguments.append(dice.choice(_ODD_ARGUMENTS))
    wrapper = dice.choice(("print(%s)", "%s", "print(repr(%s))"))
    return (wrapper % f"caudal.{name}({', '.join(arguments)})").encode(errors="surrogateescape")


def reply_to(rig, sent, end):
    bench = rig.bench
    bench.from_console.clear()
    bench.to_console += sent
    deadline_ns = bench.now_ns + _PATIENCE_S * 1e9
    while bench.to_console or not re.search(end, bench.from_console, re.DOTALL):
        assert bench.now_ns < deadline_ns, f"no end to {bytes(bench.from_console)}"
        rig.run(0.02)
    assert b"Traceback" not in bench.from_console, bytes(bench.from_console)
    return bytes(bench.from_console)


def ask(rig, source, opening=b"\3\1"):
    """Through the raw REPL, whose own control bytes cannot be part of a command."""
    source = source.translate(None, b"\1\2\3\4") or b" "
    reply = reply_to(rig, opening + source + b"\4", rb"\x04.*\x04>$")
    error = reply.split(b"\4")[-2].decode(errors="replace")
    assert re.fullmatch(r"(Refused: \S.{8,}\r\n)?", error), error


def paste(rig, source):
    ask(rig, source, b"\3\1\5A\1")


def type_in(rig, source):
    """Any bytes, in whatever mode they leave the console; and then a way back to the prompt."""
    rig.bench.from_console.clear()
    rig.bench.to_console += b"\3\2" + source + b"\r"
    rig.run(0.3)
    assert b"Traceback" not in rig.bench.from_console, bytes(rig.bench.from_console)
    reply_to(rig, b"\3\3\2", rb">>> $")


def step(dice):
    """How to send, and what."""
    source, other = command(dice), dice.choice(_OTHER_CODE)
    if dice.random() < 0.1:
        pieces = *_KEYS, source, other, dice.randbytes(20)
        return type_in, b"".join(dice.choices(pieces, k=4))
    source = dice.choice((*[source] * 7, other, spoilt_bytes(dice, source)))
    return dice.choice((ask, ask, ask, paste, paste, type_in)), source


@examples(1)
@given(DICE)
def test_on_cpython(dice):
    hold_session("cpython", dice)


@examples(0.1)
@given(DICE)
def test_on_micropython(dice):
    hold_session("micropython", dice)


def hold_session(target, dice):
    with sealed_rig(target, dice.choice(("metric", "metric", "us"))) as rig:
        for each in dice.choice(_OPENINGS):
            each(rig) if callable(each) else ask(rig, each.encode())
        for _ in range(100):
            send, source = step(dice)
            note(f"{send.__name__} {source[:400]}")
            send(rig, source)
        deliver(rig)
        rig.forget_link()
        with tempfile.TemporaryDirectory() as folder:
            assert download(rig.link, Path(folder)).damage == []
            assert verify(Path(folder)).faults == []

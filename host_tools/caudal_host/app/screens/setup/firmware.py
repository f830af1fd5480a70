"""Installing or upgrading the firmware."""

from caudal.storage.checked import SHORT_CHARS
from caudal_host.app.entry import Entry, FieldRefusal
from caudal_host.app.parts import Done, Field, Form, Page, address, card
from caudal_host.app.workbench import Workbench
from caudal_host.device.firmware_files import board_names
from caudal_host.reports.blocks import Paragraph
from caudal_host.words.messages import tr


def page(bench: Workbench) -> Page:
    rig = bench.sight.rig
    boards = [("", "–"), *((name, name) for name in board_names())]
    board = Field("board", tr("Board"), rig.get("board", ""), "select", boards, is_required=True)
    now = rig and tr(
        "The rig runs version {version} ({firmware}).",
        version=rig["version"],
        firmware=(rig["firmware"] or "")[:SHORT_CHARS],
    )
    kept = tr(
        "Its settings, totals and records are kept. If the cable is pulled meanwhile, the "
        "old firmware goes on."
    )
    new = tr("A new board needs MicroPython 1.26 or later first, from micropython.org.")
    form = Form("install", [board], tr("Install the firmware"), is_primary=True)
    return Page(tr("Firmware"), [card("", Paragraph(f"{now} {kept}" if now else new), form)])


def install(bench: Workbench, entry: Entry) -> Done:
    from caudal_host.device.flashing import flash
    from caudal_host.device.flashing_checks import build_firmware
    from caudal_host.device.flashing_port import BoardPort

    if entry["board"] not in board_names():  # any other name would be taken for a file's
        raise FieldRefusal("board", tr("Choose the board."))
    entry.begin(tr("Compiling"))
    firmware = build_firmware(entry["board"])
    outcome = bench.keeper.without_link(
        lambda: flash(BoardPort(bench.keeper.port), firmware, None, entry.progress)
    )
    said = (
        tr("The firmware is installed.")
        if outcome.restarted
        else tr("The rig already has this firmware.")
    )
    return Done([said], address("rig"), outcome.notes)


ACTIONS = {"install": install}

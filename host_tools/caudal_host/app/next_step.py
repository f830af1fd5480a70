"""The one thing to do next, on the way from an empty folder to a proving."""

from caudal_host.app.parts import Banner, Link, address
from caudal_host.app.workbench import Workbench
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr


def _step(text: str, detail: str, button: str, screen: str, **query: str) -> Banner:
    return Banner(text, detail, link=Link(button, address(screen, **query), "primary"))


def next_step(bench: Workbench) -> Banner:
    if bench.sight.is_proving:
        return _step(tr("A proving is under way"), "", tr("Follow it"), "prove")
    return preparation(bench) or _step(
        tr("The rig is ready"),
        "",
        tr("Prove a meter"),
        "prove",
        after=str(bench.sight.rig["records"]),
    )


def preparation(bench: Workbench) -> Banner | None:
    """None once nothing is left to prepare."""
    sight = bench.sight
    try:
        rig = bench.folder.rig()
    except InputError as error:
        return _step(tr("The rig file has a fault"), str(error), tr("Set up"), "setup")
    if not (rig or sight.settings):
        detail = tr("Its master meter, a product and a first meter are enough to begin with.")
        return _step(tr("Describe your rig"), detail, tr("Set up"), "setup")
    settings = rig.settings if rig else sight.settings or {}
    products = settings["products"].values()
    if settings["master"] and not any(each["factor"] for each in products):
        detail = tr("No meter can be proved until the master's calibration is known.")
        return _step(tr("Give the master its factor"), detail, tr("Fit its history"), "master")
    if sight.standing == "unanswering":
        text, button = tr("A board is there, but no rig answers"), tr("Install the firmware")
        return _step(text, sight.problem, button, "setup", part="firmware")
    if not sight.status:
        detail = tr("Use a USB cable that carries data. The workbench finds it by itself.")
        return Banner(tr("Plug in the rig"), detail)
    if rig and rig.checksum != sight.rig["configuration"]:
        text = tr("The rig does not have this folder's settings")
        return _step(text, "", tr("See what would change"), "setup", part="send")
    return None

"""The order in which the page button turns the pages, and which of them a rig has."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.state import State


def after(name: str, state: "State") -> str:
    streams, provings = state.metering.streams, state.provings
    master = streams and streams.master
    pages = (
        ("batch", streams),
        ("unconfigured", not streams),
        ("result", provings.last and not provings.session),
        ("setup", master and not provings.session),
        ("run", provings.session),
        ("amend", provings.session),
        ("product", master),
        ("totals", streams),
        ("factors", master),
        ("sensors", streams),
        ("orifice", streams and streams.orifice),
        ("alarms", True),
        ("identity", True),
    )
    at = [page for page, _ in pages].index(name) + 1
    return next(page for page, wanted in pages[at:] + pages if wanted)

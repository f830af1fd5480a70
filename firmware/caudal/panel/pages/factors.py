"""What each pulse meter's count is being multiplied by."""

from caudal.panel.lists import browse, stream_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
master:=Master factors
meter:=Meter factors
layout:%s| %s\t%s| K, pulses%s\t%s| Meter factor\t%s| CTL\t%s| CPL\t%s| Flow\t%s
""",
    """
master:=Factores patrón
meter:=Factores medidor
layout:%s| %s\t%s| K, pulsos%s\t%s| Factor\t%s| CTL\t%s| CPL\t%s| Caudal\t%s
""",
)


def show(panel: "Context") -> "Page":
    state: "Any" = panel.state
    configuration = state.metering.configuration

    def screen(name: str) -> str:
        stream = getattr(state.metering.streams, name)
        serial = configuration.master["serial"] if name == "master" else state.metering.meter
        factors = stream.factor_less_one, stream.ctl_less_one, stream.cpl_less_one
        return panel.say("layout") % (
            (panel.say(name), serial, state.metering.product)
            + (panel.unit("/L"), panel.number(stream.k_factor, "/L"))
            + tuple(panel.real(1 + each if stream.ready else None, 5) for each in factors)
            + (panel.amount(stream.flow_l_min, "L/min", 1),)
        )

    return browse(screen, stream_names(panel, "master", "meter"))

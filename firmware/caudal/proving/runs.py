"""A proving's runs in brief, 17 bytes each. The whole of each is on flash."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


class Runs:
    """A run's place in each list is its index. A run with no factor has 0."""

    def __init__(self) -> None:
        self.flows = bytearray()
        self.factor_parts = array("q")
        self.voids: "list[str | None]" = []
        self.rates_l_min = array("f")

    def extend(
        self, flows: "Iterable[int]", factor_parts: "Iterable[int]", voids: "Iterable[str | None]"
    ) -> None:
        """For the runs of a finished proving, whose rates no longer matter."""
        self.flows.extend(bytes(flows))
        self.factor_parts.extend(array("q", factor_parts))
        self.voids.extend(voids)

    def good(self, flow: "int | None" = None) -> "list[int]":
        """The indices of the runs that are not void, at one flow or at all."""
        flows = self.flows
        return [at for at, void in enumerate(self.voids) if not void and flow in (None, flows[at])]

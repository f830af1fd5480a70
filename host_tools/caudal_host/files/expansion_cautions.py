"""Coefficients of expansion that are possible, but look to be per °F, or linear and not cubic."""

from collections.abc import Iterator
from typing import Any

from caudal.metrology.products import BASES_C, liquid_of
from caudal_host.words.messages import tr

Table = dict[str, Any]

# A little wider than the named steels, whose cubic expansion is 3.24e-5 to 5.18e-5 per °C.
_STEELS_PER_C = (3.0e-5, 5.6e-5)
_SHARES = {"cubic_per_c": 1, "area_per_c": 2 / 3, "rod_per_c": 1 / 3}
_MOST_INVAR_PER_C = 3e-6
_MOST_APART = 1.4  # a wrong degree makes it 1.8


def steel_cautions(prover: Table | None) -> Iterator[str]:
    for key, share in _SHARES.items():
        per_c = float((prover or {}).get(key) or 0)
        low, high = (share * each for each in _STEELS_PER_C)
        is_invar = key == "rod_per_c" and per_c <= _MOST_INVAR_PER_C
        if per_c and not (is_invar or low <= per_c <= high):
            yield tr(
                "The prover's {key} comes to {value:.3g} per °C, and steels have {low:.2g} to "
                "{high:.2g}. Check whether its certificate gives it per °F, and whether as "
                "linear, area or cubic.",
                key=key,
                value=per_c,
                low=low,
                high=high,
            )


def slope_cautions(product: Table, base: str) -> Iterator[str]:
    """A straight line is held against the commodity's own table, which water's solutions lack."""
    if not product.get("k_per_c") or product["commodity"] in ("water", "aqueous"):
        return
    own = liquid_of(product | {"table": "2004"}, base)
    given, usual = float(product["k_per_c"]), own.corrections(BASES_C[base] - 1, 0.0)[0]
    if not 1 / _MOST_APART < given / usual < _MOST_APART:
        yield tr(
            "k_per_c comes to {value:.3g} per °C, and {commodity} of this density has about "
            "{usual:.2g}. Check whether the figure is per °F.",
            value=given,
            commodity=product["commodity"],
            usual=usual,
        )

"""A pure fluid or a gas mixture, as CoolProp knows it. Pressures are absolute."""

import math
import re
from difflib import get_close_matches
from functools import cache
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np

from caudal.metrology.fluid import ZERO_C_K
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr

# What gas analyses and Spanish rig files say, and CoolProp does not.
_MORE_NAMES = {
    "Water": "agua",
    "Air": "aire",
    "Methane": "metano c1",
    "Ethane": "etano c2",
    "n-Propane": "propano c3",
    "n-Butane": "butano nbutano nc4",
    "IsoButane": "ibutane isobutano ibutano ic4",
    "n-Pentane": "pentano npentano nc5",
    "Isopentane": "isopentano ipentano ic5",
    "n-Hexane": "hexano c6 nc6",
    "n-Heptane": "heptano c7 nc7",
    "n-Octane": "octano c8 nc8",
    "Nitrogen": "nitrógeno nitrogeno",
    "Oxygen": "oxígeno oxigeno",
    "Hydrogen": "hidrógeno hidrogeno",
    "Helium": "helio",
    "CarbonDioxide": "dióxidodecarbono dioxidodecarbono",
}
_STEAM = {
    "steam": "steam",
    "superheated steam": "steam",
    "saturated steam": "saturated",
    "vapor": "steam",
    "vapor saturado": "saturated",
}
_SUM_TOLERANCE = 0.001


class Substance:
    """`phase` is "liquid", "gas", "steam" or "saturated", or None if the name leaves it open."""

    def __init__(self, fluid: str | dict[str, Any]) -> None:
        self.phase: str | None
        if isinstance(fluid, str):
            name, self.phase = _read_name(fluid)
            self._fractions = {name: 1.0}
            self.label = fluid
        else:
            self._fractions, self.phase = _read_composition(fluid), "gas"
            main = max(self._fractions, key=self._fractions.__getitem__)
            self.label = tr(
                "a gas of {percent:.4g} % {name}",
                percent=100 * self._fractions[main],
                name=main.lower(),
            )
        self.is_pure = len(self._fractions) == 1
        self.is_water = list(self._fractions) == ["Water"]
        self.is_viscosity_estimated = False
        try:
            self._state = coolprop.AbstractState("HEOS", "&".join(self._fractions))
        except ValueError:
            raise InputError(
                tr(
                    "orifice.fluid: CoolProp cannot mix {names}. Count the rarest with a "
                    "component like it; give air as nitrogen, oxygen and argon.",
                    names=", ".join(self._fractions),
                )
            ) from None
        self._state.set_mole_fractions(list(self._fractions.values()))
        self._components = [
            (coolprop.AbstractState("HEOS", name), share) for name, share in self._fractions.items()
        ]
        main_state = max(self._components, key=lambda pair: pair[1])[0]
        self.lowest_c: float = main_state.Tmin() - ZERO_C_K
        self.highest_c: float = main_state.Tmax() - ZERO_C_K
        self.critical_c: float = main_state.T_critical() - ZERO_C_K
        self.critical_kpa: float = main_state.p_critical() / 1000

    def saturation_c(self, kpa: float, is_gas: bool = True) -> float:
        self._state.unspecify_phase()
        self._state.update(coolprop.PQ_INPUTS, kpa * 1000, float(is_gas))
        return float(self._state.T() - ZERO_C_K)

    def saturation_kpa(self, celsius: float) -> float:
        self._state.unspecify_phase()
        self._state.update(coolprop.QT_INPUTS, 0.0, celsius + ZERO_C_K)
        return float(self._state.p() / 1000)

    def warmest_dew_c(self, highest_kpa: float) -> float:
        """The highest temperature at which a mixture condenses, up to a pressure."""
        found: list[float] = []
        for kpa in np.geomspace(highest_kpa / 100, highest_kpa, 60):
            try:
                celsius = self.saturation_c(kpa)
            except ValueError:
                continue
            # Above the envelope the solver can settle on two phases that are the same.
            liquid = self._state.saturated_liquid_keyed_output(coolprop.iDmass)
            vapour = self._state.saturated_vapor_keyed_output(coolprop.iDmass)
            if liquid > 1.5 * vapour and (not found or celsius < found[-1] + 40):
                found.append(celsius)
        if not found:
            raise InputError(
                tr(
                    "orifice.fluid: CoolProp finds no dew line for this gas, so it cannot be "
                    "shown to stay a gas. Count the rarest components with others like them."
                )
            )
        return max(found)

    def is_gas_at(self, kpa: float, celsius: float) -> bool:
        if not self.is_pure:
            return celsius > self.warmest_dew_c(kpa)
        if celsius >= self.critical_c:
            return True
        return celsius > self.lowest_c and kpa < self.saturation_kpa(celsius)

    def properties(self, kpa: float, celsius: float, is_gas: bool) -> tuple[float, float, float]:
        """Density, viscosity and isentropic exponent; on the saturation line, of this side."""
        state = self._state
        state.unspecify_phase()
        if not self.is_pure:
            # This only spares the search for a second phase, and picks a safe first guess.
            state.specify_phase(coolprop.iphase_supercritical_gas)
        elif kpa < self.critical_kpa and celsius < self.critical_c:
            state.specify_phase(coolprop.iphase_gas if is_gas else coolprop.iphase_liquid)
        state.update(coolprop.PT_INPUTS, kpa * 1000, celsius + ZERO_C_K)
        kappa = state.keyed_output(coolprop.iisentropic_expansion_coefficient)
        # CoolProp's own rule for mixtures, spelt out so that a component may lack a model.
        log_viscosity = sum(
            share * math.log(self._viscosity_pa_s(component, share, is_gas))
            for component, share in self._components
        )
        return state.rhomass(), math.exp(log_viscosity), kappa

    def _viscosity_pa_s(self, component: Any, share: float, is_gas: bool) -> float:
        component.specify_phase(coolprop.iphase_gas)
        try:
            component.update(coolprop.DmolarT_INPUTS, self._state.rhomolar(), self._state.T())
            viscosity = float(component.viscosity())
        except ValueError:
            viscosity = math.nan
        if 0 < viscosity < math.inf:
            return viscosity
        if not is_gas:
            raise InputError(
                tr(
                    "orifice.fluid: CoolProp has no viscosity for '{label}' as a liquid. Give "
                    "fixed properties: fluid = {{ density_kg_m3 = ..., viscosity_pa_s = ... }}. "
                    "If it flows as a gas, put 'gaseous' before its name.",
                    label=self.label,
                )
            )
        self.is_viscosity_estimated |= share > 0.05
        return dilute_viscosity_pa_s(component, self._state.T())


def dilute_viscosity_pa_s(state: Any, kelvin: float) -> float:
    """Chung's corresponding-states estimate for a gas at low pressure, without its polar terms."""
    reduced = 1.2593 * kelvin / state.T_critical()
    collision = (
        1.16145 * reduced**-0.14874
        + 0.52487 * math.exp(-0.7732 * reduced)
        + 2.16178 * math.exp(-2.43787 * reduced)
    )
    shape = 1 - 0.2756 * state.acentric_factor()
    size = (1e6 / state.rhomolar_critical()) ** (2 / 3)
    return float(40.785e-7 * shape * (1000 * state.molar_mass() * kelvin) ** 0.5 / size / collision)


def _fold(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())


@cache
def _names() -> dict[str, str]:
    """CoolProp's name for each folded spelling."""
    names = {}
    for name in coolprop.get_global_param_string("FluidsList").split(","):
        for alias in (name, *coolprop.get_aliases(name), *_MORE_NAMES.get(name, "").split()):
            names[_fold(alias)] = name
    return names


def _known(word: str, others: tuple[str, ...] = ()) -> str:
    if _fold(word) in _names():
        return _names()[_fold(word)]
    # Among hundreds of names, only a close one is worth offering.
    if close := get_close_matches(word.casefold(), [*others, *_names()], cutoff=0.75):
        hint = suggestion(word, close)
    else:
        hint = tr(
            'Give "steam", "saturated steam", "water", "air" or another of '
            "CoolProp's pure fluids; a gas by its composition, {{ methane = 0.95, ethane = "
            "0.05 }}; or fixed properties, {{ density_kg_m3 = 840, viscosity_pa_s = 0.003 }}."
        )
    raise InputError(
        tr("orifice.fluid: '{word}' is not a known fluid. {hint}", word=word, hint=hint)
    )


def _read_name(text: str) -> tuple[str, str | None]:
    words = " ".join(text.casefold().replace("_", " ").split())
    if words in _STEAM:
        return "Water", _STEAM[words]
    first, _, rest = words.partition(" ")
    phase = {"liquid": "liquid", "gaseous": "gas"}.get(first) if rest else None
    name = _known(rest if phase else text, tuple(_STEAM))
    if name == "Water":
        return name, "steam" if phase == "gas" else "liquid"
    return name, phase


def _read_composition(table: dict[str, Any]) -> dict[str, float]:
    shares: dict[str, float] = {}
    for word, text in table.items():
        name, share = _known(word), float(text)
        if name in shares:
            raise InputError(
                tr(
                    "orifice.fluid.{word}: {name} is given twice. Give it once.",
                    word=word,
                    name=name,
                )
            )
        if not share >= 0:
            raise InputError(
                tr(
                    "orifice.fluid.{word}: {text} is negative. Give its mole fraction.",
                    word=word,
                    text=text,
                )
            )
        shares[name] = share
    total = sum(shares.values())
    if not any(abs(total / whole - 1) <= _SUM_TOLERANCE for whole in (1, 100)):
        raise InputError(
            tr(
                "orifice.fluid: the composition sums to {total:.6g}. Give mole fractions that "
                "sum to 1, or mole percents that sum to 100.",
                total=total,
            )
        )
    return {name: share / total for name, share in shares.items() if share}

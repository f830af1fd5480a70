"""Puts a study's factors into a rig file, and leaves every other line of it as it was."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path
from typing import Any

import tomlkit

from caudal_host.files.rig_file import SAME_K, check_rig_text, read_rig_toml
from caudal_host.files.toml_editing import rewrite
from caudal_host.files.toml_files import TomlFile
from caudal_host.fitting.factor_toml import set_factor
from caudal_host.fitting.history import without_punctuation
from caudal_host.fitting.master_factor import MasterFactor
from caudal_host.fitting.model import Study
from caudal_host.fitting.options import FitOptions
from caudal_host.fitting.sense import Change, largest_change, objections, shifts
from caudal_host.fitting.study import fit_history
from caudal_host.tables import Choice, Doubt, ReadOptions
from caudal_host.words.errors import InputError, some_of
from caudal_host.words.messages import joined, tr

_MOST_CHOICES = 10


@dataclass(frozen=True)
class RigUpdate:
    """`updated` names the rig's products that were written; `skipped` has what else to say.

    `changes` has, for each that had a factor before, where the new one differs most.
    """

    path: Path
    meter: str
    updated: list[str]
    skipped: list[str]
    changes: dict[str, Change]


def fit_for_rig(
    history: Path, rig: Path, options: FitOptions | None = None, reading: ReadOptions | None = None
) -> Study:
    """As `fit_history`, but with the rig's master at the K that its rig file gives."""
    k_factor = _master_k(read_rig_toml(rig))
    options = replace(options or FitOptions(), master_k_factor=k_factor)
    return at_k_of_rig(fit_history(history, options, reading), rig)


def at_k_of_rig(study: Study, path: Path) -> Study:
    """The study, fitted again if the rig file gives its master another K."""
    rig = read_rig_toml(path)
    factor, k_factor = _factors_of_master(study, rig)[0], _master_k(rig)
    if factor.k_factor in (None, k_factor):
        return study
    options = replace(study.options, rig_k_factors={factor.meter: k_factor})
    return fit_history(study.path, options, study.reading)


def of_master(study: Study, path: Path) -> Study:
    """Only what `write_fits` would look at."""
    meter = _factors_of_master(study, read_rig_toml(path))[0].meter
    fits = [fit for fit in study.fits if fit.series.meter == meter]
    return replace(study, fits=fits, published=[p for p in study.published if p.meter == meter])


def write_fits(study: Study, path: Path) -> RigUpdate:
    """Update the master's factors, unless one is doubtful or makes no valid rig file."""
    study, rig = at_k_of_rig(study, path), read_rig_toml(path)
    factors = _factors_of_master(study, rig)
    chosen, skipped = _by_product(study, factors, rig)
    k_factor = _master_k(rig)
    document: Any = tomlkit.parse(rig.text)
    for name, factor in chosen.items():
        _check_shape(study, factor, name)
        set_factor(document["products"][name], {"k_factor": k_factor} | factor.keys)
    text = tomlkit.dumps(document)
    try:
        after = check_rig_text(text, path)["products"]
    except InputError as error:
        raise InputError(
            tr("{error} The fit was not written, and the file is unchanged.", error=error)
        ) from None
    changes = _held_to_sense(study, chosen, rig, after)
    skipped += [
        tr("Warning: {warning}", warning=name + ": " + shift)
        for name, change in changes.items()
        for shift in shifts(change)
    ]
    meter, serial = factors[0].meter, _serial(rig)
    if meter and not _same_name(serial, [meter]):
        skipped.append(
            tr(
                "Warning: these are {meter}'s coefficients, and the master is {serial}.",
                meter=meter,
                serial=serial,
            )
        )
    rewrite(path, text)
    return RigUpdate(path, meter, list(chosen), skipped, changes)


def _by_product(
    study: Study, factors: list[MasterFactor], rig: TomlFile
) -> tuple[dict[str, MasterFactor], list[str]]:
    """Those to write, by the rig's name for their product; and why the rest are not written."""
    products = _section(rig.data, "products")
    names = [_product_in_rig(factor, products, study) for factor in factors]
    chosen: dict[str, MasterFactor] = {}
    skipped: list[str] = []
    for name, factor in zip(names, factors, strict=True):
        if name is None:
            skipped.append(tr("{name}: the rig file has no such product.", name=factor.product))
        elif name in chosen:
            raise InputError(
                tr(
                    "{path}: '{first}' and '{second}' are both the rig's {name}. Spell them alike.",
                    path=study.path,
                    first=chosen[name].product,
                    second=factor.product,
                    name=name,
                )
            )
        elif not factor.gives_c and (c := _section(products[name], "factor").get("c")):
            skipped.append(
                tr(
                    "{name}: the history gives no c, and the rig file has one. Keep it with "
                    "--c {c!s}, or give another, or --c 0.",
                    name=name,
                    c=c,
                )
            )
        else:
            chosen[name] = factor
    if not chosen:
        raise InputError(
            tr(
                "{path}: nothing was written. {reasons}",
                path=rig.path,
                reasons=joined(" ", skipped),
            )
        )
    kept = [name for name in products if name not in names]
    return chosen, skipped + [
        tr("{name}: kept as it was, since this fit has no runs of it.", name=name) for name in kept
    ]


def _check_shape(study: Study, factor: MasterFactor, name: str) -> None:
    for fit in study.fits:
        is_same = (fit.series.meter, fit.series.product) == (factor.meter, factor.product)
        if is_same and fit.miss_of_line and study.options.shape is None:
            question = tr(
                "{path}: no straight line fits the factor on {name}: it misses by {size:.2f} %. "
                "Nothing was written.",
                path=study.path,
                name=name,
                size=100 * abs(fit.miss_of_line[1]),
            )
            choices = [
                Choice("table", tr("for a table of points")),
                Choice("line", tr("to accept that miss")),
            ]
            raise Doubt(question, "--shape", choices)


def _held_to_sense(
    study: Study,
    chosen: dict[str, MasterFactor],
    rig: TomlFile,
    after: dict[str, Any],
) -> dict[str, Change]:
    k_factor = _master_k(rig)
    try:
        before = check_rig_text(rig.text, rig.path)["products"]
    except InputError:  # the old factor was not valid, and the new one mends that
        before = {}
    changes: dict[str, Change] = {}
    doubtful: dict[str, list[str]] = {}
    for name, factor in chosen.items():
        new, old = after[name]["factor"], _section(before, name).get("factor")
        old_k = float(old["k_factor"] or k_factor) if old else k_factor
        if study.fits and factor.k_factor is None and not isclose(old_k, k_factor, rel_tol=SAME_K):
            raise _which_k(study, old_k, k_factor)
        if change := largest_change(new, old, k_factor / old_k):
            changes[name] = change
        found = [*objections(new, old), *_other_products(study, name, after)]
        # A master may really move, as at a repair. Runs with no product may be another's.
        if "product" not in study.headings and len(after) > 1:
            found += shifts(change)
        found += _other_meters(study, _serial(rig))
        if found and not _same_name(name, list(study.options.accepted)):
            doubtful[name] = found
    if doubtful:
        reasons = joined(" ", (name + ": " + joined(" ", each) for name, each in doubtful.items()))
        question = tr("{path}: nothing was written. {reasons}", path=rig.path, reasons=reasons)
        choice = Choice(",".join(doubtful), tr("only if you have checked, and the fit is right"))
        raise Doubt(question, "--accept", [choice])
    return changes


def _which_k(study: Study, old_k: float, k_factor: float) -> Doubt:
    question = tr(
        "{path}: does not say which K its runs were taken with, and the master's has changed from "
        "{old:.10g} to {new:.10g} pulses/L since the last fit.",
        path=study.path,
        old=old_k,
        new=k_factor,
    )
    choices = [
        Choice(f"k_factor={_unmistakable(old_k)}", tr("if all were before the change")),
        Choice(f"k_factor={_unmistakable(k_factor)}", tr("if all were after it")),
    ]
    return Doubt(question, "--value", choices)


def _unmistakable(k_factor: float) -> str:
    """With three decimals, the reader would have to ask whether the point marks thousands."""
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{k_factor:.10g}") + "p/L"


def _other_products(study: Study, name: str, products: Collection[str]) -> list[str]:
    """The user named the product, so the file's title may know better."""
    if "product" in study.headings:
        return []
    title = _title(study)
    named = [p for p in products if re.search(rf"(?<!\w){re.escape(p)}(?!\w)", title, re.I)]
    if not named or name in named:
        return []
    return [tr("The file's title speaks of {product}. Check the product.", product=named[0])]


def _other_meters(study: Study, serial: str) -> list[str]:
    """Rows that name no meter are taken as the master's, but the title may name its sibling."""
    parts = re.fullmatch(r"([^\W\d]{2,})\W?\d+", serial)
    if "meter" in study.headings or study.options.meter or not parts:
        return []
    named = re.findall(rf"(?<!\w){parts[1]}\W?\d+(?!\w)", _title(study), re.I)
    if not named or without_punctuation(serial) in map(without_punctuation, named):
        return []
    return [tr("The file's title speaks of {meter}. Check the meter.", meter=named[0])]


def _title(study: Study) -> str:
    return " ".join([*study.titles, study.sheet or ""])


def _section(data: Any, key: str) -> dict[str, Any]:
    section = data.get(key) if isinstance(data, dict) else None
    return section if isinstance(section, dict) else {}


def _serial(rig: TomlFile) -> str:
    return str(_section(rig.data, "master").get("serial", ""))


def _master_k(rig: TomlFile) -> float:
    k_factor = _section(rig.data, "master").get("k_factor", 0)
    if isinstance(k_factor, bool) or not isinstance(k_factor, int | float) or not k_factor > 0:
        raise rig.fault(["master", "k_factor"], tr("the fit needs it. Give the pulses a litre."))
    return float(k_factor)


def _same_name(name: str, known: list[str]) -> str | None:
    """The known name that is this one, or the only one that differs in case and punctuation."""
    alike = [each for each in known if without_punctuation(each) == without_punctuation(name)]
    return name if name in known else alike[0] if len(alike) == 1 else None


def _factors_of_master(study: Study, rig: TomlFile) -> list[MasterFactor]:
    meters = study.meters()
    if study.options.meter is not None or meters == [""]:
        return study.factors(meters[0])
    if meter := _same_name(_serial(rig), meters):
        return study.factors(meter)
    problem = tr(
        "'{serial}' is not in {path}, which has {meters}. Check that it is this master's history.",
        serial=_serial(rig),
        path=study.path,
        meters=some_of(meters),
    )
    meaning = tr("if that is this master, by another name")
    choices = [Choice(each) for each in meters[:_MOST_CHOICES]]
    choices[-1] = replace(choices[-1], meaning=meaning)
    raise Doubt(str(rig.fault(["master", "serial"], problem)), "--meter", choices)


def _product_in_rig(factor: MasterFactor, products: dict[str, Any], study: Study) -> str | None:
    names = [name for name, product in products.items() if isinstance(product, dict)]
    if factor.product:
        return _same_name(factor.product, names)
    if not names:
        return None
    if len(names) > 1:
        question = tr("{path}: names no product.", path=study.path)
        raise Doubt(question, "--product", [Choice(name) for name in names])
    return names[0]

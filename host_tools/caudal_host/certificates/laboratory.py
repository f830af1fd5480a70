"""The laboratory file: who issues certificates, how they are numbered, and against what."""

import io
import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal

from platformdirs import user_config_path
from pydantic import Field, field_validator

from caudal_host.files.text import read_bytes
from caudal_host.files.toml_models import Section, read_model
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_LOGO_LIMIT_BYTES = 10_000_000
_LOGO_PIXELS = (900, 300)  # about 450 an inch, as it is printed


class Issuer(Section):
    name: str = ""
    address: str = ""
    contact: str = ""
    authorised_by: str = ""
    procedure: str = ""
    statement: str = ""


class Numbering(Section):
    prefix: str = Field(default="{year}-", max_length=24)
    digits: int = Field(default=4, ge=1, le=9)
    next: int = Field(default=1, ge=1, le=999_999_999)

    @field_validator("prefix")
    @classmethod
    def _has_no_other_blank(cls, prefix: str) -> str:
        if set(prefix.replace("{year}", "")) & set("{}"):
            raise ValueError(tr("only {{year}} can stand in braces."))
        return prefix

    def number(self, count: int, year: int) -> str:
        return f"{self.prefix.replace('{year}', str(year))}{count:0{self.digits}d}"


class Standard(Section):
    """One certificate of a master, a prover or a tank."""

    serial: str
    certificate: str
    issued_by: str = ""
    calibrated: date | None = None
    due: date | None = None
    uncertainty_pct: float | None = Field(default=None, gt=0, le=10)


class Customer(Section):
    name: str
    contact: str = ""
    place: str = ""


class Settings(Section):
    format: Literal[1] = 1
    logo: str = ""
    laboratory: Issuer = Issuer()
    numbering: Numbering = Numbering()
    standards: list[Standard] = Field(default_factory=list)
    customers: list[Customer] = Field(default_factory=list)

    def customer(self, name: str) -> Customer:
        listed = (each for each in self.customers if is_same_name(each.name, name))
        return next(listed, Customer(name=name))

    def standard(self, serial: str, day: date | None) -> Standard | None:
        """The certificate that was the latest on the day of the work."""
        earlier = [
            each
            for each in self.standards
            if is_same_name(each.serial, serial)
            and (each.calibrated or date.min) <= (day or date.max)
        ]
        return max(earlier, key=lambda each: each.calibrated or date.min, default=None)


@dataclass(frozen=True)
class Laboratory:
    path: Path  # where the file is, or would be
    settings: Settings
    logo_png: bytes = b""

    @property
    def register_path(self) -> Path:
        return self.path.with_name(f"{self.path.stem}-register.sqlite")


def is_same_name(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def laboratory_path() -> Path:
    if given := os.environ.get("CAUDAL_LABORATORY"):
        return Path(given)
    here = Path("laboratory.toml").absolute()
    return here if here.exists() else user_config_path("caudal", False) / "laboratory.toml"


def read_laboratory(path: Path | None = None) -> Laboratory:
    """With no file there are no details, and every certificate is a draft."""
    path = path or laboratory_path()
    settings = read_model(path, Settings) if path.exists() else Settings()
    return Laboratory(
        path, settings, read_logo(path.parent / settings.logo) if settings.logo else b""
    )


def read_logo(path: Path) -> bytes:
    """Only the pixels are taken: a picture's own colour profile could spoil PDF/A."""
    from PIL import Image, ImageOps

    content, output = read_bytes(path, _LOGO_LIMIT_BYTES), io.BytesIO()
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
            logo = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        problem = tr("{path}: cannot be read as a logo. Give a PNG or JPEG picture.", path=path)
        raise InputError(problem) from None
    logo.thumbnail(_LOGO_PIXELS)
    logo.save(output, "PNG", icc_profile=None)
    return output.getvalue()

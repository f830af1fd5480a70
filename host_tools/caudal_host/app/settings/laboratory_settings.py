"""The laboratory file and its signing key, for the forms and the certificates."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.settings.shapes import of_model
from caudal_host.app.workbench import Workbench

if TYPE_CHECKING:
    from caudal_host.certificates.laboratory import Laboratory

LABORATORY = "laboratory.toml"
_KEY = "signing-key.p12"


def _path(bench: Workbench) -> Path:
    """The one that the commands have, if they have one: two would give each number twice."""
    from caudal_host.certificates.laboratory import laboratory_path

    own, shared = bench.folder.path(LABORATORY), laboratory_path()
    is_shared = os.environ.get("CAUDAL_LABORATORY") or (shared.exists() and not own.exists())
    return shared if is_shared and not bench.rack else own


def laboratory_settings(bench: Workbench) -> SettingsFile:
    from caudal_host.certificates.laboratory import Settings
    from caudal_host.files.toml_models import model_of

    check = partial(model_of, model=Settings)
    return SettingsFile(_path(bench), of_model(Settings), check, "format = 1\n")


def laboratory(bench: Workbench) -> "Laboratory":
    from caudal_host.certificates.laboratory import read_laboratory

    return read_laboratory(_path(bench))


def key_path(bench: Workbench) -> Path:
    return bench.folder.path(_KEY)

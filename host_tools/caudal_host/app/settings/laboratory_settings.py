"""The laboratory file and its signing key, for the forms and the certificates."""

import os
from functools import partial
from pathlib import Path

from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.settings.shapes import of_model
from caudal_host.app.workbench import Workbench
from caudal_host.certificates.laboratory import (
    Laboratory,
    Settings,
    laboratory_path,
    read_laboratory,
)
from caudal_host.files.toml_models import model_of

LABORATORY = "laboratory.toml"
_KEY = "signing-key.p12"


def _path(bench: Workbench) -> Path:
    """The one that the commands have, if they have one: two would give each number twice."""
    own, shared = bench.folder.path(LABORATORY), laboratory_path()
    is_shared = os.environ.get("CAUDAL_LABORATORY") or (shared.exists() and not own.exists())
    return shared if is_shared and not bench.rack else own


def laboratory_settings(bench: Workbench) -> SettingsFile:
    check = partial(model_of, model=Settings)
    return SettingsFile(_path(bench), of_model(Settings), check, "format = 1\n")


def laboratory(bench: Workbench) -> Laboratory:
    return read_laboratory(_path(bench))


def key_path(bench: Workbench) -> Path:
    return bench.folder.path(_KEY)

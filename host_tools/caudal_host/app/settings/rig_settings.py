"""The working folder's rig file, for the forms."""

from typing import Any

from caudal_host.app.folder import RIG
from caudal_host.app.settings.section_form import SectionForm
from caudal_host.app.settings.settings_file import SettingsFile
from caudal_host.app.settings.shapes import rig_shape
from caudal_host.app.workbench import Workbench
from caudal_host.files.rig_file import rig_of
from caudal_host.files.toml_changes import Keys


def rig_settings(bench: Workbench, start: str = "") -> SettingsFile:
    return SettingsFile(bench.folder.path(RIG), rig_shape(), rig_of, start)


def rig_form(settings: SettingsFile, section: Keys) -> SectionForm:
    """From the file as it is written, which need not be valid."""
    data = settings.file.data
    rig: dict[str, Any] = data["rig"] if isinstance(data.get("rig"), dict) else {}
    is_us = str(rig.get("units")).casefold() == "us"
    units = {
        "us_volume": str(rig.get("us_volume", "gal")).casefold() if is_us else None,
        "base_temperature_f": rig.get("base_temperature_f"),
    }
    return SectionForm(settings.shape, data, section, units, list(data.get("products", ())))

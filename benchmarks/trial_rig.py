"""The rig file of the soak and of the power cuts."""

import tempfile
from pathlib import Path
from typing import Any

import tomlkit

from caudal_host import examples
from caudal_host.files.rig_file import RigFile, read_rig

REGISTER = "DIAL"
_PLANE = {"a": 0.9975, "b": 1.06e-6, "c": 8.22e-5}
_RANGES = {"flow_l_min": [1000, 3000], "temperature_c": [0, 40]}


def trial_rig(**changes: dict[str, Any]) -> RigFile:
    """The sample, with factors so that it can prove, and a meter that has only a register."""
    sample = Path(examples.__file__).with_name("rig.toml")
    document = tomlkit.parse(sample.read_text(encoding="utf-8")).unwrap()
    for product in document["products"].values():
        product["factor"] = _PLANE | _RANGES
    document["meters"] = {REGISTER: {"pulses": False, "division_l": 0.01}}
    for section, keys in changes.items():
        document[section] = document.get(section, {}) | keys
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rig.toml")
        path.write_text(tomlkit.dumps(document), encoding="utf-8")
        return read_rig(path)

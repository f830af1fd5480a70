"""Each screen is a module with `page` and `ACTIONS`, and `live` if it follows the rig.

They import heavy libraries inside their functions, so that the first page does not wait for them.
"""

from types import ModuleType

from caudal_host.app.screens import certificate, master, meters, orifice, prove, rig, setup, water
from caudal_host.words.messages import later

SCREENS: dict[str, ModuleType] = {
    "rig": rig,
    "prove": prove,
    "certificate": certificate,
    "meters": meters,
    "master": master,
    "setup": setup,
    "water": water,
    "orifice": orifice,
}
TITLES = {
    "rig": later("Rig"),
    "prove": later("Prove"),
    "meters": later("Meters"),
    "master": later("Master"),
    "setup": later("Set up"),
    "water": later("Water"),
    "orifice": later("Orifice"),
}

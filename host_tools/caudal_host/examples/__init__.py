"""The sample files that ship with the package."""

import re
from pathlib import Path

from caudal_host.words.language import language
from caudal_host.words.messages import translated

FOLDER = Path(__file__).parent
# A line's last comment, unless that is a key or a section waiting to be used.
COMMENT = re.compile(r"(?<=# )(?![\w.]+ = |\[+[\w.]+\]+$)[^#\n]+$", re.MULTILINE)


def sample_files() -> list[Path]:
    """Without the laboratory file: a second one would hide the user's own, and number afresh."""
    found = (path for path in FOLDER.iterdir() if path.suffix in (".csv", ".toml"))
    return sorted(path for path in found if path.name != "laboratory.toml")


def sample(name: str) -> bytes:
    """A TOML file has its comments in the reader's language, and gives that to its rig."""
    if not name.endswith(".toml"):
        return (FOLDER / name).read_bytes()
    text = COMMENT.sub(lambda found: translated(found[0]), (FOLDER / name).read_text("utf-8"))
    return text.replace('\nlanguage = "en"', f'\nlanguage = "{language()}"').encode()

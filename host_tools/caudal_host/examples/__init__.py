"""The sample files that ship with the package."""

from pathlib import Path

FOLDER = Path(__file__).parent


def sample_files() -> list[Path]:
    return sorted(path for path in FOLDER.iterdir() if path.suffix in (".csv", ".toml"))

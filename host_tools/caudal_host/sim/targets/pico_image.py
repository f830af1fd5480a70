"""Finding MicroPython's image for the Pico. It is a download, and no part of this project."""

import logging
from functools import cache
from pathlib import Path

from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

VERSION = "1.28.0"


@cache
def pico_image(given: Path | None = None) -> Path:
    """`given`, or else rp2040py's cached copy, which it downloads once."""
    if given is not None:
        if not given.is_file() or not given.read_bytes().startswith(b"UF2\n"):
            raise InputError(
                tr("--image: {given} is not a UF2 file. Give a Pico's MicroPython.", given=given)
            )
        return given
    from rp2040py.utils.firmware_retrieve import MICROPYTHON, retrieve

    logging.getLogger("rp2040py").setLevel(logging.CRITICAL)
    try:
        image = retrieve(MICROPYTHON, VERSION, "pico")
    except OSError:
        image = None
    if image is None:
        raise InputError(
            tr(
                "MicroPython {version} for the Pico is not in rp2040py's cache and could not be "
                "downloaded. Get its UF2 file from micropython.org, and give it with --image.",
                version=VERSION,
            )
        )
    return image

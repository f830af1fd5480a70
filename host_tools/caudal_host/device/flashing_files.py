"""A board's files, changed by commands that a plain REPL and a measuring rig both run.

A rig measures only between commands and inside `print`, so every loop prints after each file.
No file stays open between commands: a pulled cable would leave it to be committed at any time.
"""

import ast
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from caudal.storage.checked import CHECKSUM_CHARS, checksum
from caudal_host.device.link import Link

# The checksum of each file by its path within a folder. A folder's path ends in "/".
Listing = dict[str, str]
_Item = TypeVar("_Item")

_CHUNK_BYTES = 2048  # compiling the command that carries it takes about eight times as much heap
_PATHS_A_COMMAND = 12

_HELPERS = f"""
import binascii, hashlib, os
def _exists(path):
 try: return bool(os.stat(path))
 except OSError: return False
def _pieces(path):
 with open(path, 'rb') as file:
  while piece := file.read(1024): yield piece
def _sum(path):
 digest = hashlib.sha256()
 for piece in _pieces(path): digest.update(piece)
 return digest.digest().hex()[:{CHECKSUM_CHARS}]
def _copy(old, new):
 with open(new, 'wb') as file:
  for piece in _pieces(old): file.write(piece); print()  # which keeps the rig measuring
def _put(path, mode, text):
 with open(path, mode) as file: file.write(binascii.a2b_base64(text))
"""
_FIRST_LINE = """
if _exists({path!r}):
 with open({path!r}, 'rb') as _file:
  while _piece := _file.read(256):
   print(_piece.hex())
   if b'\\n' in _piece: break
"""
_LIST = """
_todo = [''] if _exists({root!r}) else []
while _todo:
 _folder = _todo.pop()
 print('-', '/' + _folder)
 for _entry in list(os.ilistdir(({root!r} + '/' + _folder)[:-1])):
  _path = _folder + _entry[0]
  if _entry[1] == 0x4000: _todo.append(_path + '/')
  else: print(_sum({root!r} + '/' + _path), '/' + _path)
"""


def listing_of(files: dict[str, bytes]) -> Listing:
    """What `BoardFiles.list` gives for a folder that holds exactly these files."""
    listing = {}
    for name, content in files.items():
        path = "/" + name
        listing.update({path[: at + 1]: "-" for at, each in enumerate(path) if each == "/"})
        listing[path] = checksum(content)
    return listing


def _batches(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[at : at + _PATHS_A_COMMAND] for at in range(0, len(items), _PATHS_A_COMMAND))


class BoardFiles:
    def __init__(self, link: Link) -> None:
        self._run = link.run
        self._run(_HELPERS)

    def exists(self, path: str) -> bool:
        return self._run(f"print(_exists({path!r}))").strip() == "True"

    def head(self, path: str) -> bytes:
        """The first kilobyte; nothing for a missing file."""
        read = f"with open({path!r}, 'rb') as _file: print(_file.read(1024).hex())"
        return bytes.fromhex(self._run(f"if _exists({path!r}):\n {read}").strip())

    def first_line(self, path: str) -> bytes:
        """Nothing for a missing file."""
        printed = self._run(_FIRST_LINE.format(path=path))
        return bytes.fromhex(printed).partition(b"\n")[0]

    def list(self, root: str) -> Listing:
        lines = self._run(_LIST.format(root=root)).splitlines()
        return {path: digest for digest, _, path in (line.partition(" ") for line in lines)}

    def room(self) -> tuple[int, int]:
        """The bytes in a block, and how many blocks are free."""
        statistics = ast.literal_eval(self._run("print(os.statvfs('/'))").strip())
        return statistics[0], statistics[3]

    def remove(self, root: str, paths: Iterable[str]) -> None:
        # Backwards, a folder comes after all that is in it.
        for batch in _batches(sorted(paths, reverse=True)):
            remove = (
                f"(os.rmdir if _path[-1] == '/' else os.remove)(({root!r} + _path).rstrip('/'))"
            )
            self._run(f"for _path in {batch!r}: {remove}; print()")

    def make_folders(self, root: str, paths: Iterable[str]) -> None:
        for batch in _batches(sorted(paths)):
            self._run(f"for _path in {batch!r}: os.mkdir({root!r} + _path[:-1]); print()")

    def copy_between(
        self, old: str, new: str, paths: Sequence[str], done: Callable[[Sequence[str]], None]
    ) -> None:
        for batch in _batches(paths):
            self._run(f"for _path in {batch!r}: _copy({old!r} + _path, {new!r} + _path); print()")
            done(batch)

    def copy(self, old: str, new: str) -> None:
        self._run(f"_copy({old!r}, {new!r})")

    def send(self, path: str, content: bytes) -> None:
        for at in range(0, len(content), _CHUNK_BYTES):
            text = b64encode(content[at : at + _CHUNK_BYTES])
            self._run(f"_put({path!r}, {'ab' if at else 'wb'!r}, {text!r})")

    def replace(self, path: str, content: bytes) -> bool:
        """All at once, and only if it arrived whole."""
        staged = path + ".tmp"
        self.send(staged, content)
        if self.head(staged) != content:
            return False
        self._run(f"os.rename({staged!r}, {path!r})")
        return True

"""Brings the Spanish catalogues up to date: `python -m tests.translating [FILE...]`.

Each source file has its own catalogue. New messages are added with an empty `msgstr`, unless
another catalogue has them, and those that are gone are dropped. The firmware's messages share one.
"""

import ast
import re
import sys
from pathlib import Path

import polib

from caudal_host.examples import COMMENT

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "host_tools/caudal_host"
CATALOGUES = PACKAGE / "words/es"
FIRMWARE = ROOT / "firmware/caudal"
RAISED = ("Refused", "fault", "ValueError")
HEADER = {"Language": "es", "Content-Type": "text/plain; charset=UTF-8"}


def catalogue_of(source):
    if source.is_relative_to(FIRMWARE):
        return CATALOGUES.with_name("es_relayed") / "firmware.po"
    return CATALOGUES / source.relative_to(PACKAGE).with_suffix(".po")


def source_of(catalogue):
    source = PACKAGE / catalogue.relative_to(CATALOGUES).with_suffix(".py")
    return source.with_suffix(".toml") if source.with_suffix(".toml").exists() else source


def sources():
    """Also those that are gone and have left a catalogue."""
    samples = PACKAGE.glob("examples/*.toml")
    return sorted(
        {FIRMWARE, *PACKAGE.rglob("*.py"), *samples, *map(source_of, CATALOGUES.rglob("*.po"))}
    )


def is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def is_command(node):
    """Typer shows its docstring as help. Every command takes an option of the shared kinds."""
    signature = ast.unparse(node.args)
    return any(mark in signature for mark in ("typer.Option", "typer.Argument", "Flag", "Option"))


def firmware_messages():
    """The templates of what the firmware raises, which the laptop may pass on."""
    found = {}
    for path in sorted(FIRMWARE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            is_error = isinstance(node, ast.Call) and ast.unparse(node.func) in RAISED
            is_ahead = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "problem"
            for text in filter(is_text, ast.walk(node) if is_error or is_ahead else ()):
                if re.search("[A-Za-z]{2}", text.value) and " " in text.value:
                    found[text.value] = place(path, text.lineno)
    return found


def place(path, line):
    return f"{path.relative_to(ROOT)}:{line}"


def messages_in(source):
    """The place of each message: what `tr` and `later` are given, help, and samples' comments."""
    if source == FIRMWARE:
        return firmware_messages()
    if source.suffix == ".toml":
        lines = enumerate(source.read_text("utf-8").split("\n"), 1)
        return {text: place(source, at) for at, line in lines for text in COMMENT.findall(line)}
    found = []
    is_cli = source.parent.name == "cli"
    for node in ast.walk(ast.parse(source.read_bytes() if source.exists() else "")):
        if isinstance(node, ast.Call):
            texts = node.args[:1] if ast.unparse(node.func) in ("tr", "later") else []
            texts += [each.value for each in node.keywords if is_cli and each.arg == "help"]
            found += [(text.lineno, text.value) for text in texts if is_text(text)]
        elif is_cli and isinstance(node, ast.FunctionDef) and is_command(node):
            found += [(node.lineno, text) for text in [ast.get_docstring(node)] if text]
    return {text: place(source, line) for line, text in sorted(found)}


def translations_in(catalogue):
    entries = polib.pofile(str(catalogue)) if catalogue.exists() else []
    return {entry.msgid: entry.msgstr for entry in entries}


def write(catalogue, translations):
    if not translations:
        catalogue.unlink(missing_ok=True)
        return
    file = polib.POFile(wrapwidth=100)
    file.header = "The Spanish is model-made."
    file.metadata = HEADER
    file.extend(polib.POEntry(msgid=key, msgstr=text) for key, text in translations.items())
    catalogue.parent.mkdir(parents=True, exist_ok=True)
    file.save(str(catalogue), newline="\n")


def update(chosen):
    """Returns the catalogue and the English of each message that still lacks its Spanish."""
    known = {
        english: spanish
        for catalogue in sorted(CATALOGUES.rglob("*.po"))
        for english, spanish in translations_in(catalogue).items()
        if spanish
    }
    lacking = []
    for source in dict.fromkeys(FIRMWARE if FIRMWARE in each.parents else each for each in chosen):
        catalogue = catalogue_of(source)
        own = translations_in(catalogue)
        wanted = {text: own.get(text) or known.get(text, "") for text in messages_in(source)}
        write(catalogue, wanted)
        lacking += [(catalogue, text) for text, spanish in wanted.items() if not spanish]
    return lacking


if __name__ == "__main__":
    for path, message in update([Path(name).resolve() for name in sys.argv[1:]] or sources()):
        print(f"{path.relative_to(ROOT)}: translate {message!r}")

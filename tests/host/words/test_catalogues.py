"""No message lacks its Spanish. `python -m tests.translating` lists those that do."""

from collections import defaultdict
from string import Formatter

import pytest

from caudal_host.words.language import speaking
from caudal_host.words.messages import CATALOGUES, in_english
from caudal_host.words.relaying import BLANK, RELAYED, relayed
from tests.translating import catalogue_of, messages_in, sources, translations_in


@pytest.fixture(scope="module")
def catalogues():
    paths = sorted([*CATALOGUES.rglob("*.po"), *RELAYED.glob("*.po")])
    return {path: translations_in(path) for path in paths}


def entries(catalogues, folder):
    return [
        (path.relative_to(folder).as_posix(), english, spanish)
        for path, translations in catalogues.items()
        for english, spanish in translations.items()
        if folder in path.parents and spanish
    ]


def test_each_catalogue_has_its_sources_messages_and_no_others(catalogues):
    wrong = []
    for source in sources():
        messages, spanish = messages_in(source), catalogues.get(catalogue_of(source), {})
        wrong += [f"{at}: lacks Spanish" for text, at in messages.items() if not spanish.get(text)]
        wrong += [f"{source.name}: has no {text!r}" for text in spanish if text not in messages]
    assert not wrong, "\n".join(wrong)


def test_a_translation_has_the_same_blanks(catalogues):
    def named(text):
        return {parts[1:] for parts in Formatter().parse(text) if parts[1] is not None}

    for folder, blanks in (CATALOGUES, named), (RELAYED, BLANK.findall):
        found = entries(catalogues, folder)
        assert len(found) > 100
        assert [each for each in found if blanks(each[1]) != blanks(each[2])] == []


def test_a_message_has_one_translation_wherever_it_stands(catalogues):
    """They are looked up by their English alone."""
    for folder in CATALOGUES, RELAYED:
        found = defaultdict(dict)
        for name, english, spanish in entries(catalogues, folder):
            found[english][spanish] = name
        assert {english: each for english, each in found.items() if len(each) > 1} == {}


def test_each_relayed_message_is_recognised_by_its_own_template(catalogues):
    for name, english, spanish in entries(catalogues, RELAYED):
        values = tuple(range(101, 101 + len(BLANK.findall(english))))
        said, expected = (BLANK.sub("%s", each) % values for each in (english, spanish))
        with speaking("es"):
            assert (relayed(said), in_english(relayed(said))) == (expected, said), name

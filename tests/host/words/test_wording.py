import math
import tomllib
from decimal import Decimal
from string import Formatter

import pytest

from caudal_host.words.language import LANGUAGES
from caudal_host.words.wording import DECIMAL_MARKS, WORDS_FOLDER, Wording, places_for

ENGLISH, SPANISH = Wording("common", "en"), Wording("common", "es")


@pytest.mark.parametrize("path", sorted(WORDS_FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_every_phrase_is_in_every_language_with_the_same_blanks(path):
    for key, phrase in tomllib.loads(path.read_text(encoding="utf-8")).items():
        assert set(phrase) == set(LANGUAGES) == set(DECIMAL_MARKS), key
        english, spanish = (
            {field for _, field, _, _ in Formatter().parse(phrase[language]) if field}
            for language in LANGUAGES
        )
        assert english == spanish, key


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ENGLISH.fixed(-1234.567, 2), "−1234.57"),
        (SPANISH.fixed(-1234.567, 2), "−1234,57"),
        (ENGLISH.fixed(2.675, 2), "2.68"),
        (ENGLISH.fixed(611.25, 1), "611.2"),
        (ENGLISH.fixed(-0.001, 2, signed=True), "0.00"),
        (ENGLISH.fixed(0.25, 2, signed=True), "+0.25"),
        (ENGLISH.fixed(math.inf, 0), "∞"),
        (ENGLISH.significant(math.inf), "∞"),
        (ENGLISH.significant(0.0996), "0.10"),
        (ENGLISH.significant(1234), "1200"),
        (SPANISH.significant(1.06e-6, 3), "1,06\u00a0×\u00a010⁻⁶"),
        (SPANISH.plain(Decimal("1445286.720")), "1445286,72"),
        (ENGLISH.plain(0.1 + 0.2), "0.3"),
        (ENGLISH.plain(1500.0), "1500"),
        (Wording("common", "en", minus="-").fixed(-1, 1), "-1.0"),
    ],
)
def test_numbers(text, expected):
    assert text == expected


def test_a_result_takes_the_places_of_its_uncertainty():
    assert [places_for(u) for u in (0.23, 0.0996, 2.3, 230, 0)] == [2, 2, 1, -1, 1]

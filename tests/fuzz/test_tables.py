"""A table is refused, or gives what it was written from. It is spelt here, from scratch."""

import csv
import io
import re
import unicodedata
from datetime import date, timedelta
from decimal import Decimal, InvalidOperation

import pytest
from hypothesis import given, note

from caudal_host.tables import Column, ReadOptions, read_table
from caudal_host.words.errors import InputError
from tests.fuzz.mutating import DICE, examples, number, spoilt_bytes, spoilt_text

_COLUMNS = (
    Column("date", "date", ("fecha",), shared=True),
    Column("volume_l", "decimal", ("volumen",), "l", limits=(-1e9, 1e12)),
    Column("temperature_c", aliases=("temperatura",), unit="°C", required=False, shared=True),
)
_MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_DATE_FORMS = (
    *("{0:%Y-%m-%d}", "{0:%Y%m%d}", "{0:%Y-%m-%d}T23:59:59-05:00", "{0:%Y/%m/%d} 0:00"),
    *("{0:%d/%m/%Y}", "{0:%m/%d/%Y}", "{0.day}.{0.month}.{0:%y}", "{0:%m/%d/%y} 3:04 p. m."),
    *("{0.month}-{0.day}-{0.year}", "{0.day}-{0.month}-{0.year}"),
    *("{0:%B} {0.day}th, {0.year}", "{0:%d-%b-%y}", "{0.day} de {1} de {0.year}", "{2}", "{2},75"),
)
# The litres in each. Some are units that the reader does not know, and so must refuse.
_LITRES = {
    **dict.fromkeys(("L", "l", "litros", "dm³", "Lts."), "1"),
    **dict.fromkeys(("m³", "m3", "M3", "m^3", "kL", "10³ L", "miles de litros", "L x 1000"), "1e3"),
    **dict.fromkeys(("ml", "mL", "cm3", "cc"), "0.001"),
    **dict.fromkeys(("gal", "US gal", "gal (US)", "galones"), "3.785411784"),
    **dict.fromkeys(("imp gal", "gal (UK)", "gal. imp.", "Imperial gallons"), "4.54609"),
    **{"hL": "100", "cl": "0.01", "kgal": "3785.411784", "bbl": "158.987294928", "Mm³": "1e9"},
    **{"1000 L": "1000", "0,1 L": "0.1", "L/10": "0.1", "10⁻³ m³": "1", "ft³": "28.316846592"},
}
_NAMES = "Volumen", "volume", "VOLUMEN", "Volúmen", "Vol."
_HEADING_FORMS = "{} ({})", "{} [{}]", "{} en {}", "{}_{}", "{}, {}", "{} / {}", "{}\n{}", "{}: {}"
_OPTIONS = (
    *[ReadOptions()] * 4,
    ReadOptions(column=("volume_l=#2",), unit=("volume_l=gal",)),
    ReadOptions(column=("temperature_c=Temp",), value=("date=3/4/05",)),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "table.csv"


def as_csv(rows, delimiter=";"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def rows_of(path, content, options=None):
    """None if it is refused, which must name the file."""
    note(content)
    path.write_bytes(content)
    try:
        return read_table(path, _COLUMNS, options).rows
    except InputError as error:
        assert path.name in str(error)
        return None


def spelt_date(day, form):
    return form.format(day, _MONTHS.split()[day.month - 1], (day - date(1899, 12, 30)).days)


def some_day(dice):
    """Of those that a year of two digits can name."""
    day = date(1970, 1, 1) + timedelta(dice.randrange(36_000))
    return dice.choice((day, *[day.replace(day=dice.randint(1, 12))] * 3))  # in doubt


def heading(dice):
    """Of a volume, and the litres in its unit."""
    name, form, unit = map(dice.choice, (_NAMES, _HEADING_FORMS, list(_LITRES)))
    return form.format(name, unit), Decimal(_LITRES[unit])


def table(dice):
    """Its bytes, and each row's date and volume."""
    mark, gap, delimiters = dice.choice(((".", ",", ",;\t"), (",", ".", ";\t|")))
    gap, places = dice.choice(("", gap, gap, " ", "\xa0", "'")), dice.choice((0, 1, 3, 3, 4))
    counts = [dice.randrange(-999, 10 ** dice.choice((3, 5, 6, 11))) for _ in range(4)]
    truth = [(some_day(dice), Decimal(each).scaleb(-places)) for each in counts]
    truth = truth[: dice.randint(1, 4)]
    form, marks = dice.choice(_DATE_FORMS), str.maketrans({".": mark, ",": gap})
    rows = [[spelt_date(day, form), f"{litres:,f}".translate(marks)] for day, litres in truth]
    titles = dice.choice(([], [["Informe"], []], [["Temperatura: 68 °F"]]))
    return as_csv([*titles, ["Fecha", "Volumen (L)"], *rows], dice.choice(delimiters)), truth


@examples(40)
@given(DICE)
def test_any_spelling_of_numbers_and_dates(path, dice):
    content, truth = table(dice)
    if rows := rows_of(path, content):
        assert [(row["date"], row["volume_l"]) for row in rows] == truth


@examples(40)
@given(DICE)
def test_a_damaged_file_is_read_or_refused(path, dice):
    names = [heading(dice)[0], "Volumen", "Fecha", "Temperatura (°F)", "Temp", "Volumen corregido"]
    header = [
        dice.choice((each, each, spoilt_text(dice, each))) for each in dice.choices(names, k=4)
    ]
    days = [spelt_date(some_day(dice), dice.choice(_DATE_FORMS[4:6])) for _ in range(3)]
    rows = [[day, *(dice.choice(("1,5", "1.5", number(dice))) for _ in range(3))] for day in days]
    mixed = as_csv([["Fecha", dice.choice(names[:2]), *header[: dice.randrange(3)]], *rows])
    content = dice.choice((spoilt_bytes(dice, table(dice)[0]), mixed, as_csv([header, *rows])))
    rows_of(path, content, dice.choice(_OPTIONS))


@examples(40)
@given(DICE)
def test_a_damaged_number(path, dice):
    text, mark = number(dice), dice.choice(("point", "comma"))
    content = as_csv([["Fecha", "Volumen (L)"], ["2024-03-31", text]])
    if rows := rows_of(path, content, ReadOptions(decimal=mark)):
        point, gap = ".," if mark == "point" else ",."
        plain = "".join(each for each in text if each.isprintable() or each.isspace())
        whole, _, fraction = plain.replace("−", "-").strip().partition(point)
        first, *groups = re.split(rf"[{gap}'\s]+", whole.strip("'"))
        assert all(len(group) == 3 for group in groups), "thousands come in threes"
        try:
            expected = Decimal(
                first + "".join(groups) + f".{fraction}".rstrip(".").replace(" ", "")
            )
        except InvalidOperation:
            pytest.fail(f"{text!r} was taken as {rows[0]['volume_l']}")
        assert [row["volume_l"] for row in rows] == [expected]


@examples(40)
@given(DICE)
def test_a_damaged_date(path, dice):
    text = spoilt_text(dice, spelt_date(some_day(dice), dice.choice(_DATE_FORMS)))
    content = as_csv([["Fecha", "Volumen (L)"], [text, "1"]])
    if rows := rows_of(path, content, ReadOptions(date_order=dice.choice(("dmy", "mdy")))):
        day = rows[0]["date"]
        seen = "".join(each for each in text if unicodedata.category(each) != "Cf")
        said = re.findall(r"\d+|[a-z]+", unicodedata.normalize("NFKC", seen).lower())
        said = [int(each) if each.isdecimal() else each[:3] for each in said]
        months = day.month, f"{day:%b}".lower(), _MONTHS.split()[day.month - 1][:3]
        is_one_number = said[0] in (int(f"{day:%Y%m%d}"), int(spelt_date(day, "{2}")))
        assert is_one_number or all(
            set(said) & set(part) for part in ([day.day], months, [day.year, day.year % 100])
        )


@examples(40)
@given(DICE)
def test_a_heading_with_any_unit(path, dice):
    text, litres = heading(dice)
    if rows := rows_of(path, as_csv([["Fecha", text], ["2024-03-31", "12"]])):
        assert rows[0]["volume_l"] == 12 * litres

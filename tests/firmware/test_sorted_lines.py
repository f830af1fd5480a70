"""The search on flash, against a plain sorted list."""

import io

from hypothesis import given
from hypothesis import strategies as st

from caudal.storage import checked
from caudal.storage.sorted_lines import SortedLines, order

NAMES = st.text("aAbñÑ0-\t ", min_size=1, max_size=4)


def key(name):
    return name.upper().encode(), name


@given(
    st.dictionaries(NAMES, st.tuples(st.sampled_from([0, 9, 700]), st.booleans()), max_size=60),
    NAMES,
    st.binary(max_size=40),
)
def test_it_finds_the_first_intact_line_from_any_place(table, wanted, heading):
    content, intact, reports = heading, [], []
    for name in sorted(table, key=key):
        size, is_damaged = table[name]
        line = checked.line_of([name, {"": "x" * size}])
        content += line.replace(b"[", b"(") if is_damaged else line
        intact += [] if is_damaged else [[name, {"": "x" * size}]]
    lines = SortedLines(io.BytesIO(content), len(heading), lambda: None, lambda: reports.append(1))
    entry, start, end = lines.first_from(order(wanted))
    later = [each for each in intact if key(each[0]) >= key(wanted)]
    assert entry == (later[0] if later else None)
    # An entry is written in place of this span, which must hold no other that is intact.
    spanned = list(filter(checked.is_intact, content[start:end].splitlines()))
    assert list(map(checked.from_line, spanned)) == later[:1]
    assert reports or not (wanted in table and table[wanted][1])


def test_a_thousand_lines_take_few_reads():
    content = b"".join(checked.line_of([f"M{number:04d}", {}]) for number in range(1000))
    steps = []
    lines = SortedLines(io.BytesIO(content), 0, lambda: steps.append(1), None)
    assert lines.first_from(order("M0777"))[0] == ["M0777", {}]
    assert len(steps) < 20

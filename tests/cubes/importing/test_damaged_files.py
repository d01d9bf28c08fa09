"""Whatever has happened to a file, the reader gives samples or a clear refusal."""

from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from cubes.importing.series import judge_register
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import as_bytes, read, workbook
from tests.cubes.importing.test_layouts import LAYOUTS

TEXTS = [as_bytes(layout) for layout in LAYOUTS.values()]
WORKBOOK = workbook({"C45": [["Sample", "Date cast", "Cube A", "Cube B"], ["S1", datetime(2025, 1, 21), 58.2, 56.9]]})
CELLS = sorted({cell for text in TEXTS for line in text.splitlines() for cell in line.split(b",")})
ODDITIES = [b"", b"0", b"-5", b"1e99", b"9" * 40, b"NaN", b'"', b"\0", b"#REF!", "²".encode(), "٣".encode(), b"9 kN"]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)


def assert_results_or_refusal(data):
    with suppress(Refusal):
        register = read(data)
        assert all(str(problem) for problem in register.problems)
        assert register.sound().samples
        for sample in register.samples:
            assert len(sample.pair) <= 2
            assert all(Decimal("0.5") <= strength <= 200 for strength in sample.pair)
        assert sum(len(series.judgement.samples) for series in judge_register(register)) == len(register.samples)


@seeded
@given(st.sampled_from([*TEXTS, *[WORKBOOK] * 8]), st.floats(0, 1), st.integers(0, 60), st.binary(max_size=12))
def test_damaged_bytes(file, where, lost, noise):
    start = int(where * len(file))
    assert_results_or_refusal(file[:start] + noise + file[start + lost :])
    assert_results_or_refusal(file[:start])


@seeded
@given(
    st.sampled_from(TEXTS),
    st.lists(
        st.tuples(st.integers(0, 20), st.integers(0, 20), st.sampled_from(CELLS) | st.sampled_from(ODDITIES)),
        max_size=5,
    ),
)
def test_cells_out_of_place(file, changes):
    rows = [line.split(b",") for line in file.splitlines()]
    for row, column, cell in changes:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    assert_results_or_refusal(b"\n".join(b",".join(cells) for cells in rows))

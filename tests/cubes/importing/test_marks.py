"""What a cube's mark tells of its sample, by its own words or by the project's record of it."""

from datetime import date

import pytest

from cubes.importing.fields import KnownMark
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import brief, read

CAST = date(2025, 1, 10)
KNOWN = {
    "0001": KnownMark("S1", CAST, 60, "M7", 150, True, 28),
    "0002": KnownMark("S1", CAST, 60, "M7", 150, True, 28),
    "0003": KnownMark("S1", CAST, 60, "M7", 150, False, 7),
    "0004": KnownMark("S2", CAST, 60, "M7", 150, True, 28),
}


def listing(first, second, heading="Cube mark", more=("", "")):
    rows = zip((f"{first}A", f"{first}B", f"{second}A", f"{second}B"), (52, 53, 58, 59), strict=True)
    return f"{heading},Date cast,Strength{more[0]}\n" + "".join(f"{m},10/01/2025,{s}{more[1]}\n" for m, s in rows)


def graded(content, **choices):
    return [(grade, pair) for _number, _day, grade, pair in brief(content, **choices)]


@pytest.mark.parametrize(
    "stems",
    [
        ("20250110-60D-1", "20250110-45DWP-1"),
        ("20250110-C60/20D-1", "20250110-C45/20D-1"),
        ("20250110-60/20D_PFA-1", "20250110-45/20-1"),
        ("T1/60D/007", "T1/45D/008"),
        ("250110_C60_1", "250110_C45_1"),
        ("60d-12", "45d-13"),
    ],
)
@pytest.mark.parametrize("heading", ["Cube mark", "Sample", "Kennung"])
def test_a_mark_gives_the_grade(stems, heading):
    assert graded(listing(*stems, heading)) == [(60, [52, 53]), (45, [58, 59])]


def test_an_answer_does_not_overrule_the_marks():
    found = read(listing("20250110-60D-1", "20250110-45D-1"), grade="45").sound()
    assert [(sample.grade, sample.mix) for sample in found.samples] == [(60, "60D"), (45, "45D")]
    assert any("instead of the one given" in notice for notice in found.notices)


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (listing("20250110-60D-1", "20250110-45D-1", more=(",Grade", ",C45")), {}),
        ("Grade 45\n" + listing("X-60D-1", "X-45D-1"), {}),
        (listing("C60-1", "C45-1"), {"grade": "45"}),
    ],
)
def test_a_mark_that_contradicts_its_row_is_refused(content, choices):
    with pytest.raises(Refusal, match="says grade 60, but its row is of grade 45"):
        brief(content, **choices)


@pytest.mark.parametrize("stems", [("C60-", "C61-"), ("C20-1", "C25-1"), ("S-60", "S-61"), ("20250110-20-1", "B2-1")])
def test_a_number_in_a_mark_is_not_always_a_grade(stems):
    assert [grade for grade, _pair in graded(listing(*stems, more=(",Grade", ",C45")))] == [45, 45]


@pytest.mark.parametrize(
    ("headings", "cells", "mark"),
    [
        ("Mark Prefix,Cube No.,Suffix", "20250110-60D-,{n},{letter}", "20250110-60D-1A"),
        ("Cube mark,No.,Letter", "20250110-60D,{n},{letter}", "20250110-60D-1A"),
        ("試件編號,組號,字尾", "20250110-60D-,{n},{letter}", "20250110-60D-1A"),
        ("Series,Nr,Pos", "T1/60D/,{n},{letter}", "T1/60D/1A"),
        ("Prefix,Cube no.", "60D-,{n}{letter}", "60D-1A"),
        ("Sample,Cube", "20250110-60D-{n},{letter}", "20250110-60D-1A"),
    ],
)
def test_a_mark_in_several_columns(headings, cells, mark):
    rows = [(1, "A", 70), (1, "B", 71), (2, "A", 72), (2, "B", 73)]
    lines = [f"R1,{cells.format(n=n, letter=letter)},10/01/2025,{mpa}" for n, letter, mpa in rows]
    content = "\n".join([f"Report,{headings},Date cast,Strength", *lines])
    assert graded(content) == [(60, [70, 71]), (60, [72, 73])]
    assert read(content).samples[0].cubes[0].mark == mark


def test_a_dated_mark_gives_the_casting_date_and_a_later_date_is_the_tests():
    (sample,) = read("Mark,Date,MPa\n20250110-60D-1C,17/01/2025,50\n20250110-60D-1D,17/01/2025,51").sound().samples
    assert (sample.cast, [(cube.age, cube.compliance) for cube in sample.cubes]) == (CAST, [(7, False)] * 2)


@pytest.mark.parametrize("heading", ["Mark", "Sample"])
@pytest.mark.parametrize("answer", [None, "45"])
def test_a_known_mark_needs_no_grade_or_date(heading, answer):
    content = f"{heading},Load (kN)\n0003,900\n0001,1350\n0004,1575\n0002,1395"
    samples = read(content, marks=KNOWN, grade=answer).sound().samples
    assert [(s.number, s.cast, s.grade, s.mix, s.size, s.pair) for s in samples] == [
        ("S1", CAST, 60, "M7", 150, [60, 62]),
        ("S2", CAST, 60, "M7", 150, [70]),
    ]


def test_an_unknown_mark_among_known_ones_is_named():
    (problem,) = read("Mark,Strength\n0001,60\n0020,62", marks=KNOWN).problems
    assert (problem.row, "marked 0020" in problem.message) == (3, True)


def test_what_a_row_states_is_not_hidden_by_the_record():
    content = "Mark,Date cast,Grade,Strength\n0001,11/01/2025,45,60\n0002,11/01/2025,45,62"
    assert [(day, grade) for _number, day, grade, _pair in brief(content, marks=KNOWN)] == [(11, 45)]


def test_a_compliance_cube_cannot_take_a_site_cured_result():
    with pytest.raises(Refusal, match="recorded as a compliance cube"):
        brief("Mark,Curing,Strength\n0001,Site,60", marks=KNOWN)

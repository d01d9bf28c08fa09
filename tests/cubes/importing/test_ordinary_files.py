"""Registers that need no question, and notices that tell no untruth."""

from datetime import date

import pytest

from cubes.importing.fields import Field
from cubes.importing.options import sound
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import brief, read, workbook

HEAD = ["Sample", "Date cast", "Grade", "Cube A", "Cube B"]
BOTH = [(13, 40, [43, 44]), (14, 40, [45, 46])]


def judged(content, **choices):
    return [sample[1:] for sample in brief(content, **choices)]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Ref,Concreted,Grade,A,B", "S{n},{day},40,{a},{b}"),
        ("Ref,Betoniert,Tested on,Grade,A,B", "S{n},{day},10/02/2025,40,{a},{b}"),
        ("Ref,Day,Grade,A,B", "S{n},{day},40,{a},{b}"),
        ("Ref,Pour,Grade,A,B", "S{n},{day},40,{a},{b}"),
        ("Ref,Date cast,spec,A,B", "S{n},{day},40,{a},{b}"),
        ("Ref,Date cast,Güte,A,B", "S{n},{day},C40,{a},{b}"),
        ("Ref,Date cast,Type,A,B", "S{n},{day},40/20D,{a},{b}"),
        ("Ref,Date cast,Quality,A,B", "S{n},{day},40 N/mm²,{a},{b}"),
        ("Ref,Date cast,Required strength,A,B", "S{n},{day},40MPa,{a},{b}"),
        ("Ref,Date cast,Grade,Left,Right", "S{n},{day},40,{a} MPa,{b} MPa"),
        ("Probe,Tag,Güte,Links,Rechts", "S{n},{day},C40,{a}0 kN,{b}0 kN"),
    ],
)
def test_cells_that_speak_for_themselves(headings, row):
    rows = [row.format(n=n, day=f"{day}/01/2025", a=a, b=b) for n, (day, _grade, (a, b)) in enumerate(BOTH)]
    content = "\n".join([headings, *rows])
    assert judged(content) == BOTH
    assert any("Going by its cells" in notice for notice in read(content).notices)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Ref,Date tested,Grade,A,B\nS1,10/02/2025,40,43,44", "casting dates"),
        ("Ref,Received,Grade,A,B\nS1,10/02/2025,40,43,44", "casting dates"),
        ("Ref,Date cast,Flow,A,B\nS1,10/02/2025,40,43,44", "gives the grade"),
        ("Ref,Date cast,Grade,28 day A,28 day B\nS1,10/02/2025,40,43,see lab", "see lab"),
        ("Ref,Date cast,Grade,7 day,28 day\nS1,10/02/2025,40,3o.5,44", "3o.5"),
    ],
)
def test_cells_that_do_not(content, cause):
    with pytest.raises(Refusal, match=cause):
        brief(content)


@pytest.mark.parametrize("words", ["Spare", "Hold to 56d", "備用", "N/R", "see report 12"])
@pytest.mark.parametrize(
    "content",
    [
        "Ref,Date cast,Grade,7 day,28 day (1),28 day (2),56 day\nS1,13/01/2025,40,{0},43,44,{0}",
        "Ref,Date cast,Grade,7 day avg,28 day (1),28 day (2)\nS1,13/01/2025,40,{0},43,44",
        "Ref,Date cast,Grade,Age,MPa\nS1,13/01/2025,40,28,43\nS1,13/01/2025,40,28,44\nS1,13/01/2025,40,56,{0}",
        "Ref,Date cast,Grade,Age,MPa\nS1,13/01/2025,40,28,43\nS1,13/01/2025,40,28,44\nS1,13/01/2025,40,{0},",
    ],
)
def test_words_for_a_cube_that_never_counts(content, words):
    assert judged(content.format(words)) == BOTH[:1]


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Pour,Date cast,Grade,Age,A,B", "P{day},{day}/01/2025,40,{age},{a},{b}"),
        ("Date cast,Grade,Location,Age,A,B", "{day}/01/2025,40,Slab,{age},{a},{b}"),
        ("No.,Date cast,Grade,Age,A,B", "{row},{day}/01/2025,40,{age},{a},{b}"),
        ("Lab ref,Date cast,Grade,Age,A,B", "L{row},{day}/01/2025,40,{age},{a},{b}"),
        ("Sample,Date cast,Grade,Age,A,B", "S{day}-{age}D,{day}/01/2025,40,{age},{a},{b}"),
        ("澆築日期,等級,齡期,試件1,試件2", "{day}/01/2025,40,{age}天,{a},{b}"),
    ],
)
def test_a_row_for_each_age_is_one_sample(headings, row):
    tests = [(7, 13, 30, 31), (7, 14, 32, 33), (28, 13, 43, 44), (28, 14, 45, 46), (56, 13, 50, 51)]
    rows = [row.format(row=n, age=age, day=day, a=a, b=b) for n, (age, day, a, b) in enumerate(tests, 1)]
    content = "\n".join([headings, *rows])
    assert judged(content) == BOTH
    assert [cube.strength for cube in read(content).samples[1].cubes] == [45, 46, 32, 33]


def test_means_by_age_go_to_their_samples_in_order_and_a_young_one_waits():
    rows = ["13/01/2025,40,7,30", "13/01/2025,40,7,31", "13/01/2025,40,28,43", "13/01/2025,40,28,45"]
    samples = read(
        "\n".join(["Date cast,Grade,Age,Average", *rows, "20/01/2025,40,3,20", "20/01/2025,40,7,29"])
    ).samples
    assert [(s.stated, [c.strength for c in s.cubes if c.strength]) for s in samples] == [
        (43, [30]),
        (45, [31]),
        (None, [20, 29]),
    ]


@pytest.mark.parametrize(
    ("rows", "where"),
    [
        ([HEAD, ["S1", "13/01/2025", 40, "=300/10", 31]], "row 2, column D"),
        ([HEAD, ["S1", "13/01/2025", 40, 43, 44], ["S2", "=B2+1", 40, 30, 31]], "row 3, column B"),
        ([HEAD, ["S1", "13/01/2025", 40, 43, 44], ["S2", "13/01/2025", "=C2+20", 50, 51]], "row 3, column C"),
        ([HEAD, ["=Lab!A1"] * 5, ["S1", "13/01/2025", 40, 43, 44]], "row 2, column A"),
        ([[*HEAD, "Age"], ["S1", "13/01/2025", 40, 43, 44, "=7*8"]], "row 2, column F"),
        ([[*HEAD[:3], "Mean"], ["S1", "13/01/2025", 40, "=(30+31)/2"]], "row 2, column D"),
    ],
)
def test_a_formula_with_no_saved_value_is_not_a_blank(rows, where):
    with pytest.raises(Refusal, match=f"{where}: A formula has no saved value"):
        brief(workbook({"Cubes": rows}))


def test_formulas_that_no_verdict_rests_on_are_let_pass():
    rows = [
        [*HEAD, "Mean", "Mean of 4"],
        ["S1", "13/01/2025", 40, 43, 44, "=AVERAGE(D2:E2)", "=F2"],
        ["S2", "14/01/2025", 40, None, None, "=AVERAGE(D3:E3)"],
        ["Average", None, None, "=AVERAGE(D2:D3)", "=AVERAGE(E2:E3)"],
        [None, None, None, "=MIN(D2:D3)", "=MIN(E2:E3)"],
    ]
    assert judged(workbook({"Cubes": rows})) == [BOTH[0], (14, 40, [])]


def test_days_that_excel_took_for_years_are_queried():
    """Typed as 13/01/25, 14/01/25 and 20/01/25."""
    rows = [[f"S{day}", date(2000 + day, 1, 25), 40, 43, day + 30] for day in (13, 14, 20)]
    with pytest.raises(Refusal, match="2013-01-25 may stand for 2025-01-13"):
        brief(workbook({"Cubes": [HEAD, *rows]}))


@pytest.mark.parametrize(
    ("content", "choices", "flag"),
    [
        ("Sample,Date cast,Grade,A,B\nS1,13/01/2025,C32/40,50,see lab", {"classes": {"C32/40": 40}}, "--grade"),
        ("Sample,Grade,X,Y\nS1,40,50,51", {"headings": ((Field.CUBE_A, "X"), (Field.CUBE_B, "Y"))}, "--map"),
    ],
)
def test_a_flag_that_was_given_is_not_advised(content, choices, flag):
    with pytest.raises(Refusal) as refusal:
        sound(read(content, **choices))
    assert flag not in refusal.value.message

from datetime import date, time

import pytest

from cubes.importing.fields import Field
from cubes.importing.grades import EuropeanClass, read_grade
from qcsite.core.reading.cells import Unreadable
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import brief, read, workbook

HEAD = "Sample,Date cast,Grade,Cube A,Cube B\n"


def said(register, *words):
    return any(all(word in notice for word in words) for notice in register.notices)


@pytest.mark.parametrize(
    ("written", "grade", "mix"),
    [
        ("C45", 45, "C45"),
        (45.0, 45, "C45"),
        ("45.00", 45, "C45"),
        ("Grade 45", 45, "C45"),
        ("45 MPa", 45, "C45"),
        ("Ｃ４５", 45, "C45"),
        ("45d", 45, "45D"),
        ("45/20", 45, "45/20"),
        ("45D/20", 45, "45D/20"),
        ("45/20D", 45, "45/20D"),
        ("45DWP", 45, "45DWP"),
        ("30/40", 30, "30/40"),
        ("C100", 100, "C100"),
        ("60D/20 (PFA)", 60, "60D/20(PFA)"),
    ],
)
def test_grades(written, grade, mix):
    assert read_grade(written)[:2] == (grade, mix)


@pytest.mark.parametrize("written", ["C30/37", "C32/40", "c20/25", "C 40/50", "35/45"])
def test_european_classes_are_queried(written):
    with pytest.raises(EuropeanClass):
        read_grade(written)


@pytest.mark.parametrize("written", ["4.5", "45.5", "450", "high", "C0", "45/33", "2025-01-06"])
def test_not_grades(written):
    with pytest.raises(Unreadable):
        read_grade(written)


def test_a_european_class_is_read_once_answered():
    assert brief(HEAD + "S1,21/1/25,C32/40,50,51", classes={"C32/40": 40}) == [("S1", 21, 40, [50, 51])]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEAD + "S1,21/1/25,C45,540,55", ["row 2", "column D", "540"]),
        (HEAD + "S1,21/1/25,C45,55,<40", ["column E", "<40"]),
        (HEAD + "S1,21/1/25,C45,4o.1,55", ["4o.1"]),
        (HEAD + "S1,21/1/25,C45,40.1 (retest 55),55", ["retest"]),
        (HEAD + "S1,21/1/25,C45,0,55", ["column D", "0"]),
        (HEAD + "S1,21/1/25,C45,55,56\nS2,31/2/25,C45,40,41", ["row 3", "column B", "31/2/25"]),
        (HEAD + "S1,21/1/25,C45,55,56\nS2,31/2/25,C45,,", ["row 3", "31/2/25"]),
        (HEAD + "S1,,C45,55,56", ["casting date"]),
        (HEAD + "S1,21/1/25,C45,55,56\nS2,22/1/25,C30,40,41\nS3,23/1/25,,40,41", ["row 4", "no grade"]),
        (HEAD + "S1,21/1/25,C45,58,2,56,9", ["more cells"]),
        (HEAD + "S7,21/1/25,C45,55,56\nS7,21/1/25,C45,40,41", ["S7", "row 2", "row 3"]),
        (HEAD + "S7,21/1/25,C45,55,56\nS7,22/1/25,C45,40,41", ["S7", "another date"]),
        (HEAD + "S1,21/1/25,C45,5800 psi,5900 psi", ["psi"]),
        (HEAD + "S1,21/1/25,C45,1e99 kN,-550 kN", ["column D", "load"]),
        (HEAD, ["no samples"]),
        ("Sample,Date cast,Grade,Result\nS7,21/1/25,C45,55\nS7,21/1/25,C45,40", ["S7"]),
        ("Sample,Date cast,Grade,Cylinder 1,Cylinder 2\nS1,21/1/25,C45,55,56", ["cylinder"]),
        ("Cylinder test results\nSample,Date cast,Grade,A,B\nS1,21/1/25,C45,55,56", ["cylinder"]),
        ("Sample,Date cast,Grade,Size,A,B\nS1,21/1/25,C45,150x300,55,56", ["cylinder"]),
        ("Sample,Date cast,Grade,Type,A,B\nS1,21/1/25,C45,Cylinder,55,56", ["cylinder"]),
        ("Sample,Date cast,Grade,Cube A (kgf/cm²),Cube B (kgf/cm²)\nS1,21/1/25,C15,180,190", ["kgf/cm²"]),
        ("Sample,Date cast,Grade,A,B\n,,,psi,psi\nS1,21/1/25,C45,5800,5900", ["psi"]),
        ("Unit: kg/cm2\nSample,Date cast,Grade,A,B\nS1,21/1/25,C15,180,190", ["kgf/cm²"]),
        ("Sample,Date cast,Grade,Cube 1,Cube 2,Cube 3\nS1,21/1/25,C45,55,56,40", ["three"]),
        ("Sample,Date cast,Grade,Mean of 3 cubes\nS1,21/1/25,C45,55", ["three"]),
        ("Mark,Date cast,Grade,Strength\n1A,21/1/25,C45,55\n1B,21/1/25,C45,56\n1C,21/1/25,C45,40", ["three"]),
        ("Mark,Date cast,Grade,Strength\n1A,21/1/25,C45,55\n1A,21/1/25,C45,40", ["1A", "twice"]),
        ("Mark,Date cast,Grade,Strength\n1A,21/1/25,C45,55\n1B,22/1/25,C45,40", ["another date"]),
        ("Mark,Date cast,Grade,Age,Tested,Strength\n1A,21/1/25,C45,7,18/2/25,40", ["7 days", "is 28 days"]),
        ("Mark,Date cast,Grade,Tested,Strength\n1A,21/1/25,C45,18/1/25,40", ["before the casting"]),
        ("Sample,Date cast,Grade,Size,A,B\nS1,21/1/25,C45,200,55,56", ["200", "100 mm or 150 mm"]),
        ("Sample,Date cast,Grade,Strength,Corrected strength\nS1,21/1/25,C45,55,56", ["could both be"]),
        ("Sample,Date cast,Grade,Cube A,Twin\nS1,21/1/25,C45,55,40", ["Only one cube"]),
        ("Date cast,Grade,A,B,,Date cast,Grade,A,B\n21/1/25,C45,55,56,,22/1/25,C30,20,21", ["own sheet"]),
        ("Sample,Date cast,Cube A,Cube B\nS1,21/1/25,55,56", ["grade"]),
        ("Grades C40 and C45\nSample,Date cast,Cube A,Cube B\nS1,21/1/25,55,56", ["grade"]),
        ("Sample,Date cast,Grade,Density,Slump\nS1,21/1/25,C45,2380,125", ["strengths"]),
        ("Dear Sir\nPlease find the results attached", ["No table"]),
    ],
)
def test_refusals_name_the_cause_and_the_place(content, words):
    with pytest.raises(Refusal) as refusal:
        read(content).sound()
    assert all(word in refusal.value.message for word in words), refusal.value.message


def test_every_problem_is_listed():
    register = read(workbook({"Jan": [HEAD[:-1].split(","), ["S1", "21/1/25", 45, 540, 55], ["S2", "x", 45, 50, 51]]}))
    assert [problem[1:] for problem in register.problems] == [("Jan", 2, 3, "540"), ("Jan", 3, 1, "x")]


@pytest.mark.parametrize("awaited", ["", "-", "N/A", "Pending", "awaiting result", "TBC", "待測", "due 18/2"])
def test_awaited_results(awaited):
    assert brief(HEAD + f"S1,21/1/25,C45,{awaited},{awaited}") == [("S1", 21, 45, [])]


def test_a_lone_cube_is_no_result_even_with_a_mean_beside_it():
    register = read("Sample,Date cast,Grade,Cube A,Cube B,Mean\nS1,21/1/25,C45,40,lost,40\nS2,22/1/25,C45,,,#DIV/0!")
    assert [(s.pair, s.stated) for s in register.sound().samples] == [([40], None), ([], None)]
    assert said(register, "under the limit", "S1")


def test_a_mean_serves_where_its_cubes_are_missing_and_is_checked_where_they_are_not():
    rows = "Sample,Date cast,Grade,Cube A,Cube B,Mean\nS1,21/1/25,C45,,,41\nS2,22/1/25,C45,40,42,51"
    assert brief(rows) == [("S1", 21, 45, 41), ("S2", 22, 45, [40, 42])]
    assert said(read(rows), "stated mean differs", "row 3")


@pytest.mark.parametrize(("age", "counts"), [(23, False), (24, True), (42, True), (43, False)])
def test_ages_taken_for_compliance_tests(age, counts):
    register = read(f"Sample,Date cast,Grade,Age,A,B\nS1,21/1/25,C45,{age},40,41")
    assert bool(register.samples[0].pair) is counts
    assert said(register, "late cube", "S1") is (age == 43)


def test_day_first_unless_the_dates_or_the_user_say_otherwise():
    either = HEAD + "S1,06/01/25,C45,55,56\n"
    assert read(either).samples[0].cast == date(2025, 1, 6)
    assert said(read(either), "day first")
    assert read(either, date_order="mdy").samples[0].cast == date(2025, 6, 1)
    assert read(either + "S2,06/13/2025,C45,55,56").samples[0].cast == date(2025, 6, 1)
    assert not said(read(either + "S2,13/01/25,C45,55,56"), "day first")
    assert read(HEAD + "S1,13/01/2025,C45,55,56\nS2,01/14/2025,C45,55,56").problems[0].row == 3


def test_year_first_dates_are_told_by_their_spacing():
    rows = HEAD + "S1,25/01/06,45,55,56\nS2,25/01/07,45,50,51\nS3,25/01/09,45,52,53"
    assert [sample.cast for sample in read(rows).samples] == [date(2025, 1, day) for day in (6, 7, 9)]
    assert said(read(rows), "year first")


def test_sampling_times():
    rows = (
        "Sample,Date cast,Time,Time tested,Grade,A,B\nS1,21/1/25,下午2:30,09:00,45,55,56\nS2,21/1/25 09:15,,,45,50,51"
    )
    assert [sample.time for sample in read(rows).samples] == [time(14, 30), time(9, 15)]


def test_a_longer_file_gives_the_same_rows_the_same_numbers():
    rows = "Date cast,Grade,A,B\n21/1/25,45D,55,56\n,,50,51\n"
    assert [s.number for s in read(rows).samples] == ["20250121-45D-1", "20250121-45D-2"]
    assert brief(rows + "22/1/25,45D,57,58")[:2] == brief(rows)


def test_numbers_may_start_again_each_day():
    rows = HEAD + "1,21/1/25,45,55,56\n2,21/1/25,45,50,51\n1,22/1/25,45,40,41\n2,22/1/25,45,52,53"
    assert [sample[:2] for sample in brief(rows)] == [("1", 21), ("2", 21), ("1", 22), ("2", 22)]


def test_repeated_rows_are_pointed_out_and_merged_only_on_request():
    rows = "Date cast,Grade,Location,A,B\n21/1/25,45,Slab,55,56\n21/1/25,45,Beam,55,56\n21/1/25,45,Wall,50,51"
    assert len(read(rows).samples) == 3
    (repeat,) = read(rows).repeats
    assert repeat.rows == [2, 3]
    assert [s.location for s in read(rows, merge=frozenset([repeat.key])).samples] == ["Slab; Beam", "Wall"]


def test_unnumbered_rows_on_a_second_sheet_are_pointed_out():
    rows = [["Date cast", "Grade", "A", "B"], ["21/1/25", 45, 55, 56], ["22/1/25", 45, 50, 51]]
    assert len(read(workbook({"C45": rows, "All": rows}), merge_all=True).samples) == 2


def test_cube_size_from_a_column_then_the_user_then_a_title():
    titled = "150mm cubes\n" + HEAD + "S1,21/1/25,C45,55,56"
    assert read(titled).samples[0].size == 150
    assert read(titled, cube_size=100).samples[0].size == 100
    assert read("Date cast,Grade,Size,A,B\n21/1/25,45,150,55,56", cube_size=100).samples[0].size == 150
    assert said(read(HEAD + "S1,21/1/25,30/40,40,41"), "150 mm", "30/40")


def test_columns_by_heading_by_letter_and_by_choice():
    rows = "Ours,When,Spec,Left,Right,Strength\nS1,21/1/25,45,55,56,99"
    named = [(Field.SAMPLE, "ours"), (Field.GRADE, "Spec"), (Field.CUBE_A, "Left"), (Field.CUBE_B, "E")]
    assert brief(rows, headings=tuple(named)) == [("S1", 21, 45, [55, 56])]
    with pytest.raises(Refusal, match="Middle"):
        read(rows, headings=((Field.CUBE_A, "Middle"),))

    bare = "S1,21/1/25,45,55,56\nS2,22/1/25,45,40,41"
    fields = dict(enumerate([Field.SAMPLE, Field.CAST, Field.GRADE, Field.CUBE_A, Field.CUBE_B]))
    chosen = brief(bare, columns={read(bare).layouts[0].signature: fields})
    assert chosen == [("S1", 21, 45, [55, 56]), ("S2", 22, 45, [40, 41])]


def test_a_hidden_sheet_is_named_and_read_on_request():
    head = HEAD[:-1].split(",")
    file = workbook(
        {"New": [head, ["S1", "21/1/25", 45, 55, 56]], "Old": [head, ["S1", "21/1/25", 45, 40, 41]]}, hidden=["Old"]
    )
    assert said(read(file), "hidden", "Old")
    assert brief(file, sheet="Old") == [("S1", 21, 45, [40, 41])]
    with pytest.raises(Refusal, match="New, Old"):
        read(file, sheet="Other")


def test_a_table_that_is_not_understood_is_never_passed_over_in_silence():
    known = HEAD + "S2,22/1/25,45,55,56"
    assert said(read("Ours,Then,Left,Right\nS1,21/1/25,40,41\n" + known), "above the headings", "row 2")
    odd = [["Sample", "Then", "Later", "Grade", "Result"], ["S1", "21/1/25", "18/2/25", 45, 40]]
    file = workbook({"Jan": odd, "Feb": [line.split(",") for line in known.splitlines()]})
    assert [(problem.sheet, problem.row) for problem in read(file).problems] == [("Jan", 1)]


def test_too_many_rows():
    with pytest.raises(Refusal, match="200,000"):
        read(HEAD + "S1,21/1/25,C45,55,56\n" * 200_001)

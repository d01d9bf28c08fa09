"""Ordinary registers that would be easy to read wrongly."""

from datetime import date

import pytest
from openpyxl.styles import Font

from qcsite.core.refusal import Refusal
from tests.core.reading.books import xls, xlsx
from tests.cubes.importing.registers import brief, read, workbook

HEAD = ["Sample", "Date cast", "Grade", "Cube A", "Cube B"]


def two_cubes(headings, first, second):
    return f"Mark,Date cast,Grade,{headings}\n1A,21/01/2025,45,{first}\n1B,21/01/2025,45,{second}\n"


def notices(content):
    return " ".join(read(content).sound().notices)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Mass (kg),Load (kN)", "8.1,900", "8.05,945"),
        ("Weight (g),Load (kN)", "8100,900", "8050,945"),
        ("Area (mm²),Load (kN)", "22500,900", "22490,945"),
        ("L (mm),W (mm),Load (kN)", "150,150,900", "150,150,945"),
        ("Specimen,Load (kN)", "150mm cube,900", "150mm cube,945"),
        ("Strength (MPa),Load (kN)", "40,900", "42,945"),
    ],
)
def test_a_150_mm_cubes_load_is_not_put_over_a_100_mm_face(headings, first, second):
    (sample,) = read(two_cubes(headings, first, second)).sound().samples
    assert (sample.size, sample.pair) == (150, [40, 42])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (two_cubes("Size,Mass (kg),Load (kN)", "100,8.1,900", "100,8.1,945"), "that of a 150 mm cube"),
        (two_cubes("Specimen,Strength", "Cylinder,40", "Cylinder,42"), "cylinders"),
        (two_cubes("Diameter (mm),Height (mm),Strength", "150,300,40", "150,300,42"), "cylinders"),
        (two_cubes("Strength", "40", "42") + "2A,31/2/25,45,50\n", "“31/2/25” is not a day of the calendar"),
        ("Sample,Date cast,Grade,Strength\nS1,21/1/25,45,50 / 51 / 52\n", "not a number"),
    ],
)
def test_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        brief(content)


@pytest.mark.parametrize(
    "content",
    [
        "Sample,Date cast,Grade,Strength (MPa)\nS1,21/01/2025 (Tue),45,55.5 / 56.5",
        'Sample,Date cast,級數,28-day strength,Average\nS1,21/01/2025,45,"55.5\n56.5",56',
        "Sample,Date cast,Grade,Cube 1,Strength,Cube 2,Strength\nS1,21/01/2025,45,101,55.5,102,56.5",
        workbook({"G45": [["Sample", "Date cast", "A", "B"], ["S1", "21/01/2025", 55.5, 56.5]]}),
    ],
    ids=["one cell", "two lines of a cell", "serial numbers beside strengths", "grade in the sheet's name"],
)
def test_the_pair_is_found(content):
    assert brief(content) == [("S1", 21, 45, [55.5, 56.5])]


def test_a_load_far_too_high_for_the_assumed_size_is_pointed_out():
    assert "over twice the grade" in notices(two_cubes("Load (kN)", "1200", "1250"))


@pytest.mark.parametrize(
    "content",
    [
        two_cubes("No. of days,Strength", "56,60", "56,61"),
        two_cubes("Curing period (days),Strength", "56,60", "56,61"),
        two_cubes("Test type,Strength", "56-day,60", "56-day,61"),
        two_cubes("Strength at 8 weeks", "60", "61"),
        two_cubes("Purpose,Strength", "Trial mix,60", "Trial mix,61"),
        "Cube results at 56 days\n" + two_cubes("Strength", "60", "61"),
        "90-day cube results\n" + two_cubes("Strength", "60", "61"),
    ],
)
def test_late_and_trial_cubes_do_not_count(content):
    (sample,) = read(content).sound().samples
    assert [(cube.strength, cube.compliance) for cube in sample.cubes] == [(60, False), (61, False)]


def test_the_specified_strength_is_not_taken_for_the_result():
    rows = "".join(f"S{n},2{n}/1/25,45,45D,4{n}.5\n" for n in range(4))
    assert brief("Sample,Date cast,Concrete strength,Mix,Test result\n" + rows)[0] == ("S0", 20, 45, 40.5)


def test_24_hours_is_not_24_days():
    (sample,) = read(two_cubes("Age (hours),Strength", "24,20", "24,21")).sound().samples
    assert [(cube.age, cube.compliance) for cube in sample.cubes] == [(1, False)] * 2


def test_dates_that_excel_turned_round_are_queried():
    """Typed as 6/1, 9/1 and 14/1."""
    days = [date(2025, 6, 1), date(2025, 9, 1), "14/1/2025"]
    content = xlsx([HEAD, *([f"S{n}", day, 45, 55 + n, 56] for n, day in enumerate(days))])
    with pytest.raises(Refusal, match="2025-06-01 may stand for 2025-01-06"):
        brief(content)
    assert len(brief(content, date_order="dmy")) == 3


def test_one_date_typed_as_text_is_no_swap():
    days = [date(2025, 1, 6), date(2025, 1, 9), "14/1/2025"]
    content = xlsx([HEAD, *([f"S{n}", day, 45, 55 + n, 56] for n, day in enumerate(days))])
    assert [day for _number, day, *_rest in brief(content)] == [6, 9, 14]


def test_rows_that_someone_meant_to_drop_count_and_are_pointed_out():
    rows = [[*HEAD, "Remarks"], ["S1", "21/1/25", 45, 70, 71], ["S2", "22/1/25", 45, 40, 41, "Cancelled"]]
    content = xlsx(rows, lambda sheet: setattr(sheet["D2"], "font", Font(strike=True)))
    assert len(brief(content)) == 2
    assert "Delete it if it should not. See: sheet “Sheet”, row 2." in notices(content)
    assert "Delete its row if it should not. See: sheet “Sheet”, row 3, column F." in notices(content)


def test_errors_in_an_old_workbook_do_not_pass_unsaid():
    def spoil(sheet):
        for column in (3, 4):
            sheet.row(2).set_cell_error(column, "#REF!")

    content = xls([HEAD, ["S1", "21/1/25", 45, 55, 56], ["S2", "22/1/25", 45]], spoil)
    assert "taken as awaited. See: S2." in notices(content)


@pytest.mark.parametrize(
    "rows",
    [
        "G1,7/1/25,Grout,,,30,31",
        "G1,7/1/25,30,,Cement mortar,30,31",
        "G1,7/1/25,30,水泥砂漿,,30,31",
        "G1,7/1/25,30 grout,,,30,31\nG2,,,,,32,33",
    ],
)
def test_grout_and_mortar_are_left_out_by_row(rows):
    content = f"Sample,Date cast,Grade,Mix,Material,A,B\nS1,6/1/25,45,,,55,56\n{rows}\nS2,,45,,,57,58\n"
    assert brief(content) == [("S1", 6, 45, [55, 56]), ("S2", 7, 45, [57, 58])]
    assert "not concrete. See: row 3" in notices(content)


def test_a_sheet_of_grout_is_left_out_and_a_file_of_it_refused():
    grout = {"Grout": [HEAD, ["G1", "6/1/25", 30, 40, 41]]}
    assert brief(workbook({"Cubes": [HEAD, ["S1", "6/1/25", 45, 55, 56]], **grout})) == [("S1", 6, 45, [55, 56])]
    with pytest.raises(Refusal, match="grout or mortar"):
        brief(workbook(grout))


@pytest.mark.parametrize(
    ("title", "heading", "cell"),
    [("", "Location", "Slab at grout pipe"), ("", "Failure type", "Mortar"), ("Excludes grout cubes", "Pour", "P1")],
)
def test_concrete_that_only_mentions_grout_counts(title, heading, cell):
    content = f"{title}\nSample,Date cast,Grade,{heading},A,B\nS1,6/1/25,45,{cell},35,36\n"
    assert brief(content) == [("S1", 6, 45, [35, 36])]
    assert "mentions grout" in notices(content)


@pytest.mark.parametrize(
    ("heading", "early", "late"),
    [
        ("Due date", "28/01/2025", "18/02/2025"),
        ("Test due", "28/01/2025", "19/02/2025"),
        ("到期日", "28/01/2025", "18/02/2025"),
        ("Due", "7 days", "28 days"),
        ("Due date,Date tested", "28/01/2025,", "28/01/2025,18/02/2025"),
    ],
)
def test_a_due_date_shows_the_age(heading, early, late):
    content = f"Sample,Date cast,Grade,{heading},A,B\nS1,21/01/2025,45,{early},38,39\nS2,21/01/2025,45,{late},55,56\n"
    assert brief(content) == [("S1", 21, 45, []), ("S2", 21, 45, [55, 56])]


@pytest.mark.parametrize("days", [(60125, 70125), (40125, 40225), ("6/1/25", 30225), (250106, 250107), ("060125",) * 2])
def test_dates_with_no_separators_are_not_serials(days):
    with pytest.raises(Refusal, match=f"{days[0]}|{days[1]}"):
        brief(workbook({"Cubes": [HEAD, *([f"S{n}", day, 45, 55, 56 + n] for n, day in enumerate(days))]}))


@pytest.mark.parametrize(("serial", "day"), [(45663, date(2025, 1, 6)), (40125, date(2009, 11, 8))])
def test_serials_are_still_read(serial, day):
    rows = [[f"S{n}", serial + n, 45, 55, 56 + n] for n in range(2)]
    assert read(workbook({"Cubes": [HEAD, *rows]})).sound().samples[0].cast == day

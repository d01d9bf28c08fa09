"""A line over a later table can say that its cubes differ from the first table's."""

from io import BytesIO

import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import read

HEAD = ["Report No.: R25-001", "Date cast: 03/03/2025"]


def certificate(*parts):
    """A part is a line of text, or a sample's number and its two strengths."""
    file, style, story = BytesIO(), getSampleStyleSheet()["Normal"], []
    for part in (*HEAD, *parts):
        if isinstance(part, str):
            story.append(Paragraph(part, style))
        else:
            rows = [
                [f"{part[0]}{letter}", f"{mpa * 10}", f"{mpa}.0"] for letter, mpa in zip("AB", part[1:], strict=True)
            ]
            story += [Table([["Cube mark", "Load (kN)", "Strength (MPa)"], *rows], [110] * 3), Spacer(1, 14)]
    SimpleDocTemplate(file).build(story)
    return file.getvalue()


def counted(content):
    return [
        (sample.grade, [int(mpa) for mpa in sample.pair]) for sample in read(content).sound().samples if sample.pair
    ]


def test_a_subtitle_gives_its_table_another_grade():
    content = certificate("Age: 28 days", "Grade: C45", (101, 55, 56), "Grade 60 concrete", (102, 55, 54))
    assert counted(content) == [(45, [55, 56]), (60, [55, 54])]


@pytest.mark.parametrize("other", ["7-day results", "56-day results"])
def test_or_another_age(other):
    assert counted(certificate("Grade: C45", other, (101, 65, 66), "28-day results", (102, 40, 41))) == [(45, [40, 41])]


@pytest.mark.parametrize(
    ("first", "second", "asked"),
    [
        ("Location: Slab", "Sample 2: Columns, C60", "“C45” is given for earlier cubes"),
        ("Curing: Site cured", "Date cast: 04/03/2025", "“Site cured” is given for earlier cubes"),
        ("Location: Slab", "B. Site cured cubes", "Say whether these cubes count"),
    ],
)
def test_a_line_that_may_mean_that_is_asked_about(first, second, asked):
    with pytest.raises(Refusal, match=asked):
        counted(certificate("Age: 28 days", "Grade: C45", first, (101, 55, 56), second, (102, 55, 54)))


def test_storage_beside_the_structure_is_not_standard_curing():
    assert counted(certificate("Age: 28 days", "Grade: C45", "Storage of specimens: On site", (101, 65, 66))) == []


def register(mix="45D", remark=""):
    return f"Sample,Date cast,Grade,Mix,Cube A,Cube B,Remarks\nS1,2025-01-06,C45,{mix},55,54,{remark}\n"


@pytest.mark.parametrize("remark", ["cured under the same conditions as the slab", "for stripping formwork"])
def test_a_remark_on_how_or_why_cubes_were_kept_is_asked_about(remark):
    with pytest.raises(Refusal, match="Say whether these cubes count"):
        counted(register(remark=remark))


def test_some_remarks_speak_for_themselves():
    assert counted(register(remark="T.M.C.")) == []
    assert counted(register(remark="cured in water")) == [(45, [55, 54])]


def test_only_a_mix_that_plainly_names_a_higher_grade_is_refused():
    for mix in ("C60/20D", "60D/20"):
        with pytest.raises(Refusal, match="says grade 60, but its row is of grade 45"):
            counted(register(mix))
    assert counted(register("M60-2")) == counted(register("C45/55")) == [(45, [55, 54])]

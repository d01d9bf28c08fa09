"""Layouts that the printer does not make, each with the same two samples; and what must not be read."""

import io
from datetime import date

import pytest
from pypdf import PdfWriter

from cubes.importing.fields import Choices, Field
from cubes.importing.reader import read_register
from qcsite.core.refusal import Refusal
from tests.cubes.importing.certificates.printer import typed

HEAD = """
    Made-up Testing Laboratory Ltd
    Report No.: R/101
    Date cast: 14/07/2025          Date tested: 11/08/2025          Grade: 45D

"""
TABLE = """
    Cube mark     Size (mm)     Load (kN)     Strength (MPa)     Remarks

    S11A          100           551.0         55.1
    S11B          100           562.0         56.2
    S12A          100           573.0         57.3
    S12B          100           584.0         58.4
"""
LAYOUTS = {
    "plain": [HEAD + TABLE],
    "group headings, and a mean between two rows": [
        HEAD
        + """
    Sample     Cube           Dimensions (mm)          Load       Compressive strength (MPa)
    No.        mark        L        W        H         (kN)       Individual        Mean

               S11A        100.0    100.0    100.1     551.0      55.1
    ~S11                                                                            55.7
    ~          S11B        100.0    100.0    100.2     562.0      56.2

               S12A        100.0    100.0    100.1     573.0      57.3
    ~S12                                                                            57.9
    ~          S12B        100.0    100.0    100.2     584.0      58.4
    """
    ],
    "a row for each pair": [
        """
    Certificate No. R/101

    Sample No.    Date cast     Grade     Age (days)     Cube A (MPa)     Cube B (MPa)     Mean (MPa)

    S11           14/07/2025    45D       28             55.1             56.2             55.7
    S12           14/07/2025    45D       28             57.3             58.4             57.9
    """
    ],
    "details under the table": [TABLE + HEAD],
    "details in boxes": [
        """
    Report No.          Date cast          Date tested          Concrete grade
    R/101               14/07/2025         11/08/2025           45D


    """
        + TABLE
    ],
    "a cover, then the results": [
        HEAD + "    Page 1 of 2",
        "    Report No.: R/101                Page 2 of 2\n\n" + TABLE,
    ],
    "a form for each cube": [
        HEAD
        + f"""
    Cube mark          : {mark}                  Mass (kg)            : 2.400
    Maximum load       : {load} kN
    Compressive strength : {load / 10} MPa
    """
        for mark, load in (("S11A", 551.0), ("S11B", 562.0), ("S12A", 573.0), ("S12B", 584.0))
    ],
    "across, with a column of units and shared values": [
        """
    Report No.: R/101

    Cube mark                         S11A        S11B        S12A        S12B
    Date cast                         14/07/2025
    Grade                             45D
    Age at test            days       28          28          28          28
    Maximum load           kN         551.0       562.0       573.0       584.0
    Compressive strength   MPa        55.1        56.2        57.3        58.4
    Mean strength          MPa              55.7                    57.9
    """
    ],
    "across, in two blocks": [
        HEAD
        + """
    Cube mark              S11A        S11B
    Load (kN)              551.0       562.0
    Strength (MPa)         55.1        56.2

    Cube mark              S12A        S12B
    Load (kN)              573.0       584.0
    Strength (MPa)         57.3        58.4
    """
    ],
    "ruled on a typewriter": [
        HEAD
        + """
    +-----------+-----+-------+----------+
    | CUBE MARK | AGE | LOAD  | STRENGTH |
    |           | DAYS| kN    | MPa      |
    +-----------+-----+-------+----------+
    | S11A      |  28 | 551.0 |     55.1 |
    | S11B      |  28 | 562.0 |     56.2 |
    | S12A      |  28 | 573.0 |     57.3 |
    | S12B      |  28 | 584.0 |     58.4 |
    """
    ],
    "details that look like headings": [
        HEAD
        + """
    Sampling location      Chute          No. of cubes        4
    Slump flow             150 mm         Specified age       28 days

    """
        + TABLE.replace("Size (mm)", "Tank no. ")
    ],
    "both languages": [
        """
    Report No. 报告编号: R/101
    Date cast 浇筑日期: 2025年7月14日               Grade 强度等级: C45

    Cube mark        Age (days)       Load (kN)        Strength (MPa)
    试件编号             龄期               破坏荷载             抗压强度

    S11A             28               551.0            55.1
    S11B             28               562.0            56.2
    S12A             28               573.0            57.3
    S12B             28               584.0            58.4
    """
    ],
    "numbered rows, and details with figures at the foot": [
        HEAD
        + """
    No.    Lab No.     Client mark     Load (kN)     Strength (MPa)
    1      90001       S11A            551.0         55.1
    2      90002       S11B            562.0         56.2
    3      90003       S12A            573.0         57.3
    4      90004       S12B            584.0         58.4

    Curing tank temperature:    26.5 to 27.5 C       Rate of loading:   0.6 MPa/s
    Testing machine no.         12
    Test method: CS1:2010, clauses 12.4.2 and 16.5
    Tel. 2345 6789      Fax 2345 6780
    """
    ],
    "a title close above, and a mark that wraps": [
        HEAD
        + """
    Compressive Strength Test Results
    Cube        Load (kN)     Strength (MPa)
    mark
    S11         551.0         55.1
    A
    S11         562.0         56.2
    B
    S12         573.0         57.3
    A
    S12         584.0         58.4
    B
    """
    ],
}


def read(*pages, font="Helvetica", **choices):
    return read_register(typed(*pages, font=font), Choices(**choices))


def pairs(register):
    return {s.number: (s.cast, s.grade, [float(strength) for strength in s.pair]) for s in register.sound().samples}


JULY = date(2025, 7, 14)
BOTH = {"S11": (JULY, 45, [55.1, 56.2]), "S12": (JULY, 45, [57.3, 58.4])}


@pytest.mark.parametrize(
    ("name", "font"),
    [*((name, "Courier") for name in LAYOUTS), *((name, "Helvetica") for name in LAYOUTS if "typewriter" not in name)],
)
def test_layout(name, font):
    register = read(*LAYOUTS[name], font=font)
    assert pairs(register) == BOTH
    assert {cube.report for sample in register.samples for cube in sample.cubes} == {"R/101"}


SECTION = """
    Cube mark     Age (days)    Load (kN)     Strength (MPa)
    {0}A          28            551.0         55.1
    {0}B          28            562.0         56.2

"""


@pytest.mark.parametrize("below", [False, True])
def test_each_table_on_a_page_has_its_own_details(below):
    parts = [
        [f"    Date cast: {n}/07/2025        Grade: C{grade}\n\n", SECTION.format(f"S{n}")]
        for n, grade in ((14, 45), (15, 30))
    ]
    page = "    Report No.: R/101\n\n" + "".join("".join(part[::-1] if below else part) for part in parts)
    assert pairs(read(page)) == {"S14": (JULY, 45, [55.1, 56.2]), "S15": (date(2025, 7, 15), 30, [55.1, 56.2])}


def test_one_report_lends_no_detail_to_the_next():
    with pytest.raises(Refusal, match=r"page 2.*casting date"):
        pairs(read(HEAD + TABLE, "    Report No.: R/102      Grade: 45D\n\n" + SECTION.format("S13")))


def test_a_cube_with_no_figures_is_not_dropped_or_joined_to_its_neighbour():
    register = read(HEAD + TABLE.replace("562.0         56.2", "                                 Damaged"))
    assert [(cube.mark, cube.lost) for cube in register.sound().samples[0].cubes] == [("S11A", False), ("S11B", True)]


@pytest.mark.parametrize(
    ("pages", "words"),
    [
        ([HEAD + TABLE + "\n    Retest of cube S13A gave 31.5 MPa on the same day."], "31.5 MPa"),
        ([HEAD + TABLE, "    Report No.: R/102\n\n    S13A was 31.5      S13B was 32.5"], "page 2"),
        ([HEAD + TABLE, "    Report No.: R/102\n\n    Results to follow"], "R/102"),
        ([HEAD + TABLE.replace("56.2", "5b.2")], "page 1, row 2"),
        ([HEAD + TABLE.replace("S11B", "    ")], "no cube mark"),
        (["    Compressive Strength of Concrete Cylinders" + HEAD + TABLE], "cylinders"),
        ([HEAD + "    Specimen type: Cylinder\n\n" + TABLE], "cylinders"),
        ([HEAD + TABLE.replace("100      ", "150 x 300")], "cylinders"),
        ([HEAD + TABLE + " " * 46 + "31.5"], "31.5"),
        ([HEAD + TABLE.replace("Strength (MPa)     Remarks", "")], "No heading was found"),
        (["    Test Report on Concrete Cylinders        Page 1 of 1" + HEAD + TABLE], "cylinders"),
        (["    DRAFT" + HEAD + TABLE], "DRAFT"),
        ([HEAD + "    Age (days): 7\n\n" + TABLE], "7 days"),
        (["    Dear Sirs, our invoice is enclosed."], "No table of cube results"),
    ],
)
def test_what_is_not_understood_is_refused_by_name(pages, words):
    with pytest.raises(Refusal, match=words):
        pairs(read(*pages))


@pytest.mark.parametrize(
    "words", ["Curing method: Temperature matched", "Temperature-matched cured cubes", "Remarks: Site cured"]
)
def test_cubes_that_a_report_says_were_cured_otherwise_never_count(words):
    assert [sample.pair for sample in read(f"{HEAD}    {words}\n\n{TABLE}").sound().samples] == [[], []]


def test_what_a_person_sets_aside_is_still_told():
    pages = HEAD + TABLE, "    Cylinders" + HEAD.replace("101", "102") + SECTION.format("S13")
    with pytest.raises(Refusal, match=r"--set-aside 2\."):
        pairs(read(*pages))
    register = read(*pages, set_aside=frozenset("2"))
    assert pairs(register) == BOTH
    assert "Pages were left out on purpose. See: page 2." in register.notices


def test_headings_that_are_not_known_can_be_explained():
    page = HEAD + TABLE.replace("Load (kN)", "Charge   ").replace("Strength (MPa)", "Valeur        ")
    assert pairs(read(page, headings=((Field.STRENGTH, "Valeur"),))) == BOTH


def test_a_footnote_is_kept_with_its_row():
    page = HEAD + TABLE.replace("56.2", "56.2               Note 1") + "\n    Note 1: tensile cracks were seen."
    assert read(page).samples[0].cubes[1].remarks == "Note 1: tensile cracks were seen."


@pytest.mark.parametrize(
    ("words", "amended"),
    [
        ("This report supersedes our report no. R/100.", True),
        ("AMENDED", True),
        ("This report supersedes any earlier copy. Tel 2345 6789", False),
        ("It shall not be amended or reproduced.", False),
    ],
)
def test_an_amended_report_says_so(words, amended):
    assert read(f"{HEAD}{TABLE}\n    {words}").pages[0].rows[0].report.amended == amended


def rewritten(change):
    writer, content = PdfWriter(clone_from=io.BytesIO(typed(HEAD + TABLE))), io.BytesIO()
    change(writer)
    writer.write(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda pdf: pdf.encrypt("slump", algorithm="AES-256"), "locked with a password"),
        (lambda pdf: [pdf.add_blank_page(595, 842) for _page in range(500)], "501 pages, and 500"),
        (lambda pdf: pdf.add_blank_page(14_400, 14_400), "Page 2 .* too large to draw"),
    ],
)
def test_limits(change, words):
    with pytest.raises(Refusal, match=words):
        read_register(rewritten(change))


def test_a_pdf_that_only_forbids_changes_is_read():
    assert pairs(read_register(rewritten(lambda pdf: pdf.encrypt("", "owner", algorithm="AES-128")))) == BOTH

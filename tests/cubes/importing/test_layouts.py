"""The same two samples, laid out as different sites and laboratories would."""

from datetime import datetime

import pytest

from tests.cubes.importing.registers import brief, read, workbook

BOTH = [("S1", 21, 45, [58.2, 56.9]), ("S2", 22, 45, [42.1, 42.9])]
RESULTS = [("S1", 21, 45, 57.55), ("S2", 22, 45, 42.5)]


def under(headings):
    return f"{headings}\nS1,21/01/2025,C45,58.2,56.9\nS2,22/01/2025,C45,42.1,42.9\n"


@pytest.mark.parametrize(
    "headings",
    [
        "Sample,Date cast,Grade,Cube A,Cube B",
        "sample_id,cast_date,grade,cube_a,cube_b",
        "SampleNo,CastingDate,ConcreteGrade,Strength1,Strength2",
        "Sample Ref.,Date of Concreting,Specified Strength (MPa),1st cube,2nd cube",
        "Cube No.,Pour date,Class,28-day strength (1),28-day strength (2)",
        "No.,Date,Design strength,A,B",
        "Set,Date made,fcu,Result 1,Result 2",
        "Cube Mark,Date Sampled,Grade of concrete,fcu1 (N/mm²),fcu2 (N/mm²)",
        "Sample,Cast on,Grade,Specimen I,Specimen II",
        "Sample,Casting date (dd/mm/yyyy),Grade (MPa),28d A,28d B",
        "Sample,Date cast,Grade,Cube No. 1,Cube No. 2",
        "Sample,Date cast,Grade,Test 1,Test 2",
        "Sample,Date cast,Grade,Strength (MPa),Strength (MPa)",
        "Sample,Date cast,Grade,Compressive strength (MPa),",
        "樣本編號,落石屎日期,混凝土等級,試磚一,試磚二",
        "试件编号,浇筑日期,强度等级,抗压强度1,抗压强度2",
        "編號,取樣日期,設計強度,28天強度A,28天強度B",
        "Sample No. 樣本編號,Date Cast 澆築日期,Grade 等級,Cube 1 試件1,Cube 2 試件2",
        "Sample,Date cast,Grade,Cube A,Cube B\n樣本,澆築日期,等級,試件A,試件B",
        "Sample,Date cast,Grade,Cube A,Cube B\n,,,(MPa),(MPa)",
        "Sample,Date,Grade,Compressive strength (MPa),\nNo.,cast,,1,2",
        ",,,28-day strength,\nSample,Date cast,Grade,A,B",
        "Sample,Date of,Concrete,Cube,Cube\nnumber,casting,grade,A,B\n,,,N/mm2,N/mm2",
        "Sample,Date cast,Grade,Cube A,Cube B\n1,2,3,4,5",
        "CUBE TEST REGISTER\nJob:,Tower 1,,Date:,30/3/25\nContract no.,C12\nSample,Date cast,Grade,Cube A,Cube B",
        "Location,Kowloon,Supplier,Ready-mix\nSample,Date cast,Grade,Cube A,Cube B",
    ],
)
def test_headings(headings):
    assert brief(under(headings)) == BOTH


LAYOUTS = {
    "other figures beside the cubes": """
        Sample,Date cast,Grade,Slump (mm),Volume (m3),Mass A (kg),Mass B (kg),Density A,Density B,Cube A,Cube B,Mean,\
Difference %,Mean of 4,Required mean,Individual limit,SD of 40,Running average,Result
        S1,21/01/2025,C45,125,24,2.38,2.37,2380,2370,58.2,56.9,57.55,2.3,,52,43,,57.55,Pass
        S2,22/01/2025,C45,130,18,2.36,2.35,2360,2350,42.1,42.9,42.5,1.9,50.0,52,43,4.1,50.0,Fail
    """,
    "7 and 28 days side by side": """
        Sample,Date cast,Grade,7 days,,,28 days,,,Remarks
        ,,,A,B,Mean,A,B,Mean,
        S1,21/01/2025,C45,39,40,39.5,58.2,56.9,57.55,
        S2,22/01/2025,C45,30,31,30.5,42.1,42.9,42.5,low
    """,
    "groups over the lower row": """
        ,,,Density (kg/m3),,7-day strength,28-day strength,,
        Sample,Date cast,Grade,1,2,MPa,1,2,Location
        S1,21/01/2025,C45,2380,2370,39,58.2,56.9,3/F
        S2,22/01/2025,C45,2360,2350,30,42.1,42.9,4/F
    """,
    "each test with its own date": """
        Sample,Date cast,Grade,Date tested,Age,Cube 1,Cube 2,Date tested,Age,Cube 1,Cube 2
        S1,21/01/2025,C45,28/01/2025,7,39,40,18/02/2025,28,58.2,56.9
        S2,22/01/2025,C45,29/01/2025,7,30,31,19/02/2025,28,42.1,42.9
    """,
    "one test date for two ages": """
        Sample,Date cast,Grade,Date tested,7-day,28-day A,28-day B,56-day
        S1,21/01/2025,C45,28/01/2025,39,58.2,56.9,66
        S2,22/01/2025,C45,19/02/2025,30,42.1,42.9,
    """,
    "a row for each age": """
        Sample,Date cast,Grade,Age,Cube A,Cube B,Average
        S1,21/01/2025,C45,7,39,40,39.5
        S1,21/01/2025,C45,28,58.2,56.9,57.5
        S2,22/01/2025,C45,7,30,31,30.5
        S2,22/01/2025,C45,28,42.1,42.9,42.5
    """,
    "marks beside strengths": """
        Date cast,Grade,Cube A,Strength A,Cube B,Strength B
        21/01/2025,C45,S1A,58.2,S1B,56.9
        22/01/2025,C45,S2A,42.1,S2B,42.9
    """,
    "both marks in one cell": """
        Cube marks,Date cast,Grade,Cube 1,Cube 2
        "S1A, S1B",21/01/2025,C45,58.2,56.9
        S2A/B,22/01/2025,C45,42.1,42.9
    """,
    "loads": """
        Sample,Date cast,Grade,Max. load A (kN),Max. load B (kN)
        S1,21/01/2025,C45,582,568.5
        S2,22/01/2025,C45,421,429
    """,
    "loads of 150 mm cubes": """
        Sample,Date cast,Grade,Size,Cube A,Cube B
        S1,21/01/2025,C45,150x150x150,"1,310 kN",1280 kN
        S2,22/01/2025,C45,150 mm,947 kN,965 kN
    """,
    "the same cubes in two units": """
        Sample,Date cast,Grade,Cube A (MPa),Cube B (MPa),Cube A (psi),Cube B (psi)
        S1,21/01/2025,C45,58.2,56.9,8441,8253
        S2,22/01/2025,C45,42.1,42.9,6106,6222
    """,
    "a laboratory's listing": """
        Item,Lab. No.,Cube Mark,Date Cast,Date Received,Date Tested,Age at test (days),Grade,Length (mm),Width (mm),\
Mass in air (kg),Density (kg/m3),Load at failure (kN),Compressive strength (MPa),Type of fracture
        1,L901,S1A,21-Jan-25,22-Jan-25,18-Feb-25,28,45D/20,100.1,99.9,2.38,2380,582,58.2,Normal
        2,L902,S1B,21-Jan-25,22-Jan-25,18-Feb-25,28,45D/20,100.0,100.2,2.37,2370,569,56.9,Normal
        3,L903,S1C,21-Jan-25,22-Jan-25,28-Jan-25,7,45D/20,100.0,100.2,2.37,2370,390,39.0,Normal
        4,L904,S2A,22-Jan-25,23-Jan-25,19-Feb-25,28,45D/20,100.1,99.9,2.38,2380,421,42.1,Normal
        5,L905,S2B,22-Jan-25,23-Jan-25,19-Feb-25,28,45D/20,100.0,100.2,2.37,2370,429,42.9,Normal
    """,
    "cubes by sample number, in no order": """
        Sample,Date cast,Grade,Date tested,Strength
        S1,21/01/2025,C45,18/02/2025,58.2
        S2,22/01/2025,C45,19/02/2025,42.1
        S1,21/01/2025,C45,28/01/2025,39
        S2,22/01/2025,C45,19/02/2025,42.9
        S1,21/01/2025,C45,18/02/2025,56.9
    """,
    "details on the first row only": """
        Sample,Date cast,Grade,Location,Cube,Strength,Mean
        S1,21/01/2025,C45,3/F,A,58.2,57.55
        ,,,,B,56.9,
        S2,22/01/2025,C45,4/F,A,42.1,42.5
        ,,,,B,42.9,
    """,
    "an average under each pair": """
        Sample,Date cast,Grade,Strength
        S1,21/01/2025,C45,58.2
        ,,,56.9
        ,,Average,57.55
        S2,22/01/2025,C45,42.1
        ,,,42.9
        ,,Average,42.5
    """,
    "marks under the heading Sample": """
        Sample,Date cast,Grade,Result (MPa)
        S1-A,21/01/2025,C45,58.2
        S1-B,21/01/2025,C45,56.9
        S2-A,22/01/2025,C45,42.1
        S2-B,22/01/2025,C45,42.9
    """,
    "marks that end in digits": """
        No.,Specimen ID,Date cast,Grade,Strength
        1,S1/1,21/01/2025,C45,58.2
        2,S1/2,21/01/2025,C45,56.9
        3,S2/1,22/01/2025,C45,42.1
        4,S2/2,22/01/2025,C45,42.9
    """,
    "both cubes with one mark": """
        Cube mark,Date cast,Grade,Strength
        S1,21/01/2025,C45,58.2
        S1,21/01/2025,C45,56.9
        S2,22/01/2025,C45,42.1
        S2,22/01/2025,C45,42.9
    """,
    "a row for each cube, a column for each age": """
        Cube mark,Date cast,Grade,7-day strength,28-day strength
        S1A,21/01/2025,C45,39,
        S1B,21/01/2025,C45,,58.2
        S1C,21/01/2025,C45,,56.9
        S2A,22/01/2025,C45,30,
        S2B,22/01/2025,C45,,42.1
        S2C,22/01/2025,C45,,42.9
    """,
    "site-cured cubes among them": """
        Mark,Date cast,Grade,Purpose,Age,Strength
        S1A,21/01/2025,C45,Compliance,28,58.2
        S1B,21/01/2025,C45,Compliance,28,56.9
        S1C,21/01/2025,C45,Site cured,28,50
        S2A,22/01/2025,C45,Compliance,45,42.1
        S2B,22/01/2025,C45,Compliance,45,42.9
    """,
    "pages, notes and a summary": """
        Sample,Date cast,Grade,Cube A,Cube B
        S1,21/01/2025,C45,58.2,56.9
        Page 1 of 2
        Cube register (continued)
        Sample,Date cast,Grade,Cube A,Cube B
        Note: no concreting on Sunday
        S2,22/01/2025,C45,42.1*,42.9 (fail)
        S3,,,,
        ,,Mean,50.15,49.9
        ,,Standard deviation,11.4,9.9
        Total,2
        Summary
        C45,2,,50.0,10.6
        Checked by,30/03/2025,,Signature,
    """,
    "a second table in another order": """
        Sample,Date cast,Grade,Cube A,Cube B,Slump
        S1,21/01/2025,C45,58.2,56.9,125

        Date cast,Sample,Slump,Grade,Cube A,Cube B
        22/01/2025,S2,130,C45,42.1,42.9
    """,
    "a laboratory's summary": """
        Summary of concrete cube test results (100mm cubes)
        Client:,A contractor,,,Contract No.:,2024/15
        Test Report No.,Client's Sample No.,Date of Sampling,Concrete Grade,Designed Slump,Cube Identification,\
Date of Test,Max. Load,Compressive Strength,Test Result,Mean of 4 Consecutive Results
        ,,,,(mm),,,(kN),(MPa),(MPa),(MPa)
        R1,S1,21/01/2025,45D/20,125,001A,18/02/2025,582,58.2,57.5,
        ,,,,,001B,18/02/2025,569,56.9,,
        R1,S2,22/01/2025,45D/20,125,002A,19/02/2025,421,42.1,42.5,50.0
        ,,,,,002B,19/02/2025,429,42.9,,
    """,
    "in Simplified Chinese": """
        混凝土试块抗压强度汇总表
        序号,试块编号,工程部位,设计强度等级,制作日期,龄期(天),养护条件,破坏荷载(kN),,抗压强度(MPa),,代表值,达到设计强度(%)
        ,,,,,,,1,2,1,2,,
        1,S1,三层梁板,C45,2025.1.21,28,标准养护,582,569,58.2,56.9,57.6,128
        2,S2,三层梁板,C45,2025.1.22,28,标准养护,421,429,42.1,42.9,42.5,94
    """,
    "each cube's mass, load and strength": """
        Sample,Date cast,Grade,Cube 1,,,Cube 2,,,Criteria,
        ,,,Mass (g),Load (kN),Strength (MPa),Mass (g),Load (kN),Strength (MPa),Individual >= 43,Avg. of 4 >= 52
        S1,21/1/25,45,2380,582,58.2,2370,569,56.9,57.55,
        S2,22/1/25,45,2380,421,,2370,429,,42.5,50
    """,
    "the grade in a title": """
        Cube results for Grade 45 concrete
        Sample,Date cast,Cube A,Cube B
        S1,21/01/2025,58.2,56.9
        S2,22/01/2025,42.1,42.9
    """,
    "the grade in the mix's name": """
        Sample,Date cast,Mix,Cube A,Cube B
        S1,21/01/2025,45D/20,58.2,56.9
        S2,22/01/2025,45D/20,42.1,42.9
    """,
    "ditto marks": """
        Sample,Date cast,Grade,Cube A,Cube B
        S1,21/01/2025,C45,58.2,56.9
        S2,22/01/2025,〃,42.1,42.9
    """,
    "a certificate for each day": """
        Date cast:,21/01/2025,Grade:,45D
        Cube mark,Age,Load (kN),Strength (MPa)
        S1A,28,582,58.2
        S1B,28,569,56.9

        Date cast:,22/01/2025,Grade:,45D
        Cube mark,Age,Load (kN),Strength (MPa)
        S2A,28,421,42.1
        S2B,28,429,42.9
    """,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert brief(LAYOUTS[layout]) == BOTH


@pytest.mark.parametrize(
    "heading", ["Result", "Mean strength (MPa)", "Average of 2 cubes", "28-day strength", "Strength", "平均強度"]
)
def test_only_the_mean(heading):
    rows = f"Sample,Date cast,Grade,7-day strength,{heading}\nS1,21/1/25,45,39,57.55\nS2,22/1/25,45,30,42.5"
    assert brief(rows) == RESULTS


@pytest.mark.parametrize("headings", ["Test result,Average", "Cube strength,Mean strength", "Mean,Mean"])
def test_a_mean_of_several_results_is_not_taken_for_the_result(headings):
    assert brief(f"Sample,Date cast,Grade,{headings}\nS1,21/1/25,45,57.55,\nS2,22/1/25,45,42.5,50.0") == RESULTS


def test_a_running_mean_does_not_stand_in_for_awaited_cubes():
    rows = "Sample,Date cast,Grade,A,B,Average\nS1,21/1/25,45,58,57,\nS2,22/1/25,45,42,43,50\nS3,23/1/25,45,,,50"
    assert brief(rows)[2] == ("S3", 23, 45, [])


def test_numbers_may_start_again_with_each_pour():
    rows = "Pour no.,Date cast,Grade,Sample,A,B\nP1,21/1/25,45,1,58,57\n,,,2,42,43\nP2,21/1/25,45,1,50,51"
    assert brief(rows) == [("1", 21, 45, [58, 57]), ("2", 21, 45, [42, 43]), ("1 (P2)", 21, 45, [50, 51])]


def test_a_sample_under_an_empty_average_is_still_read():
    rows = "Sample,Date cast,Grade,A,B,Status\nS1,21/1/25,45,58,57\n,,Average\nS2,,,42,43\n,,,30,31,Checked"
    assert [pair for *_details, pair in brief(rows)] == [[58, 57], [42, 43], [30, 31]]


def test_cube_numbers_that_never_pair_are_samples():
    assert brief("Cube no.,Date cast,Grade,Strength\nS1,21/1/25,45,57.55\nS2,22/1/25,45,42.5") == RESULTS


def test_serial_marks_are_paired_in_order_and_it_says_so():
    rows = (
        "Cube no.,Date cast,Grade,Strength\n101,21/1/25,45,58\n102,21/1/25,45,56\n103,21/1/25,45,42\n104,21/1/25,45,43"
    )
    assert brief(rows) == [("20250121-C45-1", 21, 45, [58, 56]), ("20250121-C45-2", 21, 45, [42, 43])]
    assert any("paired in the order" in notice for notice in read(rows).notices)


def test_merged_cells_and_a_sheet_for_each_grade():
    def sheet(*strengths):
        return [
            ["Concrete cube register"],
            ["Sample", "Date cast", "Strength (MPa)", None],
            [None, None, "Cube", "Result"],
            [1, datetime(2025, 1, 21), *strengths[:1], sum(strengths) / 2],
            [None, None, *strengths[1:]],
        ]

    sheets = {"45D": sheet(58.2, 56.9), "Grade 30": sheet(40, 41), "Notes": [["Kept by the site laboratory"]]}
    file = workbook(sheets, merged=("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5", "B4:B5", "D4:D5"))
    assert brief(file) == [("1", 21, 45, [58.2, 56.9]), ("1", 21, 30, [40, 41])]
    assert brief(file, sheet="grade 30") == [("1", 21, 30, [40, 41])]
    assert any("left out" in notice and "Notes" in notice for notice in read(file).notices)


def test_sections_change_the_grade_but_notes_do_not():
    rows = """
        Sample,Date cast,Cube A,Cube B
        Grade 45
        S1,21/01/2025,58.2,56.9
        The C30 blinding is in another register
        S2,22/01/2025,42.1,42.9
        Grade 30
        S3,22/01/2025,40,41
    """
    assert brief(rows) == [*BOTH, ("S3", 22, 30, [40, 41])]


def test_sheets_for_each_age_and_a_sheet_of_everything():
    head = ["Sample", "Date cast", "Grade", "Cube A", "Cube B"]
    late = [head, ["S1", "21/1/25", 45, 58.2, 56.9], ["S2", "22/1/25", 45, 42.1, 42.9]]
    file = workbook({"7 days": [head, ["S1", "21/1/25", 45, 39, 40]], "28 days": late, "All": late})
    assert brief(file) == BOTH
    assert [cube.age for cube in read(file).samples[0].cubes if not cube.compliance] == [7, 7]

"""Only standard-cured compliance cubes count, and words that are not understood are asked about."""

import pytest

from cubes.importing.options import sound
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import brief, read, workbook

HEAD = "Sample,Date cast,Grade,Cube 1,Cube 2"
COUNTED = [("S1", 13, 40, [45, 46])]


def register(heading, usual, odd, number="S1T"):
    return f"{HEAD},{heading}\nS1,13/01/2025,C40,45,46,{usual}\n{number},13/01/2025,C40,58,59,{odd}\n"


def counted(content, **choices):
    return [sample for sample in brief(content, **choices) if sample[3]]


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Curing", "Standard", "TMC"),
        ("Curing method", "Water tank 27°C", "Temperature-matched"),
        ("Method of curing", "", "Steam"),
        ("Cure", "Lab", "On site"),
        ("Curing location", "Laboratory", "Site"),
        ("Curing regime", "CS1", "Accelerated"),
        ("Curing", "Std", "Non-standard"),
        ("Cured in", "Water", "Air"),
        ("養護方式", "標準養護", "同條件養護"),
        ("养护条件", "标养", "蒸汽养护"),
        ("TMC?", "N", "Y"),
        ("Site cured", "", "Yes"),
        ("Standard curing", "Y", "N"),
        ("Cube type", "Normal", "TMC"),
        ("Type", "Works", "Steam cured"),
        ("Regime", "Tank", "Match"),
        ("Remarks", "Slab", "Temperature matched curing"),
        ("Remarks", "", "TMC cubes"),
        ("Storage", "", "Cured on site"),
    ],
)
def test_other_curing_never_counts(heading, usual, odd):
    found = read(register(heading, usual, odd)).sound()
    (sample,) = found.samples
    assert [(cube.strength, cube.compliance) for cube in sample.cubes] == [(45, 1), (46, 1), (58, 0), (59, 0)]
    assert any("standard method never count" in notice for notice in found.notices)


@pytest.mark.parametrize(
    "content",
    [
        register("Location", "Slab", "Slab", number="S1-TMC"),
        f"{HEAD},TMC strength 1,TMC strength 2\nS1,13/01/2025,C40,45,46,58,59",
        f"{HEAD}\nS1,13/01/2025,C40,45,46\n\nTemperature-matched cube results\n{HEAD}\nT1,13/01/2025,C40,58,59",
        f"Curing: steam\n{HEAD}\nT1,13/01/2025,C40,58,59\nCuring: water\n{HEAD}\nS1,13/01/2025,C40,45,46",
        workbook(
            {
                "Cubes": [HEAD.split(","), ["S1", "13/01/2025", 40, 45, 46]],
                "Site cured": [HEAD.split(","), ["T1", "13/01/2025", 40, 58, 59]],
            }
        ),
    ],
    ids=["number", "heading", "title", "preamble", "sheet"],
)
def test_other_curing_named_outside_a_column(content):
    assert counted(content) == COUNTED


@pytest.mark.parametrize(
    ("content", "written"),
    [
        (register("Curing", "Standard", "Method B"), "Method B"),
        (register("Curing", "Standard", "Water at 55°C"), "Water at 55°C"),
        (register("Curing", "Water", "Site tank"), "Site tank"),
        (register("Purpose", "Compliance", "Post-tensioning"), "Post-tensioning"),
        (register("Location", "Slab", "Slab (TMC)"), "Slab (TMC)"),
        (register("Remarks", "", "For striking"), "For striking"),
        (register("Curing temperature (°C)", "27", "60"), "60"),
        (register("Remarks", "", "Site cured cubes also taken"), "Site cured cubes also taken"),
        (f"{HEAD}\nS1,13/01/2025,C40,45,46\nSteam cured\nS1T,13/01/2025,C40,58,59", "Steam cured"),
    ],
)
def test_unknown_words_are_asked_about_and_the_answer_is_followed(content, written):
    found = read(content)
    with pytest.raises(Refusal) as refusal:
        sound(found)
    assert f'--counts "{written}=no"' in refusal.value.message
    (key,) = found.kinds
    assert counted(content, kinds={key: False}) == COUNTED
    assert counted(content, kinds={key: True}) == [*COUNTED, ("S1T", 13, 40, [58, 59])]


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Curing", "Water", "27 ± 3 °C"),
        ("Curing", "28 days", "-"),
        ("Curing", "Standard water curing", "水中養護"),
        ("Curing tank no.", "T1", "T2"),
        ("Curing temperature", "27", "26.5"),
        ("Curing compound", "Yes", "No"),
        ("Side", "North", "South"),
        ("Initial curing", "On site", "In air"),
        ("Purpose", "Foundation", "Superstructure"),
        ("Test type", "Compressive strength", "Compliance"),
        ("Sample type", "Concrete cube", "100 mm cube"),
        ("Location", "Steam room", "Air duct on site office"),
        ("Remarks", "Cured in water", "Secure store"),
    ],
)
def test_ordinary_cubes_still_count(heading, first, second):
    assert len(counted(register(heading, first, second, number="S2"))) == 2


def test_nothing_is_asked_of_cubes_that_could_not_count():
    content = f"{HEAD},Age,Curing\nS1,13/01/2025,C40,45,46,28,Water\nS1,13/01/2025,C40,20,21,3,Method B"
    assert brief(content) == COUNTED


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [("Use", "Compliance", "Formwork removal"), ("Dauer", "28", "56"), ("Broken", "10/02/2025", "10/03/2025")],
)
def test_purposes_and_ages_under_unknown_headings(heading, usual, odd):
    assert counted(register(heading, usual, odd)) == COUNTED

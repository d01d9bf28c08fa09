"""A row against itself. The figures were worked by hand from load over face and mass over volume."""

from datetime import date
from decimal import Decimal as D

import pytest

from cubes.rules.self_check import age_against_dates, checked_sides, density_against_mass, strength_against_load
from cubes.rules.strength import from_load
from qcsite.core.refusal import Refusal
from tests.cubes.importing.registers import read, workbook

SIDES = (D("100.4"), D("100.1"), D("99.0"))


def cubes(content):
    return [cube for sample in read(content).sound().samples for cube in sample.cubes]


def one_cube(headings, cells):
    return f"Cube mark,Date cast,Grade,{headings}\nS1A,02/07/2025,60,{cells}\nS1B,02/07/2025,60\n"


def test_a_load_goes_over_the_measured_face():
    assert (from_load(D(796), 100), from_load(D(796), 100, SIDES)) == (D("79.6"), D("79.2"))


@pytest.mark.parametrize(
    ("stated", "load", "sides", "agrees"),
    [
        ("78.7", 796, SIDES, True),  # The three faces give 79.2, 80.1 and 80.3.
        ("78.6", 796, SIDES, False),
        ("80.8", 796, SIDES, True),
        ("80.9", 796, SIDES, False),
        ("81.6", 800, (), True),  # 2% of 80.
        ("81.7", 800, (), False),
        ("10.5", 100, (), True),  # 0.5 is more than 2% of 10.
        ("10.6", 100, (), False),
    ],
)
def test_the_tolerance_on_strength(stated, load, sides, agrees):
    assert (strength_against_load(D(stated), D(load), 100, sides) == "") is agrees


def test_density_and_age():
    assert density_against_mass(D(2400), D(8100), 150) == ""
    assert density_against_mass(D(2410), D(2400), 100, SIDES) == ""
    assert "2500 kg/m³, but a mass of 2400 g gives 2412" in density_against_mass(D(2500), D(2400), 100, SIDES)
    assert age_against_dates(28, date(2025, 7, 2), date(2025, 7, 31)) == ""
    assert "is 30 days" in age_against_dates(28, date(2025, 7, 2), date(2025, 8, 1))


@pytest.mark.parametrize("sides", [[100], [100, 150], [100, 100, 100, 100], [100, "103.1"]])
def test_sides_that_are_not_the_cubes(sides):
    with pytest.raises(Refusal, match="within 3 mm of 100"):
        checked_sides(list(map(D, sides)), 100)


@pytest.mark.parametrize(
    ("headings", "sides"),
    [
        ("Dimensions (mm),Mass (kg),Density (kg/m3),Max. Load (kN),Strength (MPa),Type of Fracture", " x "),
        ("Length (mm),Width (mm),Height (mm),Weight,Saturated density,Failure load,Strength,Mode of failure", ","),
        ("L,B,D,Mass in air,Density,Load at fracture (kN),Result (MPa),Fracture", ","),
        ("Dimensions (mm) L,Dimensions (mm) W,Dimensions (mm) H,Mass,Density,Load,Strength,Failure type", ","),
        ("長 (mm),闊 (mm),高 (mm),質量 (kg),密度,破壞荷載 (kN),抗壓強度,破壞形式", ","),
        ("尺寸,重量,表观密度,破坏荷载,抗压强度,破坏形态", "×"),
    ],
)
def test_a_laboratorys_measurements_are_kept(headings, sides):
    first = f"{sides.join(map(str, SIDES))},2.400,2410,796,79.2,Normal"
    second = f"{sides.join(['100.0'] * 3)},2.395,2400,700,70.0,Tensile cracks"
    a, b = cubes(f"Cube mark,Date cast,Grade,{headings}\nS1A,2/7/2025,60,{first}\nS1B,2/7/2025,60,{second}")
    assert (a.sides, a.mass, a.density, a.load, a.strength) == (SIDES, 2400, 2410, 796, D("79.2"))
    assert [(c.fracture, c.remarks, c.checked) for c in (a, b)] == [
        ("satisfactory", "", True),
        ("tensile", "Fracture: Tensile cracks", True),
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "figures"),
    [
        ("Load,Strength", "746.5,84.3", ["84.3", "74.7", "column E"]),
        ("Size,Load,Strength", "100.0 x 100.0 x 100.0,800,81", ["81.0", "80.0"]),
        ("Size,Load,Strength", "100,1800,80", ["80.0", "180.0"]),
        ("Mass,Density,Strength", "2405,2140,70", ["2140", "2405"]),
        ("Date tested,Age,Strength", "09/07/2025,28,70", ["28 days", "7 days"]),
        ("Date tested,Age,Load,Strength", "04/08/2025,28,700,70", ["28 days", "33 days"]),
        ("Purpose,Shape,Strength", "Compliance,Cylinder,70", ["cylinders"]),
    ],
)
def test_a_row_that_disagrees_with_itself_gives_both_figures(headings, cells, figures):
    (problem,) = read(one_cube(headings, cells)).problems
    assert problem.row == 2
    assert [figure for figure in figures if figure not in str(problem)] == []


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Size,Load,Strength", "100x100x100,800,81"),
        ("Mass (kg),Density,Strength", "2.4,2300,81"),
        ("Mass (kg),Fresh density,Strength", "2.405,2140,81"),
        ("Date tested,Age,Strength", "04/08/2025,28,81"),
    ],
    ids=["nominal sides", "a rough mass", "the fresh concrete's density", "the age that was meant"],
)
def test_ordinary_rows_pass(headings, cells):
    assert cubes(one_cube(headings, cells))[0].strength == 81


def test_a_load_alone_uses_the_sides_and_has_not_checked_itself():
    cube = cubes(one_cube("Height,Length,Width,Load", "99.0,100.4,100.1,796"))[0]
    assert (cube.strength, cube.checked) == (D("79.2"), False)


def test_each_cube_of_a_pair_in_one_row_has_its_own_sides():
    head = "Sample,Date cast,Grade,Length A,Width A,Load A,Length B,Width B,Load B\n"
    assert [cube.strength for cube in cubes(head + "S1,2/7/25,60,100.4,100.1,796,99,100,792")] == [D("79.2"), 80]


def test_each_cube_knows_its_row_and_its_own_remarks():
    head = ["Mark", "Date cast", "Grade", "Age", "Strength", "Laboratory", "Remarks"]
    late = [head, ["S1A", "2/7/25", 60, 28, 70, "North", "Chipped"], ["S1B", "2/7/25", 60, 28, 71, "North"]]
    (sample,) = read(workbook({"Early": [head, ["S1C", "2/7/25", 60, 7, 50, "South"]], "Late": late})).samples
    assert {cube.mark: (*sample.source(cube), cube.laboratory, cube.remarks) for cube in sample.cubes} == {
        "S1A": ("Late", 2, "North", "Chipped"),
        "S1B": ("Late", 3, "North", ""),
        "S1C": ("Early", 2, "South", ""),
    }

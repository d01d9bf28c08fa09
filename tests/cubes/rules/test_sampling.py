from decimal import Decimal

import pytest

from cubes.models import Pour
from cubes.rules import marks
from cubes.rules.sampling import Gap, gaps, samples_needed

TABLE_10_1 = {
    10: ["mast", "cantilever", "column", "shear_wall", "transfer", "prestressed", "critical"],
    100: ["raft", "pile_cap", "mass_wall"],
    25: ["slab", "beam", "wall", "stair", "other", "non_structural", ""],
}
ROWS = [(element, rate) for rate, elements in TABLE_10_1.items() for element in elements]


def test_every_element_type_has_its_row():
    assert {element for element, _ in ROWS} == {*Pour.Element.values, ""}


@pytest.mark.parametrize(("element", "rate"), ROWS)
def test_each_boundary_of_volume_and_of_batches(element, rate):
    litre = Decimal("0.001")
    volumes = [litre, rate - litre, Decimal(rate), rate + litre, Decimal(2 * rate), 2 * rate + litre]
    assert [samples_needed(element, volume, None) for volume in volumes] == [1, 1, 1, 2, 2, 3]
    batches = [1, rate - 1, rate, rate + 1, 2 * rate, 2 * rate + 1]
    assert [samples_needed(element, None, count) for count in batches] == [1, 1, 1, 2, 2, 3]


def test_the_smaller_volume_governs():
    assert samples_needed("column", Decimal(30), 5) == 3  # Trucks of 6 m³: ten cubic metres come first.
    assert samples_needed("column", Decimal(8), 32) == 4  # A small mixer: ten batches come first.
    assert samples_needed("column", None, None) is None


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (["0009", "0010", "0011"], []),
        (["0013", "0009", "0010"], [Gap("0010", "0013", 2)]),
        (["C8A", "C8B", "c10A", "D9"], [Gap("C8B", "c10A", 1)]),
        (["20250106-45D-1A", "20250106-45D-3A", "20250107-45D-2A"], [Gap("20250106-45D-1A", "20250106-45D-3A", 1)]),
        (["20250106A", "20250120A", "3F-101-7", "3F-101-28"], []),
    ],
)
def test_gaps_in_serial_numbers(made, expected):
    assert gaps(made) == expected


@pytest.mark.parametrize(("last", "following"), [(None, "S1"), ("S9", "S10"), ("45D-099", "45D-100"), ("top", "S1")])
def test_the_next_sample_number(last, following):
    assert next(marks.numbers_after(last)) == following


def test_serial_numbers_carry_on_from_the_highest_of_their_run():
    assert next(marks.serials_after(["20250106-45D-1A", "K0040", "K0052", "9000"])) == "K0053"
    assert next(marks.serials_after([])) == "0001"

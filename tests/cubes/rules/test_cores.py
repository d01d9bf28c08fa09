from decimal import Decimal

import pytest

from cubes.rules.cores import Assessment


# C45: each core at least 33.75, and their mean at least 38.25.
@pytest.mark.parametrize(
    ("strengths", "sound", "acceptable"),
    [
        ("33.75 42.75", True, True),
        ("33.74 50", True, False),
        ("33.75 42.74", True, False),
        ("38.1 38.2 38.45", True, True),
        ("38.1 38.2 38.449999", True, False),
        ("60 60 60", False, False),
    ],
)
def test_each_boundary(strengths, sound, acceptable):
    assert Assessment(45, [Decimal(each) for each in strengths.split()], sound).acceptable is acceptable

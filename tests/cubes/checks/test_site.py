from decimal import Decimal

import pytest

from cubes.checks.batching import Batch, batch
from cubes.checks.couplers import coupler
from cubes.checks.links import link_hooks
from cubes.checks.supply import nearing_limit, supply
from cubes.checks.working import worst
from qcsite.core.refusal import Refusal
from qcsite.core.words import say


@pytest.mark.parametrize(
    ("length", "elongation", "verdict"),
    [
        (100, 0.10, "pass"),
        (100, 0.101, "fail"),
        (102, 0.101, "crack_control"),
        (200, 0.10, "pass"),
        (200, 0.15, "crack_control"),
        (200, 0.151, "fail"),
        (299, 0.20, "fail"),
        (300, 0.20, "crack_control"),
        (400, 0.20, "crack_control"),
        (400, 0.201, "fail"),
        (401, 0.10, "pass"),
        (401, 0.101, "fail"),
    ],
)
def test_a_couplers_elongation(length, elongation, verdict):
    checks = coupler(grade="500B", length=length, elongation=elongation, tensile_strength=600)
    assert worst(checks) == verdict
    assert (length > 400) == bool(checks[0].note and "outside Figure 3.9a" in say(checks[0].note))


@pytest.mark.parametrize(("grade", "limit"), [("250", 287.5), ("500B", 540), ("500C", 575)])
def test_a_coupler_must_exceed_its_strength(grade, limit):
    assert worst(coupler(grade=grade, length=200, elongation=0.12, tensile_strength=limit)) == "fail"
    assert worst(coupler(grade=grade, length=200, elongation=0.05, tensile_strength=limit + 0.1)) == "pass"


@pytest.mark.parametrize(
    ("member", "bends", "options", "verdict"),
    [
        ("column", (135, 135), {}, "pass"),
        ("column", (180, 134), {}, "fail"),
        ("column", (135, 90), {"alternating": True}, "fail"),
        ("beam", (135, 135), {}, "pass"),
        ("beam", (135, 90), {}, "fail"),
        ("beam", (90, 135), {"alternating": True}, "pass"),
        ("beam", (135, 89), {"alternating": True}, "fail"),
        ("beam", (134, 90), {"alternating": True}, "fail"),
        ("beam", (135, 90), {"alternating": True, "welded": True}, "fail"),
    ],
)
def test_link_hooks(member, bends, options, verdict):
    assert worst(link_hooks(member=member, first_bend=bends[0], second_bend=bends[1], **options)) == verdict


@pytest.mark.parametrize(
    ("strength", "bag", "expected"),
    [
        (10, 45, Batch(90, 290, 370, Decimal("58.5"))),
        (10, 50, Batch(100, 320, 410, 65)),
        (15, 45, Batch(90, 240, 330, Decimal("58.5"))),
        (15, 50, Batch(100, 260, 360, 65)),
        (20, 45, Batch(90, 190, 290, Decimal("58.5"))),
        (20, 50, Batch(100, 210, 320, 65)),
    ],
)
def test_two_bags_of_each_row_of_table_11_1a(strength, bag, expected):
    assert batch(strength=strength, bag=bag, bags=2, use="blinding") == expected


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("strength", 20.1, "stops at 20"),
        ("strength", 12, "10, 15 and 20"),
        ("use", "column", "minor works"),
        ("bag", 25, "45 kg and 50 kg"),
        ("bags", 0, "at least one"),
    ],
)
def test_a_batch_outside_the_table_is_refused(field, value, cause):
    with pytest.raises(Refusal, match=cause):
        batch(**{"strength": 20, "bag": 45, "bags": 1, "use": "slab"} | {field: value})


@pytest.mark.parametrize(
    ("certified", "quality_system", "remote", "volume", "flagged"),
    [
        (True, False, False, 5000, False),
        (False, True, False, 49.9, False),
        (False, True, False, 50, True),
        (False, False, False, 10, True),
        (False, True, True, 5000, False),
        (False, False, True, 5000, True),
    ],
)
def test_who_may_supply(certified, quality_system, remote, volume, flagged):
    found = supply(certified=certified, quality_system=quality_system, remote=remote, project_volume=volume)
    assert found.flagged is flagged


def test_the_warning_comes_before_fifty_cubic_metres():
    assert [nearing_limit(volume) for volume in (39.9, 40, 49.9, 50)] == [False, True, True, False]

"""Each expected value was worked from the clause's own equation, as its comment shows."""

from decimal import Decimal

import pytest

from cubes.checks.beams import flexure
from cubes.checks.lining import interaction_curve, lining
from cubes.checks.strut_and_tie import bearing, strut_and_node, tie
from cubes.checks.tendons import unbonded_tendon
from cubes.checks.working import worst
from qcsite.core.refusal import Refusal

LINING = {"fcu": 30, "thickness": 300, "axial": 1000, "moment": 0}
NODE = {"fcu": 40, "node": "CCT", "angle": 30, "along": 400, "across": 300}
NODE |= {"node_depth": 100, "bearing_length": 200, "breadth": 250}
BEARING = {"fcu": 40, "kind": "dry", "force": 432, "loaded_area": 40_000}
TENDON = {"fcu": 40, "fpu": 1800, "fpe": 900, "tendon_area": 400, "breadth": 1000, "depth": 200, "length": 8000}
TENDON |= {"design_stress": 1000}
BEAM = {"fcu": 40, "moment": 240, "breadth": 300, "depth": 500, "fy": 500, "steel_area": 1500}


@pytest.mark.parametrize(
    ("moment", "capacity", "equation"),
    [
        (0, 2880, "6.63a"),  # 0.32 × 300 × 30
        (30, 2880, "6.63a"),  # e = 30 mm = 0.1 h
        (30.1, 2877.6, "6.63b"),  # 0.4 × (300 − 60.2) × 30
        (90, 1440, "6.63b"),  # e = 90 mm = 0.3 h: 0.4 × 120 × 30
    ],
)
def test_a_linings_capacity_in_each_band(moment, capacity, equation):
    eccentricity, axial = lining(**LINING | {"moment": moment})
    assert (float(axial.provided), axial.clause) == (capacity, f"6.2.3 ({equation})")
    assert eccentricity.verdict == axial.verdict == "pass"
    assert float(axial.utilisation) == pytest.approx(1000 / capacity)


def test_a_lining_exactly_at_its_capacity_passes_though_e_is_a_recurring_decimal():
    # e = 75 mm: 0.4 × (400 − 150) × 30 = 3000.
    assert worst(lining(fcu=30, thickness=400, axial=3000, moment=225)) == "pass"
    assert worst(lining(fcu=30, thickness=400, axial=3000, moment=225.001)) == "fail"
    # e = 100/3 mm: 0.4 × (200 − 200/3) × 45 = 2400.
    assert lining(fcu=45, thickness=200, axial=2400, moment=80)[1].utilisation == 1


def test_a_lining_beyond_three_tenths_fails_with_no_capacity():
    [eccentricity] = lining(**LINING | {"moment": 90.001})
    assert eccentricity.verdict == "fail"
    assert eccentricity.shown == {"provided": "90.001", "required": "90", "utilisation": "1.00001"}


def test_the_interaction_curve_closes_at_the_origin():
    curve = interaction_curve(30, 300)
    assert curve[:2] + curve[-2:] == [(0, 2880), (86.4, 2880), (129.6, 1440), (0, 0)]
    assert max(curve) == (135, 1800)  # m is greatest at e = h/4


@pytest.mark.parametrize(
    ("fcu", "axial", "shear", "verdict"),
    [
        (30, 1000, 249.9, "pass"),
        (30, 1000, 250, "engineer"),
        (25, 100, 134.9, "pass"),  # 0.45 × 300
        (25, 100, 135, "engineer"),
        (24.9, 100, 89.9, "pass"),  # 0.3 × 300
        (24.9, 100, 90, "engineer"),
    ],
)
def test_the_shear_exemption(fcu, axial, shear, verdict):
    assert lining(**LINING | {"fcu": fcu, "axial": axial, "shear": shear})[-1].verdict == verdict


@pytest.mark.parametrize(("node", "limit"), [("CCC", 18), ("CCT", 16), ("CTT", 12.8)])
def test_a_strut_and_its_node(node, limit):
    strut, found = strut_and_node(**NODE | {"node": node})
    # Fs = 500 kN; ls = 86.6025 + 100 mm; 500000 / (186.6025 × 250)
    assert float(strut.required) == float(found.required) == pytest.approx(10.71797, abs=1e-5)
    assert (float(strut.provided), float(found.provided)) == (12.8, limit)


@pytest.mark.parametrize(
    ("angle", "along", "across", "stress"),
    [(25, 453.1539, 211.3091, 11.41850), (60, 250, 433.0127, 8.96037)],  # Fs = 500 kN; ls = 175.1544 and 223.2051 mm
)
def test_both_ends_of_the_range_of_angles_are_covered(angle, along, across, stress):
    strut, _node = strut_and_node(**NODE | {"angle": angle, "along": along, "across": across})
    assert (float(strut.required), strut.verdict) == (pytest.approx(stress, abs=1e-4), "pass")


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({}, 10.8),
        ({"kind": "bedded"}, 16),
        ({"kind": "plate", "plate_percent": 40}, 32),
        ({"spread_area": 40_000}, 10.8),
        ({"spread_area": 90_000}, 16.2),  # m = 1.5
        ({"spread_area": 160_000}, 21.6),
        ({"spread_area": 900_000}, 21.6),  # m stops at 2
    ],
)
def test_bearings(changes, limit):
    [check] = bearing(**BEARING | changes)
    assert (float(check.provided), float(check.required), check.verdict) == (limit, 10.8, "pass")


@pytest.mark.parametrize(("force", "grid", "verdict"), [(435, 0.25, "pass"), (435.01, 0.249, "fail")])
def test_a_tie_and_the_grid(force, grid, verdict):
    assert [c.verdict for c in tie(force=force, fy=500, steel_area=1000, grid_percent=grid)] == [verdict] * 2


def test_equation_12_2_takes_7000_and_not_70000():
    stress, axis = unbonded_tendon(**TENDON)
    # r = 0.09: 900 + 7000/40 × (1 − 0.7 × 2.58 × 0.09). With 70000 it would reach the cap of 1260.
    assert stress.provided == Decimal("1046.5555")
    assert float(axis.provided) == pytest.approx(27.00113, abs=1e-5)  # 0.2322 × 1046.5555/1800 × 200
    assert "900 + 7000 × 1 / (8000 / 200) × (1 − 0.7 × 2.58 × 0.09) = 1046.6 MPa" in stress.working


@pytest.mark.parametrize(
    ("fcu", "lambda1", "lambda2"),
    [
        (45, 1, 2.58),
        (45.1, 1, 2.78),
        (60, 1, 2.78),
        (61, 0.983, 2.78),
        (70, 0.9462413, 2.78),
        (70.1, 0.9459732, 3.09),
        (100, 0.8924826, 3.09),
    ],
)
def test_the_tendons_strength_bands(fcu, lambda1, lambda2):
    stress, axis = unbonded_tendon(**TENDON | {"fcu": fcu})
    fpb = 900 + 175 * lambda1 * (1 - 0.7 * lambda2 * 3.6 / fcu)
    assert float(stress.provided) == pytest.approx(fpb, abs=1e-4)
    assert float(axis.provided) == pytest.approx(lambda2 * 3.6 / fcu * fpb / 9, abs=1e-4)


def test_a_short_tendons_stress_stops_at_seven_tenths_of_fpu():
    stress, axis = unbonded_tendon(**TENDON | {"length": 1000, "deepest_axis": 30})
    assert (stress.provided, axis.provided, axis.verdict) == (1260, Decimal("32.508"), "fail")


def test_a_beams_steel():
    section, steel = flexure(**BEAM)
    # K = 0.08; z = 500 × (0.5 + √0.161111) = 450.693; 240e6 / (435 × 450.693)
    assert section.provided == Decimal("0.08")
    assert float(steel.required) == pytest.approx(1224.168, abs=1e-3)


def test_the_lever_arm_stops_at_95_percent():
    assert flexure(**BEAM | {"moment": 41.325})[1].required == 200  # 41.325e6 / (435 × 475)


@pytest.mark.parametrize(
    ("fcu", "limit"), [("45", "0.156"), ("45.1", "0.120"), ("70", "0.120"), ("70.1", "0.094"), ("100", "0.094")]
)
def test_k_dash_in_each_band(fcu, limit):
    moment = 75 * Decimal(fcu) * Decimal(limit)  # b d² = 75e6 mm³
    assert flexure(**BEAM | {"fcu": Decimal(fcu), "moment": moment})[0].verdict == "pass"
    [over] = flexure(**BEAM | {"fcu": Decimal(fcu), "moment": moment + Decimal("0.001")})
    assert over.verdict == "fail"
    assert over.shown["provided"] != over.shown["required"]


def test_ten_percent_redistribution_is_covered_up_to_c70():
    assert worst(flexure(**BEAM | {"fcu": 70, "redistribution": 10})) == "pass"


@pytest.mark.parametrize(
    ("check", "given", "field", "cause"),
    [
        (lining, LINING | {"axial": 0}, "axial", "compression"),
        (lining, LINING | {"thickness": float("inf")}, "thickness", "number"),
        (strut_and_node, NODE | {"angle": 24.9}, "angle", "25° to 60°"),
        (strut_and_node, NODE | {"angle": 60.1}, "angle", "25° to 60°"),
        (strut_and_node, NODE | {"spread_area": 100}, "loaded_area", "A1"),
        (bearing, BEARING | {"spread_area": 39_999}, "spread_area", "at least"),
        (bearing, BEARING | {"kind": "plate", "plate_percent": 40.1}, "plate_percent", "40%"),
        (bearing, BEARING | {"kind": "plate"}, "plate_percent", "40%"),
        (unbonded_tendon, TENDON | {"fcu": 100.1}, "fcu", "up to 100"),
        (unbonded_tendon, TENDON | {"fpe": 1800}, "fpe", "under fpu"),
        (unbonded_tendon, TENDON | {"tendon_area": 2500}, "fcu", "up to 1"),
        (flexure, BEAM | {"redistribution": 10.1}, "redistribution", "0 to 10"),
        (flexure, BEAM | {"fcu": 70.1, "redistribution": 1}, "redistribution", "none above"),
        (flexure, BEAM | {"depth": 0}, "depth", "over 0"),
    ],
)
def test_input_outside_a_clause_is_refused_with_the_range(check, given, field, cause):
    with pytest.raises(Refusal, match=cause) as refused:
        check(**given)
    assert refused.value.field == field

"""No check improves as strength falls, and a strut's angle must be the one that its forces give."""

from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cubes.checks.strut_and_tie import strut_and_node
from cubes.checks.working import Verdict
from cubes.forms.clauses import CLAUSES
from qcsite.core.refusal import Refusal
from qcsite.core.words import say

NODE = {"fcu": 40, "node": "CCT", "node_depth": 100, "bearing_length": 200, "breadth": 250}
# With fpe + 7000/2 = 4400, x peaks at λ2 r = 4400/4900, well before the equations are refused at 1/0.7.
SHORT_TENDON = {"fpu": 4000, "fpe": 900, "tendon_area": 700, "breadth": 1000, "depth": 200, "length": 400}


def between(least, most):
    return st.integers(least, most).map(Decimal)


MEMBERS = {
    "lining": {"thickness": between(150, 600), "axial": between(100, 6000), "moment": between(0, 200)}
    | {"shear": between(0, 400)},
    "strut": {"node": st.sampled_from(["CCC", "CCT", "CTT"]), "angle": between(44, 46), "along": between(990, 1010)}
    | {"across": st.just(1000), "node_depth": between(50, 400), "bearing_length": between(50, 400)}
    | {"breadth": between(200, 600)},
    "bearing": {
        "kind": st.sampled_from(["dry", "bedded"]),
        "force": between(100, 2000),
        "loaded_area": st.just(40_000),
    },
    "tendon": {"fpu": between(1700, 1900), "fpe": between(300, 1200), "tendon_area": between(100, 2500)}
    | {"breadth": between(500, 1000), "depth": between(150, 400), "length": between(400, 12_000)}
    | {"design_stress": between(900, 1300)},
    "beam": {"moment": between(100, 700), "breadth": st.just(300), "depth": between(450, 550), "fy": st.just(500)}
    | {"steel_area": between(1000, 5000), "redistribution": st.sampled_from([0, 10])},
}
STRENGTHS = [
    Decimal(n) for n in ("100", "85", "70.1", "70", "61", "60", "45.1", "45", "42", "33", "25", "24.9", "12", "8")
]


def assessed(slug, member, specified, strength):
    return CLAUSES[slug].work(member | {"specified": specified, "assessed": strength})[-1]


def test_every_clause_that_takes_a_strength_is_tried():
    assert set(MEMBERS) == {slug for slug, clause in CLAUSES.items() if clause.takes_strength}


@given(
    st.one_of(*(st.tuples(st.just(slug), st.fixed_dictionaries(member)) for slug, member in MEMBERS.items())),
    st.sampled_from([30, 45, 50, 70, 80, 100]),
)
@example(("tendon", SHORT_TENDON | {"design_stress": 100}), 45)
@example(("beam", {"moment": 470, "breadth": 300, "depth": 500, "fy": 500, "steel_area": 3500}), 50)
def test_no_verdict_or_utilisation_improves_as_strength_falls(clause, specified):
    slug, member = clause
    verdicts, used = [], {}
    for strength in STRENGTHS:
        try:
            working = assessed(slug, member, Decimal(specified), strength)
        except Refusal:
            verdicts.append(len(Verdict))  # Outside the clause, which is no better than failing it.
            continue
        verdicts.append(list(Verdict).index(working.verdict))
        for check in working.checks:
            assert (check.utilisation or 0) >= used.get(say(check.name), 0) - Decimal("1e-20")
            used[say(check.name)] = check.utilisation or 0
    assert verdicts == sorted(verdicts)


def test_a_beam_that_fails_at_c50_fails_at_42():
    # K = 470e6 / (300 × 500² × fcu): 0.1253 at 50, and 0.1492 at 42, which the band up to 45 would allow.
    beam = {"moment": 470, "breadth": 300, "depth": 500, "fy": 500, "steel_area": 3500}
    [section] = assessed("beam", beam, Decimal(50), Decimal(42)).checks
    assert (section.verdict, section.required) == ("fail", Decimal("0.120"))
    assert float(section.provided) == pytest.approx(0.1492, abs=1e-4)
    assert "the constants stay those of the specified strength, 50 MPa" in say(section.note)


def test_a_strut_whose_forces_give_11_degrees_is_refused_whatever_angle_is_typed():
    with pytest.raises(Refusal, match=r"F1 and F2 give a strut at 11\.3°") as refused:
        strut_and_node(**NODE, angle=55, along=500, across=100)
    assert refused.value.field == "angle"


@pytest.mark.parametrize(
    ("angle", "breadth", "verdict", "stress"),
    [
        (37, 250, "pass", 9.98865),  # The forces give 36.9°. ls = 79.8636 + 120.3630 mm.
        (60, 250, "engineer", 9.99771),  # At 36.9°, ls = 79.9685 + 120.0840 mm.
        (60, 190, "fail", 13.15444),  # At the 60° typed it would be 11.79, under the strut's 12.8.
    ],
)
def test_an_angle_that_the_forces_do_not_give_never_passes(angle, breadth, verdict, stress):
    strut, _node = strut_and_node(**NODE | {"breadth": breadth}, angle=angle, along=400, across=300)
    assert (strut.verdict, float(strut.required)) == (verdict, pytest.approx(stress, abs=1e-3))
    assert bool(strut.note) == (angle == 60)

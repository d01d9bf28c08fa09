"""Struts, nodes, bearings and ties (clause 6.9). Forces in kN, lengths in mm, strengths in MPa."""

import math
from dataclasses import replace
from fractions import Fraction

from cubes.checks.working import (
    STEEL_FACTOR,
    Check,
    Relation,
    Verdict,
    compare,
    cube_strength,
    not_negative,
    positive,
    root,
    written,
)
from qcsite.core.figures import Number, plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, gettext_noop, phrase
from qcsite.core.words import gettext as _

FLATTEST, STEEPEST = 25, 60
AGREEMENT = 1  # Policy: the degrees by which θ may differ from the angle that the forces give.
MOST_CONFINEMENT = Fraction(2)
LARGEST_PLATE_PERCENT = 40
LEAST_GRID_PERCENT = Fraction("0.25")

# Each is a factor on m fcu, with its equation.
STRUT = ("0.32", "6.74")
NODES = {"CCC": ("0.45", "6.75"), "CCT": ("0.40", "6.76"), "CTT": ("0.32", "6.77")}
BEARINGS = {"dry": ("0.27", "6.78"), "bedded": ("0.40", "6.79"), "plate": ("0.80", "6.80")}


def strut_and_node(
    *,
    fcu: Number,
    node: str,
    angle: Number,
    along: Number,
    across: Number,
    node_depth: Number,
    bearing_length: Number,
    breadth: Number,
    loaded_area: Number | None = None,
    spread_area: Number | None = None,
) -> list[Check]:
    """`along` and `across` are F1 and F2, the forces that the strut balances at the node."""
    if not FLATTEST <= angle <= STEEPEST:
        raise Refusal(
            _("Clause 6.9 covers angles from %(least)d° to %(most)d° between strut and tie.")
            % {"least": FLATTEST, "most": STEEPEST},
            "angle",
        )
    strength, confinement = cube_strength(fcu), _confinement(loaded_area, spread_area)
    f1, f2, b = positive("along", along), positive("across", across), positive("breadth", breadth)
    l1, l2 = positive("node_depth", node_depth), positive("bearing_length", bearing_length)

    def width_at(degrees: Fraction) -> Fraction:
        return l1 * Fraction(math.cos(math.radians(degrees))) + l2 * Fraction(math.sin(math.radians(degrees)))

    typed, implied = positive("angle", angle), _angle_of(f1, f2)
    agrees = abs(typed - implied) <= AGREEMENT
    theta = typed if agrees else min(typed, implied, key=width_at)
    force, width = root(f1**2 + f2**2), width_at(theta)
    stress = 1000 * force / (width * b)
    working = [
        written("Fs = √({f1}² + {f2}²) = {force} kN", f1=f1, f2=f2, force=force),
        written("ls = {l1} cos {theta}° + {l2} sin {theta}° = {width} mm", l1=l1, l2=l2, theta=theta, width=width),
        written("σ = 1000 × {force} / ({width} × {b}) = {stress} MPa", force=force, width=width, b=b, stress=stress),
    ]
    node_name = phrase(gettext_noop("%(kind)s node"), kind=node)
    checks = [
        _concrete(phrase(gettext_noop("Strut")), STRUT, strength, confinement, stress, working),
        _concrete(node_name, NODES[node], strength, confinement, stress, working[-1:]),
    ]
    if agrees:
        return checks
    message = gettext_noop(
        "F1 and F2 give θ = %(implied)s°, not %(typed)s°, so this node is not in equilibrium. "
        "It is worked at whichever gives the higher stress."
    )
    note = phrase(message, implied=written("{angle}", angle=implied), typed=plain(angle))
    return [replace(c, verdict=Verdict.ENGINEER if c.verdict == Verdict.PASS else c.verdict, note=note) for c in checks]


def _angle_of(along: Fraction, across: Fraction) -> Fraction:
    """The strut that balances these two forces lies at tan θ = F2 / F1. To a tenth of a degree."""
    angle = round(Fraction(math.degrees(math.atan2(across, along))), 1)
    if not FLATTEST <= angle <= STEEPEST:
        message = _("F1 and F2 give a strut at %(angle)s°. Clause 6.9 covers angles from %(least)d° to %(most)d°.")
        raise Refusal(message % {"angle": written("{a}", a=angle), "least": FLATTEST, "most": STEEPEST}, "angle")
    return angle


def bearing(
    *,
    fcu: Number,
    kind: str,
    force: Number,
    loaded_area: Number,
    spread_area: Number | None = None,
    plate_percent: Number | None = None,
) -> list[Check]:
    """`plate_percent` is the larger of a cast-in plate's two sides, each as a share of the concrete's."""
    if kind == "plate" and not (plate_percent and 0 < plate_percent <= LARGEST_PLATE_PERCENT):
        raise Refusal(
            _("Equation 6.80 covers a plate with each side over 0 and at most %(most)d%% of the concrete's.")
            % {"most": LARGEST_PLATE_PERCENT},
            "plate_percent",
        )
    load, area = positive("force", force), positive("loaded_area", loaded_area)
    stress = 1000 * load / area
    working = [written("σ = 1000 × {load} / {area} = {stress} MPa", load=load, area=area, stress=stress)]
    confinement = _confinement(loaded_area, spread_area)
    return [
        _concrete(phrase(gettext_noop("Bearing")), BEARINGS[kind], cube_strength(fcu), confinement, stress, working)
    ]


def tie(*, force: Number, fy: Number, steel_area: Number, grid_percent: Number) -> list[Check]:
    load, steel, area = positive("force", force), positive("fy", fy), positive("steel_area", steel_area)
    capacity = STEEL_FACTOR * steel * area / 1000
    line = written("0.87 fy As = 0.87 × {fy} × {area} / 1000 = {capacity} kN", fy=steel, area=area, capacity=capacity)
    grid, grid_name = not_negative("grid_percent", grid_percent), phrase(gettext_noop("Grid on each face"))
    return [
        compare(phrase(gettext_noop("Tie")), "6.9 (6.81)", [line], capacity, Relation.AT_LEAST, load, "kN"),
        compare(grid_name, "6.9", [], grid, Relation.AT_LEAST, LEAST_GRID_PERCENT, "%"),
    ]


def _confinement(loaded_area: Number | None, spread_area: Number | None) -> tuple[Fraction, str]:
    if spread_area is None:
        return Fraction(1), "m = 1"
    if loaded_area is None:
        raise Refusal(_("Give the loaded area A1 as well as A2."), "loaded_area")
    a1, a2 = positive("loaded_area", loaded_area), positive("spread_area", spread_area)
    if a2 < a1:
        raise Refusal(_("The area that the load spreads to must be at least the loaded area."), "spread_area")
    m = min(root(a2 / a1), MOST_CONFINEMENT)
    return m, written("m = min(√({a2} / {a1}), {most}) = {m}", a1=a1, a2=a2, most=MOST_CONFINEMENT, m=m)


def _concrete(
    name: Phrase,
    rule: tuple[str, str],
    fcu: Fraction,
    confinement: tuple[Fraction, str],
    stress: Fraction,
    working: list[str],
) -> Check:
    factor, (m, m_working) = Fraction(rule[0]), confinement
    limit = factor * m * fcu
    line = written("{factor} m fcu = {factor} × {m} × {fcu} = {limit} MPa", factor=factor, m=m, fcu=fcu, limit=limit)
    return compare(name, f"6.9 ({rule[1]})", [*working, m_working, line], limit, Relation.AT_LEAST, stress, "MPa")

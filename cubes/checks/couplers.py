"""Type 1 mechanical couplers (clause 3.2.8.3, Figure 3.9a). Lengths in mm, strengths in MPa."""

from fractions import Fraction

from cubes.checks.working import Check, Relation, Verdict, compare, not_negative, positive, written
from qcsite.core.figures import Number
from qcsite.core.words import gettext_noop, phrase

CLAUSE = "3.2.8.3"
TENSILE_STRENGTHS = {"250": Fraction("287.5"), "500B": Fraction(540), "500C": Fraction(575)}
# The corners of Figure 3.9a.
ELONGATION, MOST_ELONGATION = Fraction("0.10"), Fraction("0.20")
SHORT, LONG, FIGURE_ENDS = 100, 300, 400


def coupler(*, grade: str, length: Number, elongation: Number, tensile_strength: Number) -> list[Check]:
    """`elongation` is what remains after loading to 0.6 fy."""
    stretch = _elongation(positive("length", length), not_negative("elongation", elongation))
    strength, name = positive("tensile_strength", tensile_strength), phrase(gettext_noop("Tensile strength"))
    return [stretch, compare(name, CLAUSE, [], strength, Relation.OVER, TENSILE_STRENGTHS[grade], "MPa")]


def _elongation(length: Fraction, elongation: Fraction) -> Check:
    name = phrase(gettext_noop("Permanent elongation"))
    if length > FIGURE_ENDS:
        note = phrase(gettext_noop("Over 400 mm long is outside Figure 3.9a, so only the limit of 0.10 mm applies."))
        return compare(name, CLAUSE, [], elongation, Relation.AT_MOST, ELONGATION, "mm", note=note)
    if length <= SHORT or elongation <= ELONGATION:
        return compare(name, CLAUSE, [], elongation, Relation.AT_MOST, ELONGATION, "mm")
    limit = ELONGATION + (MOST_ELONGATION - ELONGATION) * (min(length, Fraction(LONG)) - SHORT) / (LONG - SHORT)
    working = [written("0.10 + 0.10 × (min({length}, 300) − 100) / 200 = {limit} mm", length=length, limit=limit)]
    note = (
        phrase(gettext_noop("Over 0.10 mm but within Figure 3.9a: check crack widths to 7.2.1, 9.4.1 and 12.3.4."))
        if elongation <= limit
        else phrase(gettext_noop("Above the line of Figure 3.9a."))
    )
    met = Verdict.CRACK_CONTROL
    return compare(name, CLAUSE, working, elongation, Relation.AT_MOST, limit, "mm", met=met, note=note)

"""Flexure of a rectangular beam with tension steel only (clause 6.1.2.4). Lengths in mm, strengths in MPa."""

from fractions import Fraction

from cubes.checks.working import (
    STEEL_FACTOR,
    Check,
    Relation,
    by_band,
    compare,
    grade_note,
    not_negative,
    positive,
    root,
    strength_and_grade,
    written,
)
from qcsite.core.figures import Number
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop, phrase

CLAUSE = "6.1.2.4"
LONGEST_LEVER_ARM = Fraction("0.95")


def flexure(
    *,
    fcu: Number,
    moment: Number,
    breadth: Number,
    depth: Number,
    fy: Number,
    steel_area: Number,
    redistribution: Number = 0,
    specified: Number | None = None,
) -> list[Check]:
    """`moment` in kN·m, `redistribution` in percent. Give the `specified` strength where `fcu` is an assessed one."""
    (strength, grade), m = strength_and_grade(fcu, specified), positive("moment", moment)
    b, d = positive("breadth", breadth), positive("depth", depth)
    steel, provided = positive("fy", fy), positive("steel_area", steel_area)
    if not_negative("redistribution", redistribution) > by_band(grade, "10", "10", "0"):
        raise Refusal(_("The clause covers redistribution from 0 to 10 percent, and none above C70."), "redistribution")

    k, limit = 10**6 * m / (b * d**2 * strength), by_band(grade, "0.156", "0.120", "0.094")
    note = grade_note(fcu, specified)
    if k > limit:
        over = phrase(gettext_noop("K is over K′, so the section needs compression steel."))
        note = phrase("%(first)s %(second)s", first=over, second=note) if note else over
    section = compare(
        phrase(gettext_noop("Concrete in compression, K against K′")),
        CLAUSE,
        [written("K = {m} × 10⁶ / ({b} × {d}² × {fcu}) = {k}", m=m, b=b, d=d, fcu=strength, k=k)],
        k,
        Relation.AT_MOST,
        limit,
        "",
        note=note,
    )
    if k > limit:
        return [section]

    z = d * min(Fraction("0.5") + root(Fraction("0.25") - k / Fraction("0.9")), LONGEST_LEVER_ARM)
    needed = 10**6 * m / (STEEL_FACTOR * steel * z)
    working = [
        written("z = {d} × min(0.5 + √(0.25 − {k} / 0.9), 0.95) = {z} mm", d=d, k=k, z=z),
        written("As = {m} × 10⁶ / (0.87 × {fy} × {z}) = {needed} mm²", m=m, fy=steel, z=z, needed=needed),
    ]
    name = phrase(gettext_noop("Tension steel"))
    return [section, compare(name, CLAUSE, working, provided, Relation.AT_LEAST, needed, "mm²")]

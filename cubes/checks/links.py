"""The hooks of links in beams (clause 9.9.1.3(b)) and columns (9.9.2.2(c)). Angles in degrees."""

from dataclasses import replace
from fractions import Fraction

from cubes.checks.working import Check, Relation, Verdict, compare, not_negative
from qcsite.core.figures import Number
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop, phrase

CLAUSES = {"beam": "9.9.1.3(b)", "column": "9.9.2.2(c)"}
HOOK, SQUARE_BEND, FULL_RETURN = Fraction(135), Fraction(90), 180


def link_hooks(
    *, member: str, first_bend: Number, second_bend: Number, alternating: bool = False, welded: bool = False
) -> list[Check]:
    """`welded` says that the link relies on welded cross bars for its anchorage."""
    lesser, greater = sorted([_bend("first_bend", first_bend), _bend("second_bend", second_bend)])
    clause, relaxed, note = CLAUSES[member], member == "beam" and alternating, None
    if member == "beam" and SQUARE_BEND <= lesser < HOOK:
        note = phrase(gettext_noop("A beam link may have one 90° end only if such links alternate end for end."))
    names = phrase(gettext_noop("The end that is bent further")), phrase(gettext_noop("The other end"))
    checks = [
        compare(names[0], clause, [], greater, Relation.AT_LEAST, HOOK, "°"),
        compare(names[1], clause, [], lesser, Relation.AT_LEAST, SQUARE_BEND if relaxed else HOOK, "°", note=note),
    ]
    if welded:
        note = phrase(gettext_noop("Welded cross bars are no anchorage for a link."))
        checks[1] = replace(checks[1], verdict=Verdict.FAIL, note=note)
    return checks


def _bend(field: str, angle: Number) -> Fraction:
    if not 0 <= angle <= FULL_RETURN:
        raise Refusal(_("Give the angle that the bar is bent through, from 0° to 180°."), field)
    return not_negative(field, angle)

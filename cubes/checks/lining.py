"""Plain concrete linings (clause 6.2.3, Figure 6.18b), per metre of length. Lengths in mm, strengths in MPa."""

from dataclasses import replace
from fractions import Fraction

from cubes.checks.working import Check, Relation, Verdict, compare, cube_strength, not_negative, positive, written
from qcsite.core.figures import Number
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop, phrase

SMALL_ECCENTRICITY = Fraction("0.1")
MOST_ECCENTRICITY = Fraction("0.3")


def lining(
    *, fcu: Number, thickness: Number, axial: Number, moment: Number, shear: Number | None = None
) -> list[Check]:
    """`axial` and `shear` in kN/m, `moment` in kN·m/m."""
    if axial <= 0:
        raise Refusal(_("Clause 6.2.3 covers a lining in compression only: the axial load must be over 0."), "axial")
    strength, h, n = cube_strength(fcu), positive("thickness", thickness), positive("axial", axial)
    m = not_negative("moment", moment)
    e, most = 1000 * m / n, MOST_ECCENTRICITY * h
    eccentricity = compare(
        phrase(gettext_noop("Eccentricity")),
        "6.2.3",
        [
            written("e = m / n = 1000 × {m} / {n} = {e} mm", m=m, n=n, e=e),
            written("{share} h = {share} × {h} = {most} mm", share=MOST_ECCENTRICITY, h=h, most=most),
        ],
        e,
        Relation.AT_MOST,
        most,
        "mm",
    )
    if e > most:
        note = phrase(gettext_noop("An eccentricity over 0.3 h is not allowed, whatever the strength."))
        checks = [replace(eccentricity, note=note)]
    else:
        capacity, equation, working = _capacity(strength, h, e)
        name = phrase(gettext_noop("Axial capacity"))
        checks = [eccentricity, compare(name, f"6.2.3 ({equation})", [working], capacity, Relation.AT_LEAST, n, "kN/m")]
    if shear is not None:
        checks.append(_shear(strength, h, n, not_negative("shear", shear)))
    return checks


def interaction_curve(fcu: Number, thickness: Number, steps: int = 40) -> list[tuple[float, float]]:
    """The outline of Figure 6.18b as (m, n), from pure compression round to the origin."""
    strength, h = cube_strength(fcu), positive("thickness", thickness)
    span = MOST_ECCENTRICITY - SMALL_ECCENTRICITY
    eccentricities = [Fraction(0)] + [h * (SMALL_ECCENTRICITY + span * step / steps) for step in range(steps + 1)]
    loads = [(e, _capacity(strength, h, e)[0]) for e in eccentricities]
    return [(float(n * e / 1000), float(n)) for e, n in loads] + [(0.0, 0.0)]


def _capacity(fcu: Fraction, h: Fraction, e: Fraction) -> tuple[Fraction, str, str]:
    if e <= SMALL_ECCENTRICITY * h:
        n = Fraction("0.32") * h * fcu
        return n, "6.63a", written("e ≤ 0.1 h: 0.32 h fcu = 0.32 × {h} × {fcu} = {n} kN/m", h=h, fcu=fcu, n=n)
    n = Fraction("0.4") * (h - 2 * e) * fcu
    line = "e > 0.1 h: 0.4 (h − 2e) fcu = 0.4 × ({h} − 2 × {e}) × {fcu} = {n} kN/m"
    return n, "6.63b", written(line, h=h, e=e, fcu=fcu, n=n)


def _shear(fcu: Fraction, h: Fraction, n: Fraction, v: Fraction) -> Check:
    """Either exemption is enough, so the larger of the two allowances decides."""
    stress = Fraction("0.45") if fcu >= 25 else Fraction("0.3")
    allowed = max(n / 4, stress * h)
    working = [
        written("n / 4 = {n} / 4 = {quarter} kN/m", n=n, quarter=n / 4),
        written("{stress} h = {stress} × {h} = {force} kN/m", stress=stress, h=h, force=stress * h),
    ]
    note = (
        phrase(gettext_noop("Shear needs no further check."))
        if v < allowed
        else phrase(gettext_noop("Neither exemption holds, so clause 6.1.2.5(k) governs."))
    )
    name = phrase(gettext_noop("Shear exemption"))
    return compare(name, "6.2.2.3(r)", working, v, Relation.UNDER, allowed, "kN/m", missed=Verdict.ENGINEER, note=note)

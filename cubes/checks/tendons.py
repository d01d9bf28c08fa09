"""Unbonded tendons at failure (clause 12.3.7.3, equations 12.2 and 12.3). Lengths in mm, stresses in MPa."""

from fractions import Fraction

from cubes.checks.working import (
    Check,
    Relation,
    by_band,
    compare,
    grade_note,
    positive,
    root,
    strength_and_grade,
    written,
)
from qcsite.core.figures import Number
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop, phrase

# Prints of the Code from before April 2024 have 70000 here in error.
STRESS_RISE = 7000
RELIEF = Fraction("0.7")
MOST_OF_FPU = Fraction("0.7")


def unbonded_tendon(
    *,
    fcu: Number,
    fpu: Number,
    fpe: Number,
    tendon_area: Number,
    breadth: Number,
    depth: Number,
    length: Number,
    design_stress: Number,
    deepest_axis: Number | None = None,
    specified: Number | None = None,
) -> list[Check]:
    """The clause gives values, not limits: they are set beside the stress and the depth that the design relies on.

    Give the `specified` strength where `fcu` is an assessed one.
    """
    strength, grade = strength_and_grade(fcu, specified)
    ultimate, effective = positive("fpu", fpu), positive("fpe", fpe)
    aps, b, d = positive("tendon_area", tendon_area), positive("breadth", breadth), positive("depth", depth)
    span, needed = positive("length", length), positive("design_stress", design_stress)
    deepest = d if deepest_axis is None else positive("deepest_axis", deepest_axis)
    if effective >= ultimate:
        raise Refusal(_("The effective prestress must be over 0 and under fpu."), "fpe")
    if deepest > d:
        raise Refusal(
            _("The neutral axis must lie above the tendons: give a depth over 0 and up to d."), "deepest_axis"
        )

    r = ultimate * aps / (strength * b * d)
    lambda1 = Fraction(1) if grade <= 60 else 1 - Fraction("0.017") * root(grade - 60)
    lambda2 = by_band(grade, "2.58", "2.78", "3.09")
    relief = 1 - RELIEF * lambda2 * r
    # Past this point the equations would make the neutral axis shallower as the concrete gets weaker.
    if relief < 0:
        raise Refusal(
            _("Equation 12.2 covers 0.7 λ2 r up to 1, and here it is %(value)s. The section is over-reinforced.")
            % {"value": written("{value}", value=1 - relief)},
            "fcu",
        )
    rise = STRESS_RISE * lambda1 / (span / d)
    uncapped, cap = effective + rise * relief, MOST_OF_FPU * ultimate
    fpb = min(uncapped, cap)
    x = lambda2 * r * fpb / ultimate * d
    # In a short tendon x peaks sooner. It is held at the deepest that any strength up to the grade would give.
    peak = max((effective + rise) / 2, effective + rise - cap) / (RELIEF * rise)
    worst = min(lambda2 * r, max(peak, lambda2 * r * strength / grade))
    held = worst * min(effective + rise * (1 - RELIEF * worst), cap) / ultimate * d

    values = {"fcu": strength, "fpu": ultimate, "fpe": effective, "aps": aps, "b": b, "d": d, "l": span, "r": r}
    values |= {"l1": lambda1, "l2": lambda2, "uncapped": uncapped, "cap": cap, "fpb": fpb, "x": x, "grade": grade}
    lines = [
        "r = {fpu} × {aps} / ({fcu} × {b} × {d}) = {r}",
        "λ1 = 1; λ2 = {l2}" if grade <= 60 else "λ1 = 1 − 0.017 √({grade} − 60) = {l1}; λ2 = {l2}",
        "{fpe} + {rise} × {l1} / ({l} / {d}) × (1 − 0.7 × {l2} × {r}) = {uncapped} MPa",
        "fpb = min({uncapped}, 0.7 fpu = {cap}) = {fpb} MPa",
        "x = {l2} × {r} × ({fpb} / {fpu}) × {d} = {x} mm",
    ]
    working = [written(line, rise=STRESS_RISE, **values) for line in lines]
    stress_name, axis_name = phrase(gettext_noop("Tendon stress")), phrase(gettext_noop("Depth of the neutral axis"))
    note = grade_note(fcu, specified)
    deeper = gettext_noop("Policy: x is taken at its deepest between this strength and the specified one.")
    axis_note = phrase(deeper) if held > x else None
    return [
        compare(stress_name, "12.3.7.3 (12.2)", working[:-1], fpb, Relation.AT_LEAST, needed, "MPa", note=note),
        compare(axis_name, "12.3.7.3 (12.3)", working[-1:], held, Relation.AT_MOST, deepest, "mm", note=axis_note),
    ]

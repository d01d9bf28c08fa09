"""What every check returns: its clause, the substituted numbers, and a verdict that follows from them.

The checks work in fractions, so a value exactly at a limit is judged as exactly that.
"""

import operator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from qcsite.core.figures import Number, figure, plain, rounded
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, gettext_noop, phrase, say
from qcsite.core.words import gettext as _

# The top of the Code's strength bands, in MPa.
STRONGEST = 100
STEEL_FACTOR = Fraction("0.87")


class Verdict(StrEnum):
    PASS = "pass"
    CRACK_CONTROL = "crack_control"
    ENGINEER = "engineer"
    FAIL = "fail"

    @property
    def label(self) -> str:
        return say(self.word)

    @property
    def word(self) -> Phrase:
        words = {
            "pass": gettext_noop("Pass"),
            "crack_control": gettext_noop("Acceptable subject to crack-width control"),
            "engineer": gettext_noop("For the engineer to check"),
            "fail": gettext_noop("Fail"),
        }
        return phrase(words[self])

    @property
    def tone(self) -> str:
        return {"pass": "good", "fail": "bad"}.get(self, "warn")


class Relation(StrEnum):
    """How the value provided must stand to the value required."""

    AT_LEAST = "≥"
    OVER = ">"
    AT_MOST = "≤"
    UNDER = "<"


_HOLDS = {"≥": operator.ge, ">": operator.gt, "≤": operator.le, "<": operator.lt}


@dataclass(frozen=True)
class Check:
    name: Phrase
    clause: str
    working: tuple[str, ...]
    provided: Decimal
    relation: Relation
    required: Decimal
    unit: str
    verdict: Verdict
    note: Phrase | None = None

    @property
    def utilisation(self) -> Decimal | None:
        """The share of the capacity or allowance that is used up: over 1 is a shortfall."""
        if self.relation in (Relation.AT_LEAST, Relation.OVER):
            return self.required / self.provided if self.provided else None
        return self.provided / self.required if self.required else None

    @property
    def shown(self) -> dict[str, str]:
        """The figures for a page, with enough places that none seems to be on the wrong side."""
        places = 1 if max(self.provided, self.required) >= 100 else 2 if max(self.provided, self.required) >= 1 else 3
        if self.provided != self.required:
            apart = (p for p in range(places, 9) if rounded(self.provided, p) != rounded(self.required, p))
            places = next(apart, 9)
        return {
            "provided": plain(rounded(self.provided, places)),
            "required": plain(rounded(self.required, places)),
            "utilisation": "–" if self.utilisation is None else figure(self.utilisation, 1, places=2),
        }

    @property
    def sentence(self) -> Phrase:
        message = gettext_noop(
            "%(name)s: %(provided)s provided, %(required)s required, utilisation %(utilisation)s "
            "(clause %(clause)s). %(verdict)s."
        )
        return phrase(
            message,
            name=self.name,
            provided=f"{self.shown['provided']} {self.unit}".strip(),
            required=f"{self.relation} {self.shown['required']} {self.unit}".strip(),
            utilisation=self.shown["utilisation"],
            clause=self.clause,
            verdict=self.verdict.word,
        )


def compare(
    name: Phrase,
    clause: str,
    working: list[str],
    provided: Fraction,
    relation: Relation,
    required: Fraction,
    unit: str,
    *,
    met: Verdict = Verdict.PASS,
    missed: Verdict = Verdict.FAIL,
    note: Phrase | None = None,
) -> Check:
    verdict = met if _HOLDS[relation](provided, required) else missed
    return Check(name, clause, tuple(working), decimal(provided), relation, decimal(required), unit, verdict, note)


def worst(checks: list[Check]) -> Verdict:
    return max((check.verdict for check in checks), key=list(Verdict).index)


def decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def root(value: Fraction) -> Fraction:
    """Exact wherever the root is rational."""
    return Fraction(Decimal(value.numerator * value.denominator).sqrt()) / value.denominator


def written(template: str, **values: Fraction | int) -> str:
    """A line of working, to five significant figures. It holds symbols only, so needs no translating."""
    numbers = {name: decimal(Fraction(value)) for name, value in values.items()}
    return template.format(**{name: plain(rounded(n, max(0, 4 - n.adjusted()))) for name, n in numbers.items()})


def positive(field: str, value: Number) -> Fraction:
    number = _finite(field, value)
    if number <= 0:
        raise Refusal(_("This must be over 0."), field)
    return number


def not_negative(field: str, value: Number) -> Fraction:
    number = _finite(field, value)
    if number < 0:
        raise Refusal(_("This must be 0 or more."), field)
    return number


def cube_strength(fcu: Number) -> Fraction:
    strength = _finite("fcu", fcu)
    if not 0 < strength <= STRONGEST:
        raise Refusal(_("The clause covers strengths over 0 and up to %(most)d MPa.") % {"most": STRONGEST}, "fcu")
    return strength


def strength_and_grade(fcu: Number, specified: Number | None) -> tuple[Fraction, Fraction]:
    """The strength to work at, and the one whose band gives the constants.

    Policy: no check improves as strength falls. The constants are kinder in the lower bands, so the specified grade's
    are kept. They do not cover a stronger concrete, so strength above that grade earns nothing.
    """
    strength = cube_strength(fcu)
    grade = strength if specified is None else cube_strength(specified)
    return min(strength, grade), grade


def grade_note(fcu: Number, specified: Number | None) -> Phrase | None:
    if specified is None or fcu == specified:
        return None
    if fcu < specified:
        message = gettext_noop("Policy: the constants stay those of the specified strength, %(fcu)s MPa.")
    else:
        message = gettext_noop("Policy: strength above the specified %(fcu)s MPa earns nothing in this clause.")
    return phrase(message, fcu=plain(specified))


def by_band(fcu: Fraction, to_45: str, to_70: str, to_100: str) -> Fraction:
    """The constant for the Code's three strength bands, each of which includes its top."""
    return Fraction(to_45 if fcu <= 45 else to_70 if fcu <= 70 else to_100)


def _finite(field: str, value: Number) -> Fraction:
    try:
        return Fraction(str(value))
    except ValueError:
        raise Refusal(_("Enter a number."), field) from None

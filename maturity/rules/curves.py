"""Strength-maturity curves (clause 11.7.5.4, ASTM C1074): what they estimate, and when they may be trusted."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from enum import StrEnum
from statistics import fmean, linear_regression
from typing import Any, Self

from maturity.rules import fitting
from qcsite.core.figures import Number, exact, figure
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

FEWEST_MATURITIES = 5
OVERESTIMATE_SHARE = Decimal("0.10")
OVERESTIMATE_MPA = Decimal(1)
VALIDATION_BAND = Decimal("0.10")


class Form(StrEnum):
    LOGARITHMIC = "logarithmic"
    HYPERBOLIC = "hyperbolic"
    EXPONENTIAL = "exponential"

    @property
    def label(self) -> str:
        return {"logarithmic": _("Logarithmic"), "hyperbolic": _("Hyperbolic"), "exponential": _("Exponential")}[self]

    @property
    def equation(self) -> str:
        return {
            "logarithmic": "S = a + b ln M",
            "hyperbolic": "S = Su k (M − M0) / (1 + k (M − M0))",
            "exponential": "S = Su exp(−(τ/M)^β)",
        }[self]


@dataclass(frozen=True)
class Point:
    """A strength in MPa at a maturity, in °C·h or in hours of equivalent age."""

    maturity: float
    strength: float


@dataclass(frozen=True)
class Curve:
    form: Form
    parameters: Mapping[str, float]
    lowest: float
    highest: float
    r2: float = 1.0
    rmse: float = 0.0

    def estimate(self, maturity: float) -> float | None:
        """The strength in MPa. There is none below the calibrated range, and it stays level above it."""
        if not maturity >= self.lowest:
            return None
        return max(0.0, _strength(self.form, self.parameters, min(maturity, self.highest)))

    def maturity_for(self, strength: float) -> float | None:
        """The least maturity whose estimate reaches `strength`, if any does."""
        short, enough = self.lowest, self.highest
        if _strength(self.form, self.parameters, enough) < strength:
            return None
        if _strength(self.form, self.parameters, short) >= strength:
            return short
        # Bisection, since an algebraic inverse may round to a maturity that falls just short.
        while short < (middle := (short + enough) / 2) < enough:
            if _strength(self.form, self.parameters, middle) >= strength:
                enough = middle
            else:
                short = middle
        return enough

    @property
    def formula(self) -> str:
        template = {
            Form.LOGARITHMIC: "S = {a:.5g} + {b:.5g} ln M",
            Form.HYPERBOLIC: "S = {su:.5g} × {k:.5g} (M − {m0:.5g}) / (1 + {k:.5g} (M − {m0:.5g}))",
            Form.EXPONENTIAL: "S = {su:.5g} exp(−({tau:.5g}/M)^{beta:.5g})",
        }[self.form]
        return template.format(**self.parameters).replace("= -", "= −")

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"form": self.form.value}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "form": Form(stored["form"])})


def _strength(form: Form, parameters: Mapping[str, float], maturity: float) -> float:
    if form is Form.LOGARITHMIC:
        return parameters["a"] + parameters["b"] * math.log(maturity)
    if form is Form.HYPERBOLIC:
        gain = parameters["k"] * (maturity - parameters["m0"])
        return parameters["su"] * gain / (1 + gain)
    return parameters["su"] * math.exp(-math.pow(parameters["tau"] / maturity, parameters["beta"]))


def fit(points: Sequence[Point], form: Form | str, *, offset: bool = True) -> Curve:
    """The least-squares curve on strength. Without `offset`, the hyperbola's M0 is held at 0."""
    form = Form(form)
    distinct = len({point.maturity for point in points})
    if distinct < FEWEST_MATURITIES:
        raise Refusal(
            _("A calibration needs strengths at %(fewest)d or more different maturities. This has %(count)d.")
            % {"fewest": FEWEST_MATURITIES, "count": distinct}
        )
    return least_squares(points, form, offset=offset)


def least_squares(points: Sequence[Point], form: Form, *, offset: bool) -> Curve:
    """As `fit`, for a caller that has its own rule on how many points are enough."""
    for number, point in enumerate(points, 1):
        if not (0 < point.maturity < math.inf and 0 < point.strength < math.inf):
            raise Refusal(
                _("Point %(number)d has maturity %(maturity)s and strength %(strength)s. Both must be over 0.")
                % {"number": number, "maturity": f"{point.maturity:g}", "strength": f"{point.strength:g}"}
            )
    # Sorted, so that the order of entry cannot move the last digit.
    pairs = sorted((float(point.maturity), float(point.strength)) for point in points)
    maturities, strengths = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    slope, intercept = linear_regression([math.log(maturity) for maturity in maturities], strengths)
    if slope <= 0 or min(strengths) == max(strengths):
        raise Refusal(_("The curve falls or stays level: strength must rise with maturity. Check the points."))

    parameters: dict[str, float] | None = {"a": intercept, "b": slope}
    if form is Form.HYPERBOLIC:
        parameters = fitting.hyperbolic(maturities, strengths, offset=offset)
    elif form is Form.EXPONENTIAL:
        parameters = fitting.exponential(maturities, strengths)
    if parameters is None:
        raise Refusal(
            _("%(form)s fit failed: the strengths do not rise and then level off as that curve does.")
            % {"form": form.label}
        )

    mean = fmean(strengths)
    unexplained = sum((strength - _strength(form, parameters, maturity)) ** 2 for maturity, strength in pairs)
    r2 = 1 - unexplained / sum((strength - mean) ** 2 for strength in strengths)
    return Curve(form, parameters, maturities[0], maturities[-1], r2, math.sqrt(unexplained / len(pairs)))


@dataclass(frozen=True)
class Residual:
    """The curve against the mean of the cubes at one calibrated maturity."""

    maturity: float
    mean: Decimal
    estimate: float

    @property
    def excess(self) -> Decimal:
        """How far the curve stands above the cubes, in MPa: the unsafe direction."""
        return exact(self.estimate) - self.mean

    @property
    def percent(self) -> Decimal:
        return 100 * self.excess / self.mean

    @property
    def allowance(self) -> Decimal:
        return max(OVERESTIMATE_MPA, OVERESTIMATE_SHARE * self.mean)

    @property
    def overestimated(self) -> bool:
        return self.excess > self.allowance

    @property
    def notice(self) -> str:
        return _(
            "At maturity %(maturity)s the curve overestimates the mean strength of %(mean)s MPa by %(excess)s MPa "
            "(%(percent)s%%). A curve more than both 10%% and 1 MPa over its own cubes cannot be approved."
        ) % {
            "maturity": figure(self.maturity),
            "mean": figure(self.mean),
            "excess": figure(self.excess, OVERESTIMATE_MPA),
            "percent": figure(self.percent, 100 * OVERESTIMATE_SHARE),
        }


def residuals(curve: Curve, points: Sequence[Point]) -> list[Residual]:
    strengths = defaultdict(list)
    for point in points:
        strengths[point.maturity].append(exact(point.strength))
    return [
        Residual(maturity, sum(found, Decimal(0)) / len(found), curve.estimate(maturity) or 0.0)
        for maturity, found in sorted(strengths.items())
    ]


def overestimates(curve: Curve, points: Sequence[Point]) -> list[Residual]:
    """The maturities that bar the curve's approval."""
    return [residual for residual in residuals(curve, points) if residual.overestimated]


class Outcome(StrEnum):
    LOW = "low"
    WITHIN = "within"
    HIGH = "high"


@dataclass(frozen=True)
class Comparison:
    """A validation cube against the curve's estimate, before any factor of Table 11.2."""

    estimate: float
    share: Decimal
    outcome: Outcome


def validate(curve: Curve, maturity: float, strength: Number) -> Comparison:
    estimate = curve.estimate(maturity)
    if not estimate:
        raise Refusal(
            _("The curve gives no estimate at maturity %(maturity)s. Its lowest calibrated maturity is %(lowest)s.")
            % {"maturity": figure(maturity, curve.lowest), "lowest": figure(curve.lowest, maturity)}
        )
    share = exact(strength) / exact(estimate) - 1
    outcome = Outcome.LOW if share < -VALIDATION_BAND else Outcome.HIGH if share > VALIDATION_BAND else Outcome.WITHIN
    return Comparison(estimate, share, outcome)

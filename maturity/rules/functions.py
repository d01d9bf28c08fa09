"""The two maturity functions (11.7.5.4, ASTM C1074)."""

import math
from dataclasses import dataclass

from qcsite.core.figures import plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

NURSE_SAUL = "nurse-saul"
ARRHENIUS = "arrhenius"
KINDS = (NURSE_SAUL, ARRHENIUS)

KELVIN = 273.15

# ASTM's approximations for plain Portland cement. The Code gives none.
DEFAULT_DATUM = 0.0
DEFAULT_Q = 5000.0
DEFAULT_REFERENCE = 20.0

# Far wider than any concrete's. They catch a slip, such as an activation energy in J/mol typed as Q.
DATUM_RANGE = (-30, 30)
Q_RANGE = (500, 20_000)
REFERENCE_RANGE = (0, 60)


@dataclass(frozen=True)
class MaturityFunction:
    """Nurse-Saul reads `datum` (°C); Arrhenius reads `q` (K) and `reference` (°C)."""

    kind: str
    datum: float = DEFAULT_DATUM
    q: float = DEFAULT_Q
    reference: float = DEFAULT_REFERENCE

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise Refusal(_("The maturity function must be Nurse-Saul or Arrhenius."), "function")
        if self.kind == NURSE_SAUL:
            _check(self.datum, DATUM_RANGE, "datum", _("The datum temperature must be from %(low)s to %(high)s °C."))
            return
        _check(self.q, Q_RANGE, "q", _("Q, the activation energy over R, must be from %(low)s to %(high)s K."))
        message = _("The reference temperature must be from %(low)s to %(high)s °C.")
        _check(self.reference, REFERENCE_RANGE, "reference", message)

    def rate(self, celsius: float) -> float:
        """The maturity that one hour at this temperature adds."""
        if self.kind == NURSE_SAUL:
            return max(0.0, celsius - self.datum)
        return math.exp(-self.q * (1 / (celsius + KELVIN) - 1 / (self.reference + KELVIN)))

    @property
    def unit(self) -> str:
        return "°C·h" if self.kind == NURSE_SAUL else "h"

    def describe(self) -> str:
        if self.kind == NURSE_SAUL:
            return _("Nurse-Saul, datum %(datum)s °C") % {"datum": plain(self.datum)}
        constants = {"q": plain(self.q), "reference": plain(self.reference)}
        return _("Arrhenius equivalent age, Q = %(q)s K, at %(reference)s °C") % constants


def _check(value: float, bounds: tuple[int, int], field: str, message: str) -> None:
    low, high = bounds
    if not low <= value <= high:
        raise Refusal(message % {"low": low, "high": high}, field)

"""Concrete batched on site by weight (Table 11.1a). Weights in kg."""

from dataclasses import dataclass
from decimal import Decimal

from qcsite.core.figures import Number
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop

WATER_CEMENT_RATIO = Decimal("0.65")
# Fine and 20 mm aggregate for one bag of cement, by strength in MPa and the bag's weight.
AGGREGATES = {
    10: {45: (145, 185), 50: (160, 205)},
    15: {45: (120, 165), 50: (130, 180)},
    20: {45: (95, 145), 50: (105, 160)},
}
USES = {
    "slab": gettext_noop("On-grade slab"),
    "blinding": gettext_noop("Blinding"),
    "channel": gettext_noop("Drainage channel"),
    "bedding": gettext_noop("Pipe bedding or haunching"),
    "footing": gettext_noop("Post or fence footing"),
    "fill": gettext_noop("Lightly loaded mass fill"),
}


@dataclass(frozen=True)
class Batch:
    cement: int
    fine: int
    coarse: int
    most_water: Decimal


def batch(*, strength: Number, bag: int, bags: int, use: str) -> Batch:
    if strength > max(AGGREGATES):
        raise Refusal(_("Table 11.1a stops at 20 MPa. Order stronger concrete from a certified supplier."), "strength")
    if strength not in AGGREGATES:
        raise Refusal(_("Table 11.1a gives 10, 15 and 20 MPa only. Choose the next one up."), "strength")
    if use not in USES:
        raise Refusal(
            _("Table 11.1a is only for the minor works listed. Order other concrete from a certified supplier."), "use"
        )
    if bag not in AGGREGATES[int(strength)]:
        raise Refusal(_("Table 11.1a gives bags of 45 kg and 50 kg only."), "bag")
    if bags < 1:
        raise Refusal(_("A batch needs at least one bag."), "bags")
    fine, coarse = AGGREGATES[int(strength)][bag]
    return Batch(bag * bags, fine * bags, coarse * bags, WATER_CEMENT_RATIO * bag * bags)

"""What each striking stage needs: its strength and its minimum period (10.3.8.2)."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from qcsite.core.figures import plain
from qcsite.core.words import Phrase, gettext_noop, phrase

LEAST_FLEXURAL_STRENGTH = Decimal(10)
STRESS_MULTIPLE = 2
COLD_BELOW = 15


class Stage(StrEnum):
    VERTICAL = "vertical"
    SLAB_SOFFIT = "slab_soffit"
    BEAM_SOFFIT = "beam_soffit"
    SLAB_PROPS = "slab_props"
    BEAM_PROPS = "beam_props"
    CANTILEVER_PROPS = "cantilever_props"
    TRANSFER = "transfer"

    @property
    def in_flexure(self) -> bool:
        return self is not Stage.VERTICAL

    @property
    def needs_stress(self) -> bool:
        return self not in (Stage.VERTICAL, Stage.TRANSFER)

    @property
    def is_props(self) -> bool:
        return self not in (Stage.VERTICAL, Stage.SLAB_SOFFIT, Stage.BEAM_SOFFIT)

    @property
    def period_h(self) -> int | None:
        """For Portland cement concrete, with no other information. No period releases a transfer structure."""
        return _PERIODS_H.get(self)


_PERIODS_H = {
    Stage.VERTICAL: 12,
    Stage.SLAB_SOFFIT: 4 * 24,
    Stage.BEAM_SOFFIT: 7 * 24,
    Stage.SLAB_PROPS: 10 * 24,
    Stage.BEAM_PROPS: 14 * 24,
    Stage.CANTILEVER_PROPS: 14 * 24,
}


@dataclass(frozen=True)
class Requirement:
    strength: Decimal | None
    working: Phrase


def requirement(stage: Stage, grade: int, stress: Decimal | None, specified: Decimal | None) -> Requirement:
    """The Code's strength for the stage, or the engineer's own where that is higher."""
    by_code = _by_code(stage, grade, stress)
    if specified is not None and (by_code.strength is None or specified > by_code.strength):
        return Requirement(specified, phrase(gettext_noop("%(mpa)s MPa, set by the engineer."), mpa=plain(specified)))
    return by_code


def _by_code(stage: Stage, grade: int, stress: Decimal | None) -> Requirement:
    if stage is Stage.VERTICAL:
        return Requirement(None, phrase(gettext_noop("The Code sets no strength for vertical formwork (10.3.8.2).")))
    if stage is Stage.TRANSFER:
        message = gettext_noop("%(mpa)s MPa, the full grade strength (10.3.8.2).")
        return Requirement(Decimal(grade), phrase(message, mpa=grade))
    if stress is None:
        message = gettext_noop("%(mpa)s MPa, the least for concrete in flexure (10.3.8.2).")
        return Requirement(LEAST_FLEXURAL_STRENGTH, phrase(message, mpa=plain(LEAST_FLEXURAL_STRENGTH)))
    strength = max(LEAST_FLEXURAL_STRENGTH, STRESS_MULTIPLE * stress)
    message = gettext_noop("%(mpa)s MPa, the greater of 10 and twice the stress of %(stress)s MPa (10.3.8.2).")
    return Requirement(strength, phrase(message, mpa=plain(strength), stress=plain(stress)))


def duration(hours: float | Decimal) -> Phrase:
    if hours >= 48 and hours % 24 == 0:
        return phrase(gettext_noop("%(days)s days"), days=plain(hours / 24))
    return phrase(gettext_noop("%(hours)s h"), hours=plain(hours))

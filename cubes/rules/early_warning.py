"""The early warning of PNAP APP-167. An alert is never a verdict."""

from decimal import Decimal

_SHARE_OF_GRADE = Decimal("0.65")
_SHARE_WITH_PFA_OR_GGBS = Decimal("0.55")


def day_7_level(grade: int, blended: bool) -> Decimal:
    """The strength in MPa under which day 7 is an alert. `blended` is a mix with pfa or ggbs."""
    return grade * (_SHARE_WITH_PFA_OR_GGBS if blended else _SHARE_OF_GRADE)

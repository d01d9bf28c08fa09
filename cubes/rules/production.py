"""Stopping and resuming concreting: conditions (iv) to (vii) of clause 10.3.4.2."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from cubes.rules.limits import SET_SIZE, Specification
from cubes.rules.series import Judgement
from cubes.rules.spread import Spread
from cubes.rules.strength import SCALE, in_mpa


class Production(StrEnum):
    NORMAL = "normal"
    TEMPORARY_RESUMPTION_ALLOWED = "temporary_resumption_allowed"
    STOPPED = "stopped"


@dataclass(frozen=True, slots=True)
class Grounds:
    """What the latest 40 results offer for a temporary resumption."""

    spread: Spread
    lowest: Decimal
    strong_enough: bool  # (vi)
    steady_again: bool  # (vii)

    @property
    def hold(self) -> bool:
        return self.strong_enough or self.steady_again


class SetOverLimit(NamedTuple):
    """A set of 40 over its stop limit. Its ends are keys that sort in series order."""

    first: str
    last: str
    crosses: bool


class Resumed(NamedTuple):
    """A permanent resumption: the key of the latest result then, and whether its set was over the limit."""

    after: str
    was_over: bool


def grounds(specification: Specification, latest: Sequence[int]) -> Grounds | None:
    if len(latest) < SET_SIZE or not specification.has_criteria:
        return None
    spread = Spread.of(latest)
    strong_enough = (
        spread.total >= specification.resumption_mean * SET_SIZE * SCALE
        and min(latest) >= specification.resumption_each * SCALE
    )
    return Grounds(spread, in_mpa(min(latest)), strong_enough, spread.beyond_stop(specification) < 0)


def state(specification: Specification, latest: Sequence[int], stopped: bool) -> Production:
    if not stopped:
        return Production.NORMAL
    offered = grounds(specification, latest)
    return Production.TEMPORARY_RESUMPTION_ALLOWED if offered and offered.hold else Production.STOPPED


def production(judgement: Judgement) -> Production:
    """The state of a whole series that nobody has resumed."""
    stopped = any(sample.set40 and sample.set40.over_stop for sample in judgement.samples)
    return state(judgement.specification, judgement.latest, stopped)


def stopping_set(over: Iterable[SetOverLimit], resumed: Resumed | None) -> SetOverLimit | None:
    """The set that holds concreting stopped, from those over the limit in series order.

    Policy: after a permanent resumption the figure must cross its limit anew, or the set be wholly of later results.
    """
    for candidate in over:
        if resumed is None:
            return candidate
        if candidate.last == resumed.after and not resumed.was_over:
            return candidate  # A late or corrected result has taken that set over the limit since.
        if candidate.last > resumed.after and (candidate.crosses or candidate.first > resumed.after):
            return candidate
    return None

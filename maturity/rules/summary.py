"""What striking needs to know of a sensor, small enough to store and the same size however long its log."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from maturity.rules.caution import cautious
from maturity.rules.curves import Curve
from maturity.rules.forecast import Outlook, outlook
from maturity.rules.history import LATEST_H, History, Point, longest_interval_h
from maturity.rules.problems import problems
from maturity.rules.stages import COLD_BELOW
from maturity.rules.striking import earliest_strike
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, gettext_noop, phrase

if TYPE_CHECKING:
    from numpy.typing import NDArray

DAY_7_H = 7 * 24
_COMPARED_EVERY_H = 0.25


@dataclass(frozen=True)
class Summary:
    """`last` is None for a sensor with no usable reading.

    `arrivals` is keyed by required strength, and `at_tests` by the age at which specimens were crushed.
    """

    first: Point | None
    last: Point | None
    arrivals: dict[str, Point | None]
    at_tests: dict[str, Point | None]
    peak: Point | None
    first_cold: Point | None
    day_7: Point | None
    outlook: Outlook | None
    problems: list[Phrase]

    def arrival(self, required: Decimal) -> Point | None:
        return self.arrivals[plain(required)]

    def at_test(self, age_h: float) -> Point | None:
        return self.at_tests[plain(age_h)]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        def point(values: list[float] | None) -> Point | None:
            return Point(*values) if values else None

        return cls(
            arrivals={strength: point(values) for strength, values in stored["arrivals"].items()},
            at_tests={age: point(values) for age, values in stored["at_tests"].items()},
            outlook=Outlook(*stored["outlook"]) if stored["outlook"] else None,
            problems=stored["problems"],
            **{name: point(stored[name]) for name in ("first", "last", "peak", "first_cold", "day_7")},
        )


def summarise(
    history: History, curve: Curve | None, blended: bool, strengths: Iterable[Decimal], tested_h: Iterable[float] = ()
) -> Summary:
    """Strength comes from the cautious history. Heat and cold come from every good reading, which warns sooner."""
    relied_on = cautious(history)
    last, celsius = relied_on.at(LATEST_H), history.temperatures
    cold = next((each for each in celsius if each < COLD_BELOW), None)
    found = problems(relied_on)
    if (lost := history.maturity - relied_on.maturity) > 0 and curve:
        message = gettext_noop("Time around faults earns nothing toward a permit: maturity is %(lost)s lower for it.")
        found.append(phrase(message, lost=figure(lost, 0)))
    return Summary(
        first=history.point(0) if celsius else None,
        last=last,
        at_tests={plain(age_h): relied_on.at(age_h) for age_h in tested_h},
        arrivals={plain(mpa): earliest_strike(relied_on, curve, blended, mpa) if curve else None for mpa in strengths},
        peak=history.point(celsius.index(max(celsius))) if celsius else None,
        first_cold=None if cold is None else history.point(celsius.index(cold)),
        day_7=relied_on.at(DAY_7_H) if last and last.age_h >= DAY_7_H else None,
        outlook=outlook(relied_on),
        problems=found,
    )


class Difference(NamedTuple):
    celsius: float
    age_h: float
    hotter: str
    cooler: str


def widest_difference(histories: Mapping[str, History]) -> Difference | None:
    """The most that two named sensors differed at one time. Loggers tick apart, so readings are interpolated."""
    import numpy as np

    names = [name for name, history in histories.items() if history.ages_h]
    if len(names) < 2:
        return None
    slots = np.arange(int(LATEST_H / _COMPARED_EVERY_H) + 1) * _COMPARED_EVERY_H
    table = np.array([_interpolated(histories[name], slots) for name in names])
    shared = (~np.isnan(table)).sum(axis=0) > 1
    if not shared.any():
        return None
    table = table[:, shared]
    spread = (np.nanmax(table, axis=0) - np.nanmin(table, axis=0)).round(6)
    widest = spread.argmax()
    hotter, cooler = names[np.nanargmax(table[:, widest])], names[np.nanargmin(table[:, widest])]
    return Difference(float(spread[widest]), float(slots[shared][widest]), hotter, cooler)


def _interpolated(history: History, slots: "NDArray[Any]") -> "NDArray[Any]":
    """Not a number outside the log, or inside a gap."""
    import numpy as np

    ages = np.array(history.ages_h)
    before, after = np.searchsorted(ages, slots, "right") - 1, np.searchsorted(ages, slots)
    apart = ages.take(after, mode="clip") - ages.take(before, mode="clip")
    celsius = np.interp(slots, ages, history.temperatures, left=np.nan, right=np.nan)
    return np.where(apart <= longest_interval_h(LATEST_H), celsius, np.nan)

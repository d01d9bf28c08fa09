"""What striking needs to know of a sensor, small enough to store and the same size however long its log."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Self

from maturity.rules.caution import cautious
from maturity.rules.curves import Curve
from maturity.rules.forecast import Outlook, outlook
from maturity.rules.history import LATEST_H, History, Point, longest_interval_h
from maturity.rules.problems import problems
from maturity.rules.stages import COLD_BELOW
from maturity.rules.striking import earliest_strike
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, gettext_noop, phrase

DAY_7_H = 7 * 24
_COMPARED_EVERY_H = 0.25


@dataclass(frozen=True)
class Summary:
    """`last` is None for a sensor with no usable reading. `arrivals` is keyed by required strength."""

    last: Point | None
    arrivals: dict[str, Point | None]
    peak: Point | None
    first_cold: Point | None
    day_7: Point | None
    outlook: Outlook | None
    problems: list[Phrase]

    def arrival(self, required: Decimal) -> Point | None:
        return self.arrivals[plain(required)]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        def point(values: list[float] | None) -> Point | None:
            return Point(*values) if values else None

        return cls(
            arrivals={strength: point(values) for strength, values in stored["arrivals"].items()},
            outlook=Outlook(*stored["outlook"]) if stored["outlook"] else None,
            problems=stored["problems"],
            **{name: point(stored[name]) for name in ("last", "peak", "first_cold", "day_7")},
        )


def summarise(history: History, curve: Curve | None, blended: bool, strengths: Iterable[Decimal]) -> Summary:
    """Strength comes from the cautious history. Heat and cold come from every good reading, which warns sooner."""
    relied_on = cautious(history)
    last = relied_on.at(LATEST_H)
    found = problems(relied_on)
    if (lost := history.maturity - relied_on.maturity) > 0 and curve:
        message = gettext_noop("Time around faults earns nothing toward a permit: maturity is %(lost)s lower for it.")
        found.append(phrase(message, lost=figure(lost, 0)))
    return Summary(
        last=last,
        arrivals={plain(mpa): earliest_strike(relied_on, curve, blended, mpa) if curve else None for mpa in strengths},
        peak=max(history.points, key=lambda point: point.celsius, default=None),
        first_cold=next((point for point in history.points if point.celsius < COLD_BELOW), None),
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
    if len(histories) < 2:
        return None
    slots: dict[int, list[tuple[float, str]]] = {}
    for name, history in histories.items():
        for slot, celsius in _on_the_quarter_hours(history).items():
            slots.setdefault(slot, []).append((celsius, name))
    differences = (
        Difference(round(max(found)[0] - min(found)[0], 6), slot * _COMPARED_EVERY_H, max(found)[1], min(found)[1])
        for slot, found in sorted(slots.items())
        if len(found) > 1
    )
    return max(differences, key=lambda difference: difference.celsius, default=None)


def _on_the_quarter_hours(history: History) -> dict[int, float]:
    found = {}
    for slot in range(int(LATEST_H / _COMPARED_EVERY_H) + 1):
        age_h = slot * _COMPARED_EVERY_H
        count = history.count_by(age_h)
        if not count:
            continue
        before = history.points[count - 1]
        if before.age_h == age_h:
            found[slot] = before.celsius
        elif count == len(history.points):
            break
        elif (hours := (after := history.points[count]).age_h - before.age_h) <= longest_interval_h(LATEST_H):
            found[slot] = before.celsius + (after.celsius - before.celsius) * (age_h - before.age_h) / hours
    return found

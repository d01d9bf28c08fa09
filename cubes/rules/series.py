"""Judges a series of samples by clause 10.3.4.2. Strengths are scaled integers (see `strength`)."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time
from enum import StrEnum
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from cubes.rules.limits import (
    CHANGE_DELAY,
    GROUP_SIZE,
    PAIR_DISREGARD_PERCENT,
    PAIR_INQUIRY_PERCENT,
    SET_SIZE,
    Criterion,
    Sets,
    Specification,
)
from cubes.rules.spread import Spread
from cubes.rules.strength import SCALE

_DIGITS = re.compile(r"\d+")

Clock = time | None


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    PENDING = "pending"
    DISREGARDED = "disregarded"


class Reason(StrEnum):
    INDIVIDUAL = "individual"
    MEAN = "mean"
    PAIR_15 = "pair_15"
    PAIR_20 = "pair_20"


class Entry(NamedTuple):
    """One sample: its crushed compliance cubes (none, one or two), or a result stated without them."""

    number: str
    cast: date
    time: Clock = None
    cubes: tuple[int, ...] = ()
    stated: int | None = None
    mix: str = ""


class Group(NamedTuple):
    """Four consecutive counted results, or the two or three of a short series."""

    first: Entry
    size: int
    total: int
    limit: int
    sensitive: bool  # It spans a C1/C2 change, and the other criterion would give the other verdict.

    @property
    def mean(self) -> float:
        return self.total / (self.size * SCALE)

    @property
    def failed(self) -> bool:
        return self.total < self.limit * self.size * SCALE


class SetOf40(NamedTuple):
    first: Entry
    spread: Spread
    over_stop: bool
    crosses_stop: bool  # The set before it was not over the limit.


class Change(NamedTuple):
    """The criterion changes for concrete cast from `on`, because of the set from `first` to `last`."""

    on: date
    to: Criterion
    first: str
    last: str
    sd: float

    @property
    def set_ended(self) -> date:
        return self.on - CHANGE_DELAY


class Judged(NamedTuple):
    entry: Entry
    result: int | None
    counted: bool
    criterion: Criterion | None
    group: Group | None  # The group that ends here.
    set40: SetOf40 | None  # The set that ends here.
    verdict: Verdict
    reasons: tuple[Reason, ...]
    weak_lone_cube: bool


@dataclass(frozen=True, slots=True)
class Earlier:
    """The start of a series, already judged, so that only its tail need be judged again.

    The entries given with it must open with 40 counted results, whose own judgements are then to be dropped.
    """

    counted: int = 0
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, slots=True)
class Judgement:
    specification: Specification
    samples: list[Judged]
    changes: list[Change]
    latest: list[int]  # The latest 40 counted results, or as many as there are.
    counted: int


def order_key(cast: date, taken: Clock, number: str, mix: str = "") -> str:
    """Policy: casting date, sampling time (none first), then number with its digits as numbers.

    The mix only parts pooled samples that share all three, so that the order of entry never does.
    """
    clock = "-" if taken is None else taken.isoformat("seconds")
    return f"{cast.isoformat()}{clock}{_DIGITS.sub(_as_number, number.casefold())}\0{number}\0{mix}"


def _as_number(digits: re.Match[str]) -> str:
    value = str(int(digits[0]))
    return f"{len(value):03d}{value}"


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    ordered = []
    for _day, same_day in groupby(sorted(entries, key=attrgetter("cast")), key=attrgetter("cast")):
        together = list(same_day)
        if len(together) > 1:  # The whole key is slow to make, and only a day's samples need it.
            together.sort(key=lambda entry: order_key(entry.cast, entry.time, entry.number, entry.mix))
        ordered += together
    return ordered


def result_of(entry: Entry) -> int | None:
    """Policy: one cube alone is no result."""
    return sum(entry.cubes) // 2 if len(entry.cubes) == 2 else entry.stated


def pair_difference(cubes: Sequence[int]) -> float | None:
    """The two cubes' difference, in per cent of their mean."""
    return 200 * abs(cubes[0] - cubes[1]) / sum(cubes) if len(cubes) == 2 else None


def pair_reason(specification: Specification, cubes: Sequence[int]) -> Reason | None:
    if len(cubes) != 2 or not specification.has_criteria:
        return None
    difference, total = 200 * abs(cubes[0] - cubes[1]), cubes[0] + cubes[1]
    if difference > PAIR_DISREGARD_PERCENT * total:
        return Reason.PAIR_20
    return Reason.PAIR_15 if difference > PAIR_INQUIRY_PERCENT * total else None


def criterion_on(specification: Specification, changes: Sequence[Change], cast: date) -> Criterion | None:
    if not specification.has_criteria:
        return None
    passed = _changes_by(changes, cast)
    return changes[passed - 1].to if passed else specification.start


def _changes_by(changes: Sequence[Change], cast: date) -> int:
    return bisect_right(changes, cast, key=lambda change: change.on)


def judge(specification: Specification, entries: Iterable[Entry], earlier: Earlier | None = None) -> Judgement:
    """The entries may come in any order."""
    earlier = earlier or Earlier()
    ordered = in_order(entries)
    pairs = [pair_reason(specification, entry.cubes) for entry in ordered]
    all_results = [result_of(entry) for entry in ordered]
    counted = {i: r for i, r in enumerate(all_results) if r is not None and pairs[i] is not Reason.PAIR_20}
    places, results = list(counted), list(counted.values())
    members = [ordered[place] for place in places]

    sets, changes = _sets(specification, members, results, earlier)
    criteria = {day: criterion_on(specification, changes, day) for day in {entry.cast for entry in ordered}}
    groups = _groups(specification, members, results, changes, criteria)
    in_failed_group: set[int] = set()
    for end, group in groups.items():
        if group.failed:
            in_failed_group.update(range(places[end - group.size + 1], places[end] + 1))

    group_at = {places[end]: group for end, group in groups.items()}
    set_at = {places[end]: set40 for end, set40 in sets.items()}
    lowest = specification.individual_limit * SCALE
    samples = []
    for place, (entry, result, pair) in enumerate(zip(ordered, all_results, pairs, strict=True)):
        reasons = []
        if counted.get(place, lowest) < lowest:
            reasons.append(Reason.INDIVIDUAL)
        if place in in_failed_group:
            reasons.append(Reason.MEAN)
        if reasons:
            verdict = Verdict.FAIL
        elif pair is Reason.PAIR_20:
            verdict = Verdict.DISREGARDED
        else:
            verdict = Verdict.PASS if result is not None and groups else Verdict.PENDING
        samples.append(
            Judged(
                entry,
                result,
                place in counted,
                criteria[entry.cast],
                group_at.get(place),
                set_at.get(place),
                verdict,
                (*reasons, pair) if pair else tuple(reasons),
                len(entry.cubes) == 1 and entry.cubes[0] < lowest,
            )
        )
    return Judgement(specification, samples, changes, results[-SET_SIZE:], earlier.counted + len(results))


def _sets(
    specification: Specification, members: list[Entry], results: list[int], earlier: Earlier
) -> tuple[dict[int, SetOf40], list[Change]]:
    """Every rolling set of 40 by the index of its last result, and the changes that (ii) and (iii) draw from them."""
    sets = {}
    changes = list(earlier.changes)
    total = squares = 0
    was_over = False
    has_criteria, switching_sd = specification.has_criteria, specification.switching_sd
    rolling = specification.sets == Sets.ROLLING
    for end, result in enumerate(results):
        dropped = results[end - SET_SIZE] if end >= SET_SIZE else 0
        total += result - dropped
        squares += result * result - dropped * dropped
        if end < SET_SIZE - 1:
            continue
        first, last, spread = members[end - SET_SIZE + 1], members[end], Spread(SET_SIZE, total, squares)
        over = has_criteria and spread.beyond_stop(specification) > 0
        sets[end] = SetOf40(first, spread, over, over and not was_over)
        was_over = over

        ends_block = (earlier.counted + end + 1) % SET_SIZE == 0
        beyond = spread.beyond_sd(switching_sd)
        # Policy: an SD exactly at the limit decides nothing.
        if beyond and has_criteria and (ends_block or rolling):
            on, to = last.cast + CHANGE_DELAY, Criterion.C1 if beyond > 0 else Criterion.C2
            if changes and changes[-1].on == on:
                changes.pop()  # Policy: of sets that end on one day, the last that decides stands.
            if to != (changes[-1].to if changes else specification.start):
                changes.append(Change(on, to, first.number, last.number, spread.sd))
    return sets, changes


def _groups(
    specification: Specification,
    members: list[Entry],
    results: list[int],
    changes: list[Change],
    criteria: dict[date, Criterion | None],
) -> dict[int, Group]:
    """Every group by the index of its last result. Policy: its newest result's criterion judges it."""
    size = min(GROUP_SIZE, len(results))
    if size < 2:
        return {}
    groups = {}
    passed = {day: _changes_by(changes, day) for day in criteria}
    limits = {criterion: specification.mean_limit(criterion) for criterion in (*Criterion, None)}
    for end in range(size - 1, len(results)):
        first, last = members[end - size + 1], members[end]
        criterion = criteria[last.cast]
        group = Group(first, size, sum(results[end - size + 1 : end + 1]), limits[criterion], False)
        if criterion and passed[first.cast] != passed[last.cast]:
            by_other = group._replace(limit=limits[criterion.other])
            group = group._replace(sensitive=by_other.failed != group.failed)
        groups[end] = group
    return groups

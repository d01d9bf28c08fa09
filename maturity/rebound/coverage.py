"""How far each floor's tests have got. Policy: coverage is per floor and kind, rounded up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef, QuerySet

from cubes.models import Pour
from maturity.models.rebound import KINDS, MemberGroup, ReboundTest
from maturity.rebound.marks import mark_named_in
from maturity.rebound.points import Day7Point, points_in
from maturity.rebound.results import Result, days_for, levels_of, results_of
from maturity.rules.rebound import PERCENT_TESTED, Kind, needed_of, witnesses_needed
from qcsite.core import clock


@dataclass
class Progress:
    """Of one pour's members of one kind."""

    group: MemberGroup
    results: list[Result]  # Those that count.
    points: list[str] = field(default_factory=list)  # By the member's mark, or else the sensor's name.
    to_do: int = 0  # This pour's part of what its floor lacks.

    @cached_property
    def hammered(self) -> set[str]:
        return {result.test.mark for result in self.results if not result.test.kicker}

    @property
    def covered(self) -> set[str]:
        return self.hammered.union(self.points)

    @property
    def done(self) -> int:
        """A member counts once, however often it is tested."""
        return min(len(self.covered), self.group.count)

    @property
    def kickers_to_do(self) -> list[str]:
        tested = {result.test.mark for result in self.results if result.test.kicker}
        return sorted(self.hammered - tested) if self.group.kickers else []

    @cached_property
    def days(self) -> tuple[date, date]:
        return days_for(self.group.pour.cast_on)


@dataclass
class Cover:
    """Of one floor's members of one kind."""

    kind: str
    pours: list[Progress]  # In order of casting.

    @property
    def label(self) -> str:
        return str(KINDS[self.kind])

    @property
    def percent(self) -> int:
        return PERCENT_TESTED[Kind(self.kind)]

    @property
    def members(self) -> int:
        return sum(each.group.count for each in self.pours)

    @property
    def needed(self) -> int:
        return needed_of(self.kind, self.members)

    @property
    def done(self) -> int:
        return sum(each.done for each in self.pours)

    @property
    def short(self) -> int:
        return max(0, self.needed - self.done)

    @property
    def kickers_needed(self) -> int:
        return sum(len(each.hammered) for each in self.pours if each.group.kickers)

    @property
    def kickers_short(self) -> int:
        return sum(len(each.kickers_to_do) for each in self.pours)

    def share_out(self, today: date) -> None:
        """Each pour makes up the floor's number so far, so one whose days have gone by passes its tests on."""
        members = done = given = 0
        for each in self.pours:
            members, done = members + each.group.count, done + each.done
            lacking = min(needed_of(self.kind, members) - done, self.short) - given
            each.to_do = max(0, min(lacking, each.group.count - each.done))
            given += each.to_do if today <= each.days[1] else 0


@dataclass
class Storey:
    """A floor, or a pour that has no floor, with all its tests."""

    pour: Pour  # The latest on it.
    covers: list[Cover]
    results: list[Result]
    points: list[tuple[Day7Point, Decimal, bool]]  # Each with its alert level, and whether it counts.

    def __str__(self) -> str:
        return str(self.pour.floor or self.pour)

    @property
    def key(self) -> str:
        return _key(self.pour)

    @property
    def needed(self) -> int:
        return sum(cover.needed for cover in self.covers)

    @property
    def done(self) -> int:
        """A surplus of one kind makes up for no other."""
        return sum(cover.needed - cover.short for cover in self.covers)

    @property
    def kickers_short(self) -> int:
        return sum(cover.kickers_short for cover in self.covers)

    @property
    def counted(self) -> int:
        return sum(result.counts for result in self.results)

    @property
    def witnessed(self) -> int:
        return sum(result.counts and bool(result.test.witness) for result in self.results)

    @property
    def lacks_a_witness(self) -> bool:
        return self.witnessed < witnesses_needed(self.counted)

    @property
    def alerts(self) -> int:
        low = sum(point.strength is not None and point.strength < level for point, level, _counts in self.points)
        return low + sum(bool(result.alert) for result in self.results)

    @property
    def progress(self) -> list[Progress]:
        return [each for cover in self.covers for each in cover.pours]

    @property
    def is_short(self) -> bool:
        return self.done < self.needed or self.kickers_short > 0

    @property
    def is_missed(self) -> bool:
        today = clock.today()
        return any(c.short + c.kickers_short and all(each.days[1] < today for each in c.pours) for c in self.covers)


def storeys_of(pours: QuerySet[Pour]) -> list[Storey]:
    """Of one project, in a fixed number of queries. Give all the pours of each floor."""
    pours = pours.filter(withdrawn=False)
    among = Exists(pours.filter(pk=OuterRef("pour")))  # With IN, SQLite would read every pour of the project.
    stated = MemberGroup.objects.filter(among).select_related("pour__mix", "pour__floor__block")
    groups = list(stated.order_by("pour__cast_on", "pour_id", "pk"))
    if not groups:
        return []
    results, points = defaultdict(list), defaultdict(list)
    for result in results_of(ReboundTest.objects.filter(among)):
        results[result.test.pour_id].append(result)
    for point in points_in(pours.filter(Exists(MemberGroup.objects.filter(pour=OuterRef("pk"), count__gt=0)))):
        points[point.sensor.pour_id].append(point)
    levels = levels_of(each[0].sensor.pour for each in points.values())

    by_pour: dict[Pour, list[Progress]] = defaultdict(list)
    for group in groups:
        counted = [result for result in results[group.pour_id] if result.counts and result.test.kind == group.kind]
        by_pour[group.pour].extend([Progress(group, counted)] if group.count else [])
    storeys: dict[str, Storey] = {}
    for pour, progress in by_pour.items():
        storey = storeys.setdefault(_key(pour), Storey(pour, [Cover(kind, []) for kind in KINDS], [], []))
        storey.pour = pour
        storey.results += results[pour.pk]
        storey.points += ((point, levels[pour.pk], counts) for point, counts in _credit(points[pour.pk], progress))
        for cover in storey.covers:
            cover.pours += (each for each in progress if each.group.kind == cover.kind)
    for storey in storeys.values():
        storey.covers = [cover for cover in storey.covers if cover.pours]
        for cover in storey.covers:
            cover.share_out(clock.today())
    return [storey for storey in storeys.values() if storey.covers or storey.results]


def storey_of(pour: Pour) -> Storey | None:
    same = Pour.objects.filter(floor=pour.floor_id) if pour.floor_id else Pour.objects.filter(pk=pour.pk)
    return next(iter(storeys_of(same)), None)


def _credit(points: list[Day7Point], progress: list[Progress]) -> Iterator[tuple[Day7Point, bool]]:
    """Policy: a point counts for the member that its sensor's name gives, or for the pour's only kind."""
    for point in points:
        named = [(each, mark) for each in progress if (mark := _mark(point, each))]
        found = named or [(each, point.sensor.name) for each in progress if len(progress) == 1]
        counts = bool(found) and point.strength is not None and point.is_calibrated
        for each, mark in found if counts else ():
            each.points.append(mark)
        yield point, counts


def _mark(point: Day7Point, progress: Progress) -> str | None:
    return mark_named_in(point.sensor.name, progress.group.mark_list or progress.hammered)


def _key(pour: Pour) -> str:
    return str(pour.floor_id) if pour.floor_id else f"pour-{pour.pk}"

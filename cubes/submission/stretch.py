"""The part of a series that a submission shows: its period, and the results outside it that its verdicts rest on."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from cubes.models import Cube, Sample, Series
from cubes.rules.limits import GROUP_SIZE, SET_SIZE, Sets, Specification
from cubes.rules.series import Change
from cubes.rules.spread import Spread
from cubes.submission.scope import Scope


class _Place(NamedTuple):
    pk: int
    order_key: str
    number: str
    cast_on: date
    counted: bool
    group_failed: bool
    group_first_id: int | None
    set_first_id: int | None


class Specimen(NamedTuple):
    """As much of a compliance cube as the workbook shows."""

    sample_id: int
    mark: str
    status: str
    is_pair_mean: bool
    age: int
    tested_on: date | None
    load: Decimal | None
    report_number: str
    remarks: str

    @property
    def tested(self) -> bool:
        return self.status == Cube.Status.TESTED


@dataclass(frozen=True)
class Stretch:
    """Judged by themselves, from the criterion of the first, `samples` give the verdicts that the whole series does."""

    series: Series
    scope: Scope
    samples: list[Sample]
    cubes: dict[int, list[Specimen]]  # By sample, in the order of `Sample.cube_a` and `cube_b`.
    horizon: date  # No sample cast after this day can alter any of it.
    elsewhere: Collection[int] = ()  # The keys of the samples that are not under the submission's approval.

    def owns(self, sample: Sample) -> bool:
        return self.scope.covers(sample.cast_on) and sample.pk not in self.elsewhere

    @cached_property
    def specification(self) -> Specification:
        return self.series.specification

    @cached_property
    def own(self) -> list[Sample]:
        return [sample for sample in self.samples if self.owns(sample)]

    @cached_property
    def places(self) -> dict[int | None, int]:
        return {sample.pk: place for place, sample in enumerate(self.samples)}

    @cached_property
    def results(self) -> list[int]:
        return [sample.result for sample in self.own if sample.counted and sample.result is not None]

    @property
    def spread(self) -> Spread | None:
        return Spread.of(self.results) if self.results else None

    @cached_property
    def changes(self) -> list[Change]:
        """The change in force when the period opens, those in it, and those that its results have scheduled."""
        known = [change for change in self.series.changes if change.set_ended <= self.scope.last]
        return known[max(0, sum(change.on <= self.scope.first for change in known) - 1) :]


def stretch_of(series: Series, scope: Scope) -> Stretch:
    of_series = Sample.objects.filter(series=series).order_by("order_key")
    places = [_Place(*row) for row in of_series.values_list(*_Place._fields)]
    low, high = _bounds(series, places, scope)
    later = [place.cast_on for place in places[high:] if place.counted]
    horizon = later[GROUP_SIZE - 2] if len(later) >= GROUP_SIZE - 1 else date.max
    if low == high:
        return Stretch(series, scope, [], {}, horizon)

    shown = of_series.filter(order_key__range=(places[low].order_key, places[high - 1].order_key))
    cubes = defaultdict(list)
    compliance = Cube.objects.filter(sample__in=shown, purpose=Cube.Purpose.COMPLIANCE, withdrawn=False)
    for row in compliance.order_by("pk").values_list(*Specimen._fields):
        cubes[row[0]].append(Specimen(*row))
    samples = list(shown.select_related("pour").prefetch_related("pour__mix"))
    elsewhere = set()
    if scope.approval:
        under = shown.filter(scope.under_approval("pour__")).values_list("pk", flat=True)
        elsewhere = {sample.pk for sample in samples}.difference(under)
    return Stretch(series, scope, samples, cubes, horizon, elsewhere)


def _bounds(series: Series, places: list[_Place], scope: Scope) -> tuple[int, int]:
    """A period does not reset the statistics, so its ends move outwards until nothing that matters is cut."""
    index: dict[int | None, int] = {place.pk: i for i, place in enumerate(places)}
    before = [0, *accumulate(place.counted for place in places)]  # How many results count ahead of each place.
    failed = [(index[place.group_first_id], i) for i, place in enumerate(places) if place.group_failed]
    set_starts = {
        (place.number, place.cast_on): index[place.set_first_id] for place in reversed(places) if place.set_first_id
    }
    changes = [(change, set_starts[change.last, change.set_ended]) for change in series.changes]
    in_blocks = series.specification.has_criteria and series.specification.sets == Sets.BLOCKS

    low = bisect_left(places, scope.first, key=lambda place: place.cast_on)
    high = bisect_right(places, scope.last, key=lambda place: place.cast_on)
    low = min([low, *(index.get(p.set_first_id or p.group_first_id, low) for p in places[low:high])])
    while True:
        bounds = low, high
        for first, last in reversed(failed):
            low = first if first < low <= last else low
        for first, last in failed:
            high = last + 1 if first < high <= last else high
        if low == high:
            return low, high
        # Fewer than four would be taken for a short series.
        while before[high] - before[low] < min(GROUP_SIZE, before[-1]):
            low, high = (low - 1, high) if before[low] else (low, high + 1)
        for change, first in reversed(changes):
            if change.on > places[low].cast_on:
                low = min(low, first)
        while in_blocks and before[low] % SET_SIZE:
            low -= 1
        if (low, high) == bounds:
            return bounds

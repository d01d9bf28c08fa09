"""Works out, without writing, what a series' stored judgement should be."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from django.db.models import QuerySet

from cubes.models import Cube, Sample, Series
from cubes.models.samples import day_key, stored_key
from cubes.rules.limits import COMPLIANCE_AGE, GROUP_SIZE, SET_SIZE
from cubes.rules.production import SetOverLimit, stopping_set
from cubes.rules.series import Earlier, Entry, Judged, Judgement, judge, order_key
from cubes.rules.strength import scaled

Row = tuple[Any, ...]

UNJUDGED: Row = tuple(Sample._meta.get_field(name).get_default() for name in Sample.JUDGED)  # type: ignore[union-attr]
_UNJUDGED_BY_NAME = dict(zip(Sample.JUDGED, UNJUDGED, strict=True))

_ENTRY = ("pk", "number", "cast_on", "taken_at", "cube_a", "cube_b", "stated", "pour__mix__code")


class Gathered(NamedTuple):
    """What a sample's pour and cubes say now. `values` and `stored` follow `Sample.GATHERED`, less the series."""

    pk: int
    live: bool
    mix_id: int
    cube_size: int
    cast_on: date
    values: Row
    stored_series_id: int | None
    stored: Row


@dataclass(frozen=True)
class Fresh:
    """`differing` rows follow `Sample.JUDGED`, then the sample's key. Samples cast before `since` stand."""

    judgement: Judgement
    since: date
    differing: list[Row]

    @property
    def summary(self) -> dict[str, Any]:
        changes = [[c.on.isoformat(), c.to.value, c.first, c.last, c.sd] for c in self.judgement.changes]
        return {"counted": self.judgement.counted, "latest": self.judgement.latest, "stored_changes": changes}


def gather(samples: QuerySet[Sample]) -> Iterator[Gathered]:
    cubes = defaultdict(list)
    compliance = Cube.objects.filter(sample__in=samples, purpose=Cube.Purpose.COMPLIANCE, withdrawn=False)
    for sample_id, *cube in compliance.order_by("pk").values_list(
        "sample_id", "status", "strength", "is_pair_mean", "tested_on"
    ):
        cubes[sample_id].append(cube)
    own = ("pk", "withdrawn", "pour__withdrawn", "pour__mix_id", "pour__mix__code", "cube_size", "cast_on", "taken_at")
    for row in samples.values_list(*own, "number", *Sample.GATHERED):
        pk, withdrawn, pour_withdrawn, mix_id, mix, size, cast_on, taken_at, number, series_id, *stored = row
        key = stored_key(order_key(cast_on, taken_at, number, mix))
        values = (key, *_from_cubes(cast_on, cubes[pk]))
        yield Gathered(pk, not (withdrawn or pour_withdrawn), mix_id, size, cast_on, values, series_id, tuple(stored))


def _from_cubes(cast_on: date, cubes: list[list[Any]]) -> Row:
    pair, stated, ages, lost = [], None, [], False
    for status, strength, is_pair_mean, tested_on in cubes:
        if status != Cube.Status.TESTED:
            lost = lost or status != Cube.Status.AWAITED
            continue
        if is_pair_mean:
            stated = scaled(strength)
        else:
            pair.append(scaled(strength))
        if tested_on:
            ages.append((tested_on - cast_on).days)
    if len(pair) > 2:
        raise ValueError("A sample has two compliance cubes at most.")
    cube_a, cube_b, *_ = *pair, None, None
    return cube_a, cube_b, stated, max(ages, key=lambda age: abs(age - COMPLIANCE_AGE), default=None), lost


def judge_stored(series: Series, touched_from: date = date.min) -> Fresh:
    """Judges as little of the series as a change to samples cast from `touched_from` can reach."""
    samples = Sample.objects.filter(series=series)
    counted = samples.filter(counted=True).order_by("-order_key")

    # A changed result alters groups that reach three results back, whose sets reach forty further.
    reached = list(counted.filter(order_key__lt=day_key(touched_from)).values_list("cast_on")[: GROUP_SIZE - 1])
    since = reached[-1][0] if reached else date.min
    before = counted.filter(order_key__lt=day_key(since))
    context = list(before.values_list(*_ENTRY)[:SET_SIZE])
    if len(context) == SET_SIZE:
        changes = tuple(change for change in series.changes if change.set_ended < since)
        earlier = Earlier(before.count() - SET_SIZE, changes)
    else:
        since, context, earlier = date.min, [], Earlier()

    rows = list(samples.filter(order_key__gte=day_key(since)).values_list(*_ENTRY, *Sample.JUDGED))
    entries = [(_entry(row), row[0]) for row in context + rows]
    keys = {id(entry): pk for entry, pk in entries}
    stored = {row[0]: row[len(_ENTRY) :] for row in rows}
    judgement = judge(series.specification, [entry for entry, _ in entries], earlier)
    fresh = ((_columns(judged, keys), keys[id(judged.entry)]) for judged in judgement.samples)
    return Fresh(judgement, since, [(*row, pk) for row, pk in fresh if stored.get(pk, row) != row])


def entries_of(samples: QuerySet[Sample]) -> dict[int, Entry]:
    """Stored samples by key, ready for the pure rules: to ask what another series or setting would make of them."""
    return {row[0]: _entry(row) for row in samples.values_list(*_ENTRY)}


def stopping_sample_id(series: Series) -> int | None:
    """The sample that ends the set which holds the series stopped, by the stored judgement."""
    over = Sample.objects.filter(series=series, over_stop=True, order_key__gte=series.resumed_after)
    rows = over.order_by("order_key").values_list("set_first__order_key", "order_key", "crosses_stop", "pk")
    sets = {SetOverLimit(first, last, crosses): pk for first, last, crosses, pk in rows}
    stop = stopping_set(sets, series.resumed)
    return sets[stop] if stop else None


def _entry(row: Row) -> Entry:
    _, number, cast_on, taken_at, cube_a, cube_b, stated, mix = row[: len(_ENTRY)]
    return Entry(number, cast_on, taken_at, tuple(c for c in (cube_a, cube_b) if c is not None), stated, mix)


def _columns(judged: Judged, keys: dict[int, int]) -> Row:
    """In the order of `Sample.JUDGED`. What a sample lacks, such as a set of 40, stays as in an unjudged one."""
    columns = _UNJUDGED_BY_NAME | {
        "result": judged.result,
        "counted": judged.counted,
        "criterion": str(judged.criterion or ""),
        "verdict": str(judged.verdict),
        "reasons": " ".join(judged.reasons),
        "weak_lone_cube": judged.weak_lone_cube,
    }
    if group := judged.group:
        columns |= {
            "group_first_id": keys[id(group.first)],
            "group_size": group.size,
            "mean4": group.mean,
            "group_failed": group.failed,
            "group_sensitive": group.sensitive,
        }
    if set40 := judged.set40:
        columns |= {
            "set_first_id": keys[id(set40.first)],
            "mean40": set40.spread.mean,
            "sd40": set40.spread.sd,
            "over_stop": set40.over_stop,
            "crosses_stop": set40.crosses_stop,
        }
    return tuple(columns.values())

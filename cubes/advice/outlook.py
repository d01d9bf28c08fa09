"""Works out, without writing, what a series' 7-day cubes foretell."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext_noop

from cubes.models import Cube, Mix, Sample, Series
from cubes.rules import prediction
from cubes.rules.early_warning import day_7_level
from cubes.rules.limits import COMPLIANCE_AGE
from cubes.rules.prediction import EARLY_AGE, LAST_ALERT_AGE, Pair, Place, Prediction
from cubes.rules.series import Verdict
from cubes.rules.strength import SCALE
from cubes.verdicts.explanations import span_of
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase

# Bounds that keep a write as quick in a long series as in a short one.
_MOST_AWAITED = 200
_MOST_KNOWN = 200


class Early(NamedTuple):
    """The mean of a sample's early cubes, at the first age from 7 to 10 days at which any was crushed."""

    strength: Decimal
    age: int


class _Row(NamedTuple):
    order_key: str
    pk: int
    number: str
    cast_on: date
    result: int | None
    pour_id: int
    binder: str


def early_of(cubes: Iterable[Cube]) -> Early | None:
    tested = (cube for cube in cubes if cube.purpose == Cube.Purpose.EARLY and cube.is_tested)
    return _early([(cube.test_age, cube.strength) for cube in tested if cube.strength])


def alert(number: str, early: Early | None, grade: int, binder: str) -> Phrase | None:
    """A binder that is not stated gets the higher level."""
    level = day_7_level(grade, binder in (Mix.Binder.PFA, Mix.Binder.GGBS))
    if early is None or early.strength >= level:
        return None
    message = gettext_noop(
        "The %(age)d-day strength of %(number)s is %(strength)s, under %(level)s (%(share)s%% of C%(grade)d, APP-167)."
    )
    values = {"strength": figure(early.strength, level), "level": plain(level), "share": plain(100 * level / grade)}
    return phrase(message, number=number, age=early.age, grade=grade, **values)


def outlook_of(series: Series) -> dict[str, Any]:
    """The fields of its `Outlook`."""
    samples = Sample.objects.filter(series=series).order_by("-order_key")
    columns = (*_Row._fields[:-1], "pour__mix__binder")
    unfinished = samples.filter(verdict__in=[Verdict.PENDING, Verdict.FAIL], result=None, cube_lost=False)
    awaited = sorted(map(_Row._make, unfinished.values_list(*columns)[:_MOST_AWAITED]))
    known = sorted(map(_Row._make, samples.filter(counted=True).values_list(*columns)[:_MOST_KNOWN]))
    early = _early_by_sample([row.pk for row in awaited + known])
    at_7 = {pk: float(one.strength) for pk, one in early.items() if one.age == EARLY_AGE}

    pairs = [Pair(row.cast_on, at_7[row.pk], row.result / SCALE) for row in known if row.result and row.pk in at_7]
    predict, errors = prediction.predictor(pairs), prediction.record_of_error(pairs)
    predicted = {row.pk: predict(at_7[row.pk]) for row in awaited if predict and row.pk in at_7}

    limit = series.specification.individual_limit
    warnings = []
    for row in awaited:
        if said := alert(row.number, early.get(row.pk), series.grade, row.binder):
            warnings.append(_warning("alert", row, said))
        if row.pk in predicted and predicted[row.pk].result < limit:
            warnings.append(_warning("result", row, _low_result(row, predicted[row.pk], limit)))
    if predicted:
        since = known[0].order_key if len(known) == _MOST_KNOWN else ""
        warnings += _low_means(series, sorted(row for row in awaited + known if row.order_key >= since), predicted)
    return {
        "predictor": (asdict(predict) if predict else {"pairs": len(pairs)}) | {"errors": errors and errors._asdict()},
        "predictions": [
            _where(row) | {"early": at_7[row.pk], "limit": limit} | predicted[row.pk]._asdict()
            for row in awaited
            if row.pk in predicted
        ],
        "warnings": warnings,
    }


def _early(results: Sequence[tuple[int, Decimal]]) -> Early | None:
    age = min((age for age, _ in results if EARLY_AGE <= age <= LAST_ALERT_AGE), default=None)
    strengths = [strength for at, strength in results if at == age]
    return Early(sum(strengths, Decimal(0)) / len(strengths), age) if age else None


def _early_by_sample(sample_ids: list[int]) -> dict[int, Early]:
    cubes = Cube.objects.filter(
        sample__in=sample_ids, purpose=Cube.Purpose.EARLY, status=Cube.Status.TESTED, withdrawn=False
    )
    results = defaultdict(list)
    for pk, age, due_on, tested_on, strength in cubes.values_list("sample", "age", "due_on", "tested_on", "strength"):
        results[pk].append((age + ((tested_on or due_on) - due_on).days, strength or Decimal(0)))
    return {pk: early for pk, own in results.items() if (early := _early(own))}


def _low_result(row: _Row, predicted: Prediction, limit: int) -> Phrase:
    message = gettext_noop(
        "The result of %(number)s is predicted at %(result)s (%(low)s to %(high)s), under %(limit)d."
    )
    figures = {name: figure(value, limit) for name, value in predicted._asdict().items()}
    return phrase(message, number=row.number, limit=limit, **figures)


def _low_means(series: Series, rows: list[_Row], predicted: dict[int, Prediction]) -> list[dict[str, Any]]:
    specification = series.specification
    limits = {day: specification.mean_limit(series.criterion_on(day)) for day in {row.cast_on for row in rows}}
    values = {row.pk: row.result / SCALE for row in rows if row.result} | {pk: p.result for pk, p in predicted.items()}
    places = [Place(values.get(row.pk), row.pk in predicted, limits[row.cast_on]) for row in rows]
    warnings = []
    for first, last, mean, limit in prediction.likely_failed_groups(places):
        weakest = min((row for row in rows[first : last + 1] if row.pk in predicted), key=lambda row: values[row.pk])
        message = gettext_noop("The mean of %(span)s is predicted at %(mean)s, under %(limit)d.")
        span = span_of(rows[first].number, rows[last].number)
        said = phrase(message, span=span, mean=figure(mean, limit), limit=limit)
        warnings.append(_warning("mean", weakest, said))
    return warnings


def _where(row: _Row) -> dict[str, Any]:
    due_on = row.cast_on + timedelta(days=COMPLIANCE_AGE)
    return {"sample": row.pk, "pour": row.pour_id, "number": row.number, "due": {"day": due_on.isoformat()}}


def _warning(kind: str, row: _Row, said: Phrase) -> dict[str, Any]:
    return _where(row) | {"kind": kind, "text": said}

"""Keeps each case's pours in step with the judgement, and reopens a closed case whose evidence has changed."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.utils.translation import gettext_noop

from cubes.actions.amendments import on_trial
from cubes.actions.case_events import as_app, concerned, name_pours, record_event, unsettle, widen
from cubes.cases.affected_pours import links_of
from cubes.cases.causes import Kind
from cubes.cases.evidence import differs, pour_evidence
from cubes.models import Pour, Sample
from cubes.models.cases import Affected, Case, Finding
from cubes.models.cores import CoreSet
from cubes.models.samples import day_key
from cubes.pours.grades import grades_of
from qcsite.core.acting import Act
from qcsite.core.actions.notices import tell
from qcsite.core.words import phrase

_AT_ONCE = 5000  # SQLite limits a query's parameters.
_DAY = timedelta(days=1)


def follow_pours(act: Act, pour_ids: Collection[int]) -> None:
    """These pours' details, cubes, cores or verdicts may have changed."""
    if not Case.objects.filter(project=act.project).exists():
        return
    act, keys = as_app(act), sorted(pour_ids)
    joined: dict[int, dict[int, date]] = defaultdict(dict)
    left: set[int] = set()
    frozen: dict[int, list[int]] = defaultdict(list)
    for start in range(0, len(keys), _AT_ONCE):
        some = keys[start : start + _AT_ONCE]
        days = dict(Pour.objects.filter(pk__in=some, withdrawn=False).values_list("pk", "cast_on"))
        _follow_core_grades(act, some)
        wanted = set(links_of(act.project.pk, days))
        rows = Affected.objects.filter(pour__in=some)
        for pk, case_id, pour_id, stood, named, status in rows.values_list(
            "pk", "case_id", "pour_id", "stands", "named", "case__status"
        ):
            stands = (case_id, pour_id) in wanted or (named and pour_id in days)
            wanted.discard((case_id, pour_id))
            if stood and not stands and pour_id in days and _keep(act, case_id, pour_id, days[pour_id]):
                continue
            if stands != stood:
                Affected.objects.filter(pk=pk).update(stands=stands)
            if stands and not stood:
                joined[case_id][pour_id] = days[pour_id]
            elif stood and not stands:
                left.add(case_id)
            elif stands and status == Case.Status.CLOSED:
                frozen[case_id].append(pour_id)
        Affected.objects.bulk_create([Affected(case_id=case_id, pour_id=pour_id) for case_id, pour_id in wanted])
        for case_id, pour_id in wanted:
            joined[case_id][pour_id] = days[pour_id]

    for case in Case.objects.filter(pk__in={*joined, *left, *frozen}).order_by("pk"):
        if case.pk in joined or case.pk in left:
            _note_pours(act, case, joined.get(case.pk, {}))
        else:
            _check_frozen(act, case, frozen[case.pk])


def grades_above_mix(pours: Collection[Pour]) -> dict[int, int]:
    """The specified grade, by the key of each pour whose mix is lower."""
    grades = grades_of(pours)
    return {pour.pk: grade for pour in pours if (grade := grades[pour.pk].specified or 0) > pour.mix.grade}


def _follow_core_grades(act: Act, pour_ids: list[int]) -> None:
    core_sets = list(CoreSet.objects.filter(pour__in=pour_ids, void=False).prefetch_related("pour__mix"))
    grades = grades_above_mix({core_set.pour for core_set in core_sets})
    for core_set in core_sets:
        if core_set.specified_grade != (grade := grades.get(core_set.pour_id)):
            act.update(core_set, gettext_noop("Judged cores against another grade"), specified_grade=grade)


def _keep(act: Act, case_id: int, pour_id: int, cast_on: date) -> bool:
    """Policy: a truck, or a sample with no result, can put a pour outside a failed group but not outside its case."""
    if on_trial.get() or Sample.objects.filter(pour=pour_id, withdrawn=False, result__isnull=False).exists():
        return False
    that_day = {"first_key__lt": day_key(cast_on + _DAY), "last_key__gte": day_key(cast_on)}
    if not Finding.objects.filter(case=case_id, kind=Kind.MEAN, stands=True, **that_day).exists():
        return False
    case, pour = Case.objects.get(pk=case_id), Pour.objects.get(pk=pour_id)
    name_pours(case, [pour])
    message = gettext_noop("A record added later puts %(pour)s outside the failed group. It still needs a decision.")
    record_event(act, case, phrase(message, pour=pour))
    return True


def _note_pours(act: Act, case: Case, joined: dict[int, date]) -> None:
    widen(case, list(joined.values()))
    why = phrase(gettext_noop("The pours affected have changed."))
    if case.kind == Kind.STOP and joined:
        message = gettext_noop("Concrete was placed on %(day)s, during the stop of %(series)s.")
        why = phrase(message, day=max(joined.values()), series=case.series)
        tell(act.project, concerned(act, case), f"poured:{case.pk}:{max(joined)}", why, case.get_absolute_url())
    if case.status in (Case.Status.DECIDED, Case.Status.CLOSED):
        unsettle(act, case, why)
    elif case.kind == Kind.STOP:
        record_event(act, case, why)


def _check_frozen(act: Act, case: Case, pour_ids: list[int]) -> None:
    signed = {pour["id"]: pour for pour in case.closures.get(reopened_at=None).evidence["pours"]}
    for now in pour_evidence(case, Pour.objects.filter(pk__in=pour_ids)):
        if now["id"] not in signed or differs(signed[now["id"]], now):
            message = gettext_noop("The record of %(pour)s, its cubes or its cores has changed since closing.")
            unsettle(act, case, phrase(message, pour=now["facts"]["location"]))
            return

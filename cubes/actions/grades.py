"""Keeps a case open on each pour of the wrong grade."""

from collections.abc import Iterable
from functools import reduce

from django.utils.translation import gettext_noop

from cubes.actions.case_events import follow_cause
from cubes.amendments.failures import Failures
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.pours.grades import grades_of
from qcsite.core.acting import Act
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

_KEY = "grade:"


def follow_grades(act: Act, pours: Iterable[Pour]) -> None:
    """Call after a change to these pours' mix, place or loads, or to the schedule. Give them as they now stand."""
    pours = list(pours)
    grades, standing = grades_of(pours), _standing(act.project)
    for pour in pours:
        wrong = grades[pour.pk].wrong
        if wrong or pour.pk in standing:
            summary = _summary(pour, wrong) if wrong else None
            key, url = f"{_KEY}{pour.pk}", pour.get_absolute_url()
            follow_cause(act, Case.Kind.WRONG_GRADE, summary, key=key, pours=[pour], url=url)


def wrong_grade_facts(project: Project) -> Failures:
    """One of a pour's several causes can go while its case stands."""
    found: Failures = {}
    for pour, grades in grades_of(Pour.objects.filter(pk__in=_standing(project)).order_by("pk")).items():
        found |= {("wrong grade", pour, cause): why for cause, why in grades.causes.items()}
    return found


def _standing(project: Project) -> set[int]:
    cases = Case.objects.filter(project=project, kind=Case.Kind.WRONG_GRADE, key__startswith=_KEY, cause_gone=False)
    return {int(key.removeprefix(_KEY)) for key in cases.values_list("key", flat=True)}


def _summary(pour: Pour, wrong: list[Phrase]) -> Phrase:
    why = reduce(lambda first, second: phrase("%(first)s %(second)s", first=first, second=second), wrong)
    return phrase(gettext_noop("Wrong grade in %(pour)s. %(why)s"), pour=pour, why=why, count=len(wrong))

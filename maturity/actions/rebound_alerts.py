"""Keeps a case open on each pour whose strength in the structure is under the alert level."""

from collections import defaultdict
from collections.abc import Collection
from functools import reduce

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from cubes.actions.case_events import follow_cause, open_case
from cubes.models import Mix, Pour
from cubes.models.cases import Case
from maturity.models.rebound import MemberGroup, ReboundTest
from maturity.models.sensors import Sensor
from maturity.rebound.elsewhere import url_of
from maturity.rebound.points import points_in
from maturity.rebound.results import levels_of, results_of
from qcsite.core.acting import THE_APP, Act, acting
from qcsite.core.figures import figure, plain
from qcsite.core.models import Project, Role
from qcsite.core.words import Phrase, phrase


def follow_tests(act: Act, pours: QuerySet[Pour]) -> None:
    found = defaultdict(list)
    for result in results_of(ReboundTest.objects.filter(pour__in=pours)):
        pour = result.test.pour
        found[pour].extend([result.alert] if result.alert and not pour.withdrawn else [])
    for pour, alerts in found.items():
        summary = _summary(pour, alerts) if alerts else None
        follow_cause(act, Case.Kind.REBOUND, summary, key=f"rebound:{pour.pk}", pours=[pour], url=url_of(pour))


def follow_points(act: Act, pours: QuerySet[Pour]) -> None:
    """Such a case's cause never goes by itself: one person can set a sensor aside, and must not end an alert so."""
    points = list(points_in(pours.filter(withdrawn=False, member_groups__count__gt=0)))
    levels, low = levels_of({point.sensor.pour for point in points}), defaultdict(list)
    message = gettext_noop("%(sensor)s shows %(corrected)s MPa on day 7, under the %(level)s MPa of APP-167.")
    for sensor, strength, kept in points:
        if kept != sensor.day_7:
            Sensor.objects.filter(pk=sensor.pk).update(day_7=kept)
        if strength is not None and strength < (level := levels[sensor.pour_id]):
            facts = {"sensor": sensor.name, "corrected": figure(strength, level), "level": plain(level)}
            low[sensor.pour].append(phrase(message, **facts))
    for pour, alerts in low.items():
        open_case(
            act, Case.Kind.REBOUND, _summary(pour, alerts), key=f"day-7:{pour.pk}", pours=[pour], url=url_of(pour)
        )


def pours_changed(act: Act, pour_ids: Collection[int]) -> None:
    stated = MemberGroup.objects.filter(project=act.project).values_list("pour", flat=True)
    if keys := set(stated).intersection(pour_ids):
        _follow(act, Pour.objects.filter(pk__in=keys))


def mix_revised(act: Act, mix: Mix) -> None:
    _follow(act, mix.pours.all())


def sensors_changed(act: Act, sensors: list[Sensor]) -> None:
    follow_points(act, Pour.objects.filter(pk__in={sensor.pour_id for sensor in sensors}))


def tick() -> None:
    """A calibration that is approved later gives older logs their day-7 strengths."""
    for project in Project.objects.filter(pk__in=MemberGroup.objects.values("project")):
        with acting(THE_APP, project, Role.QA) as act:
            follow_points(act, project.pours.all())


def _follow(act: Act, pours: QuerySet[Pour]) -> None:
    follow_tests(act, pours)
    follow_points(act, pours)


def _summary(pour: Pour, alerts: list[Phrase]) -> Phrase:
    why = reduce(lambda first, second: phrase("%(first)s %(second)s", first=first, second=second), alerts)
    return phrase(gettext_noop("Low strength in %(pour)s. %(why)s"), pour=pour, why=why, count=len(alerts))

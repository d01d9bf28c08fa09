"""Elements judged from their records, in a fixed number of queries. Nothing here writes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_noop

from cubes.models import Mix, Pour
from cubes.rules.early_warning import day_7_level
from maturity.actions.support import Support, supports_for
from maturity.models.elements import Element, Permit, PourSummary
from maturity.models.sensors import Sensor
from maturity.rules.alerts import Alert, Limits, alerts
from maturity.rules.history import hours_between
from maturity.rules.routes import Answer, Route, answers, first_release
from maturity.rules.situation import Gauge, Situation
from maturity.rules.stages import Stage
from maturity.striking.crushed import Crushed, crushed_for
from maturity.striking.summaries import NOW, Summaries, Viewpoint, cast_time, may_be_blended, summaries_for
from qcsite.core.clock import day_of
from qcsite.core.words import Phrase, phrase


@dataclass(frozen=True)
class Curing:
    """All that bears on the elements of one pour."""

    pour: Pour
    sensors: list[Sensor]
    support: Support
    crushed: Crushed
    viewpoints: dict[str, Viewpoint]
    summaries: Summaries


@dataclass(frozen=True)
class State:
    element: Element
    permits: list[Permit]  # Newest first.
    curing: Curing
    now: datetime

    @cached_property
    def situation(self) -> Situation:
        return self._situation(self.curing.viewpoints[NOW], self.curing.support.obstacles)

    @cached_property
    def answers(self) -> list[Answer]:
        return self._answers(self.situation, self.now)

    @cached_property
    def release(self) -> Answer | None:
        return first_release(self.answers)

    def answer(self, route: str) -> Answer:
        return next(answer for answer in self.answers if answer.route == route)

    @cached_property
    def alerts(self) -> list[Alert]:
        project, mix = self.element.project, self.curing.pour.mix
        # A binder that is not stated gets the higher level.
        level = day_7_level(mix.grade, mix.binder in (Mix.Binder.PFA, Mix.Binder.GGBS))
        limits = Limits(Decimal(project.peak_temperature_limit), Decimal(project.temperature_difference_limit), level)
        return alerts(self.situation, self.release, self.curing.summaries.difference, limits, self.now)

    @property
    def permit(self) -> Permit | None:
        """The valid permit, or the request for one."""
        return next((permit for permit in self.permits if permit.is_valid or permit.is_awaited), None)

    @property
    def flagged(self) -> Permit | None:
        """The latest permit, if it has been flagged and nothing has taken its place."""
        latest = next((permit for permit in self.permits if permit.status == Permit.Status.APPROVED), None)
        return latest if latest and latest.flagged_at else None

    def as_at_approval(self, permit: Permit) -> Answer:
        """The answer that a valid permit would have had, given all that is known now."""
        assert permit.approved_at
        situation = self._situation(self.curing.viewpoints[str(permit.pk)], (), permit)
        return next(answer for answer in self._answers(situation, permit.approved_at) if answer.route == permit.route)

    def _answers(self, situation: Situation, now: datetime) -> list[Answer]:
        if self.curing.pour.withdrawn or self.element.withdrawn:
            message = gettext_noop("This element or its pour has been withdrawn.")
        elif self.curing.pour.ended_at is None:
            message = gettext_noop("The pour's end of placing is not recorded, and every age counts from it.")
        else:
            return answers(situation, now)
        return [Answer(route, (phrase(message),)) for route in Route]

    def _situation(self, view: Viewpoint, obstacles: Sequence[Phrase], permit: Permit | None = None) -> Situation:
        element, curing = self.element, self.curing
        summaries = {sensor: curing.summaries.of(sensor, view) for sensor in curing.sensors}
        counted = [sensor for sensor in curing.sensors if element.counts(sensor)]
        if permit:
            # A sensor that was added afterwards, and tells nothing of the time before, casts no doubt.
            relied_on = {sensor["id"] for sensor in permit.evidence["sensors"]}
            counted = [sensor for sensor in counted if sensor.pk in relied_on or summaries[sensor].last]
        cold = (summaries[s].first_cold for s in curing.sensors if s in counted or (s.ambient and not s.is_set_aside))
        doubts = [*obstacles, *(doubt for sensor in counted for doubt in _doubts_on_apparatus(sensor, curing.pour))]
        if curing.crushed.failed:
            doubts.append(phrase(gettext_noop("The pour has failed at 28 days, so the curve may flatter it.")))
        return Situation(
            stage=Stage(element.stage),
            required=element.required,
            cast=cast_time(curing.pour),
            blended=view.blended,
            stated_period_h=element.stated_period_h,
            cold_declared=element.cold,
            first_cold_h=min((point.age_h for point in cold if point), default=None),
            gauges=tuple(Gauge(sensor.name, summaries[sensor]) for sensor in counted),
            tests=curing.crushed.tests,
            function=view.calibration.maturity_function if view.calibration else None,
            curve=view.calibration.curve if view.calibration else None,
            obstacles=tuple(doubts),
        )


def _doubts_on_apparatus(sensor: Sensor, pour: Pour) -> list[Phrase]:
    if not sensor.instruments:
        message = gettext_noop("%(sensor)s has no apparatus named, so its calibration is unknown.")
        return [phrase(message, sensor=sensor.name)]
    message = gettext_noop("Apparatus %(serial)s, of %(sensor)s, was not in calibration on the casting day.")
    return [
        phrase(message, serial=instrument.serial_number, sensor=sensor.name)
        for instrument in sensor.instruments
        if not all(map(instrument.in_calibration_on, (pour.cast_on, day_of(cast_time(pour)))))
    ]


def state_of(element: Element, now: datetime) -> State:
    return states_of(Element.objects.filter(pk=element.pk).select_related("project", "pour__mix"), now)[0]


def states_of(wanted: Iterable[Element], now: datetime) -> list[State]:
    """For elements of one project, with their project, pour and mix selected."""
    elements = list(wanted)
    if not elements:
        return []
    pours = list({element.pour_id: element.pour for element in elements}.values())
    by_key = {pour.pk: pour for pour in pours}
    sensors, siblings, permits = defaultdict(list), defaultdict(list), defaultdict(list)
    for sensor in Sensor.objects.filter(pour__in=pours).select_related("apparatus", "logger"):
        sensor.pour = by_key[sensor.pour_id]
        sensors[sensor.pour_id].append(sensor)
    # A pour has one summary, so it must serve all of its elements.
    for sibling in Element.objects.filter(pour__in=pours).order_by("pk"):
        sibling.pour = by_key[sibling.pour_id]
        siblings[sibling.pour_id].append(sibling)
    for permit in Permit.objects.filter(element__pour__in=pours).select_related("calibration").order_by("-pk"):
        permits[permit.element_id].append(permit)
    stored = PourSummary.objects.in_bulk(list(by_key))
    supports, crushed = supports_for(pours, now), crushed_for(pours)

    curings = {}
    for key, pour in by_key.items():
        views = _viewpoints(pour, supports[key], [(each, permits[each.pk]) for each in siblings[key]])
        summaries = summaries_for(pour, sensors[key], views, stored.get(key))
        curings[key] = Curing(pour, sensors[key], supports[key], crushed[key], {v.key: v for v in views}, summaries)
    return [State(element, permits[element.pk], curings[element.pour_id], now) for element in elements]


def _viewpoints(pour: Pour, support: Support, elements: list[tuple[Element, list[Permit]]]) -> list[Viewpoint]:
    def strengths(*some: Element) -> tuple[Decimal, ...]:
        return tuple(sorted({required for element in some if (required := element.required) is not None}))

    views = [Viewpoint(NOW, support.calibration, may_be_blended(pour), strengths(*(each for each, _ in elements)))]
    for element, permits in elements:
        for permit in permits:
            if permit.is_valid and permit.approved_at:
                blended = permit.evidence["blended"] or pour.mix.binder != Mix.Binder.PORTLAND
                age_h = hours_between(cast_time(pour), permit.approved_at)
                calibration = permit.calibration or support.calibration
                views.append(Viewpoint(str(permit.pk), calibration, blended, strengths(element), age_h))
    return views

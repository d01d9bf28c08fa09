"""Elements judged from their records, in a fixed number of queries. Nothing here writes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_noop

from cubes.models import Mix, Pour, Sample
from cubes.rules.early_warning import day_7_level
from maturity.calibration.support import Support, supports_for
from maturity.models.apparatus import Apparatus
from maturity.models.elements import Element, Permit, PourSummary
from maturity.models.sensors import Sensor
from maturity.rules.alerts import Alert, Limits, alerts
from maturity.rules.history import hours_between
from maturity.rules.routes import Answer, Route, answers, first_release
from maturity.rules.situation import Gauge, Situation
from maturity.rules.stages import Stage
from maturity.striking.crushed import Crushed, crushed_for
from maturity.striking.summaries import NOW, Summaries, Viewpoint, cast_time, may_be_blended, summaries_for
from qcsite.core.clock import HONG_KONG, day_of
from qcsite.core.words import Phrase, phrase

# A sample may be timed when its cubes were made, a little after its batch was placed.
_SAMPLING_GRACE = timedelta(hours=1)
# The props that the Code asks most of are not to be entered as a slab's or a beam's.
_PROPS_FOR = {
    Pour.Element.TRANSFER.value: (Stage.TRANSFER,),
    Pour.Element.CANTILEVER.value: (Stage.CANTILEVER_PROPS, Stage.TRANSFER),
}


@dataclass(frozen=True)
class Curing:
    """All that bears on the elements of one pour."""

    pour: Pour
    sensors: list[Sensor]
    support: Support
    crushed: Crushed
    viewpoints: dict[str, Viewpoint]
    summaries: Summaries

    @cached_property
    def late_sample(self) -> Sample | None:
        """One taken after the recorded end of placing, which is then too early: 05:00 for 17:00, or the wrong day."""
        ended = self.pour.ended_at
        for sample in self.crushed.samples:
            taken = datetime.combine(sample.cast_on, sample.taken_at or time.min, HONG_KONG)
            if ended and taken > ended + _SAMPLING_GRACE:
                return sample
        return None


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

    def as_at_approval(self, permit: Permit, *, lone_cubes: bool = True) -> Answer:
        """The answer that a permit would have had, given all that is known now."""
        assert permit.approved_at
        situation = self._situation(self.curing.viewpoints[str(permit.pk)], (), permit)
        if not lone_cubes:
            situation = replace(situation, tests=tuple(test for test in situation.tests if not test.is_lone_cube))
        return next(answer for answer in self._answers(situation, permit.approved_at) if answer.route == permit.route)

    @cached_property
    def bar(self) -> Phrase | None:
        """What closes every route."""
        pour = self.curing.pour
        if pour.withdrawn or self.element.withdrawn:
            return phrase(gettext_noop("This element or its pour has been withdrawn."))
        if pour.ended_at is None:
            return phrase(gettext_noop("The pour's end of placing is not recorded, and every age counts from it."))
        if sample := self.curing.late_sample:
            message = gettext_noop(
                "Sample %(sample)s was taken after the recorded end of placing, %(ended)s. One of the times is wrong."
            )
            return phrase(message, sample=sample.number, ended=pour.ended_at)
        return misfit_of(Stage(self.element.stage), pour)

    def _answers(self, situation: Situation, now: datetime) -> list[Answer]:
        return [Answer(route, (self.bar,)) for route in Route] if self.bar else answers(situation, now)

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


def misfit_of(stage: Stage, pour: Pour) -> Phrase | None:
    suited = _PROPS_FOR.get(pour.element_type)
    if not (suited and stage.is_props) or stage in suited:
        return None
    if Stage.CANTILEVER_PROPS in suited:
        return phrase(gettext_noop("The pour is a cantilever, so its props must have that type (10.3.8.2)."))
    return phrase(gettext_noop("The pour is a transfer structure, so its props must have that type (10.3.8.2)."))


def lapsed_instruments(sensor: Sensor, pour: Pour) -> list[Apparatus]:
    days = (pour.cast_on, day_of(cast_time(pour)))
    return [instrument for instrument in sensor.instruments if not all(map(instrument.in_calibration_on, days))]


def _doubts_on_apparatus(sensor: Sensor, pour: Pour) -> list[Phrase]:
    if not sensor.instruments:
        message = gettext_noop("%(sensor)s has no apparatus named, so its calibration is unknown.")
        return [phrase(message, sensor=sensor.name)]
    message = gettext_noop("Apparatus %(serial)s, of %(sensor)s, was not in calibration on the casting day.")
    return [phrase(message, serial=each.serial_number, sensor=sensor.name) for each in lapsed_instruments(sensor, pour)]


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
        views = _viewpoints(pour, supports[key], crushed[key], [(each, permits[each.pk]) for each in siblings[key]])
        summaries = summaries_for(pour, sensors[key], views, stored.get(key))
        curings[key] = Curing(pour, sensors[key], supports[key], crushed[key], {v.key: v for v in views}, summaries)
    return [State(element, permits[element.pk], curings[element.pour_id], now) for element in elements]


def _viewpoints(
    pour: Pour, support: Support, crushed: Crushed, elements: list[tuple[Element, list[Permit]]]
) -> list[Viewpoint]:
    def strengths(*some: Element) -> tuple[Decimal, ...]:
        return tuple(sorted({required for element in some if (required := element.required) is not None}))

    tested_h = tuple(hours_between(cast_time(pour), test.at) for test in crushed.tests)
    wanted = strengths(*(each for each, _ in elements))
    views = [Viewpoint(NOW, support.calibration, may_be_blended(pour), wanted, tested_h)]
    for element, permits in elements:
        for permit in permits:
            if (permit.is_valid or permit.flag_may_lift) and permit.approved_at:
                blended = permit.evidence["blended"] or pour.mix.binder != Mix.Binder.PORTLAND
                age_h = hours_between(cast_time(pour), permit.approved_at)
                calibration = permit.calibration or support.calibration
                views.append(Viewpoint(str(permit.pk), calibration, blended, strengths(element), tested_h, age_h))
    return views

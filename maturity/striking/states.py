"""Elements judged from their records, in a fixed number of queries. Nothing here writes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_noop

from cubes.cases.doubts import Doubt, doubts_on
from cubes.models import Mix, Pour, Sample
from cubes.models.deliveries import Delivery
from cubes.rules.early_warning import day_7_level
from maturity.calibration.support import Support, supports_for
from maturity.models.apparatus import Apparatus
from maturity.models.elements import Element, Permit, PourSummary
from maturity.models.leaves import Leave
from maturity.models.sensors import Sensor
from maturity.rules.alerts import Alert, Limits, alerts
from maturity.rules.history import hours_between
from maturity.rules.routes import Answer, Route, answers, first_release
from maturity.rules.situation import Gauge, Situation
from maturity.rules.stages import Stage
from maturity.striking.crushed import Crushed, crushed_for, samples_asked_for
from maturity.striking.summaries import NOW, Summaries, Viewpoint, cast_time, may_be_blended, summaries_for
from qcsite.core.clock import HONG_KONG, day_of
from qcsite.core.figures import plain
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
    doubts: Sequence[Doubt] = ()
    leaves: Sequence[Leave] = ()
    other_loads: Sequence[str] = ()  # The tickets of loads placed in it that were of another mix.
    last_load: Delivery | None = None  # The one seen latest, of those placed.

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
        found = self._answers(self.situation, self.now)
        held = tuple(doubt.why for doubt in self.holds)
        return [Answer(each.route, (*held, *each.reasons), in_use=each.in_use) for each in found] if held else found

    @cached_property
    def holds(self) -> list[Doubt]:
        """Policy: vertical formwork is not held, so that the concrete can be looked at."""
        if self.element.struck_at or not Stage(self.element.stage).in_flexure:
            return []
        answered = {key for leave in self.leaves for key in leave.doubts}
        return [doubt for doubt in self.curing.doubts if doubt.key not in answered]

    @property
    def holds_seen(self) -> str:
        return " ".join(doubt.key for doubt in self.holds)

    @cached_property
    def leaves(self) -> list[Leave]:
        """The RSE's leave for this element, against doubts that still stand."""
        standing = {doubt.key for doubt in self.curing.doubts}
        return [one for one in self.curing.leaves if one.covers(self.element) and standing.intersection(one.doubts)]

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
        withheld = self.curing.crushed.withheld
        # A permit from before Table 10.1 was asked is doubted for it only if unused, and known to fall short.
        earlier = "basis" not in permit.evidence
        if withheld and earlier and (self.element.struck_at or samples_asked_for(self.curing.pour) is None):
            situation = replace(situation, tests=(*situation.tests, withheld))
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
        return self._unfinished or misfit_of(Stage(self.element.stage), pour) or self._contradicted

    @property
    def _unfinished(self) -> Phrase | None:
        """The trucks say that placing may have gone on after its recorded end."""
        pour, last = self.curing.pour, self.curing.last_load
        if last and pour.ended_at and last.load.last_seen > pour.ended_at:
            message = gettext_noop(
                "Ticket %(ticket)s was placed after the recorded end of placing, %(ended)s. "
                "Record when its discharge ended."
            )
            return phrase(message, ticket=last.ticket, ended=pour.ended_at)
        if last and pour.is_short_of_its_plan:
            message = gettext_noop(
                "Only %(volume)s of the %(planned)s m³ planned are recorded, so placing may have ended later. "
                "Record the other trucks, or change the pour to say that it is complete."
            )
            return phrase(message, volume=plain(pour.volume or 0), planned=plain(pour.planned_volume or 0))
        return None

    @property
    def _contradicted(self) -> Phrase | None:
        """Policy: as with a case, vertical formwork is not held."""
        return self.curing.crushed.contradicted if Stage(self.element.stage).in_flexure else None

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
        message = gettext_noop("Ticket %(ticket)s was placed with another mix than the calibrated one (11.7.5.4).")
        doubts += [phrase(message, ticket=ticket) for ticket in curing.other_loads]
        return Situation(
            stage=Stage(element.stage),
            required=element.required,
            cast=cast_time(curing.pour),
            blended=view.blended,
            stated_period_h=element.stated_period_h,
            cold_declared=element.cold,
            first_cold_h=min((point.age_h for point in cold if point), default=None),
            gauges=tuple(Gauge(each.name, summaries[each], each.taken_out_at is not None) for each in counted),
            tests=curing.crushed.tests,
            function=view.calibration.maturity_function if view.calibration else None,
            curve=view.calibration.curve if view.calibration else None,
            obstacles=tuple(doubts),
            too_few_samples=curing.crushed.too_few_samples,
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
    doubts, leaves, loads = doubts_on(list(by_key)), defaultdict(list), defaultdict(list)
    for leave in Leave.objects.filter(element__pour__in=doubts).select_related("element") if doubts else ():
        leaves[leave.element.pour_id].append(leave)
    for load in Delivery.objects.placed().filter(pour__in=list(by_key)).order_by("pk"):
        loads[load.pour_id].append(load)

    curings = {}
    for key, pour in by_key.items():
        views = viewpoints_of(pour, supports[key], crushed[key], [(each, permits[each.pk]) for each in siblings[key]])
        summaries = summaries_for(pour, sensors[key], views, stored.get(key))
        judged = (supports[key], crushed[key], {view.key: view for view in views}, summaries)
        curings[key] = Curing(
            pour, sensors[key], *judged, doubts.get(key, ()), leaves[key], *of_loads(pour, loads[key])
        )
    return [State(element, permits[element.pk], curings[element.pour_id], now) for element in elements]


def of_loads(pour: Pour, placed: Sequence[Delivery]) -> tuple[list[str], Delivery | None]:
    """`Curing.other_loads` and `Curing.last_load`."""
    others = [load.ticket for load in placed if load.mix_id != pour.mix_id]
    return others, max(placed, key=lambda load: load.load.last_seen, default=None)


def viewpoints_of(
    pour: Pour, support: Support, crushed: Crushed, elements: list[tuple[Element, list[Permit]]]
) -> list[Viewpoint]:
    def strengths(*some: Element) -> tuple[Decimal, ...]:
        return tuple(sorted({required for element in some if (required := element.required) is not None}))

    tests = filter(None, (*crushed.tests, crushed.withheld))
    tested_h = tuple(hours_between(cast_time(pour), test.at) for test in tests)
    wanted = strengths(*(each for each, _ in elements))
    views = [Viewpoint(NOW, support.calibration, may_be_blended(pour), wanted, tested_h)]
    for element, permits in elements:
        for permit in permits:
            if (permit.is_valid or permit.flag_may_lift) and permit.approved_at:
                blended = permit.evidence["blended"] or pour.mix.binder != Mix.Binder.PORTLAND or pour.blended_load
                age_h = hours_between(cast_time(pour), permit.approved_at)
                calibration = permit.calibration or support.calibration
                views.append(Viewpoint(str(permit.pk), calibration, blended, strengths(element), tested_h, age_h))
    return views

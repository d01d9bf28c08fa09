"""Logging pours, their samples and their cubes. A number or a mark left empty is given the next free one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.grades import follow_grades
from cubes.actions.verdicts import refresh, refresh_pour
from cubes.cases.stops import stop_on
from cubes.lab.marks import Marker
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.plans import PourPlan
from cubes.pours.labels import unused_labels
from cubes.rules.limits import COMPLIANCE_AGE
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal

A_DAY = timedelta(days=1)


@dataclass(frozen=True)
class NewCube:
    mark: str = ""
    purpose: Cube.Purpose = Cube.Purpose.COMPLIANCE
    age: int = COMPLIANCE_AGE


@dataclass(frozen=True)
class NewSample:
    number: str
    cubes: Sequence[NewCube]
    taken_at: time | None = None
    ticket: str = ""
    slump: int | None = None
    temperature: Decimal | None = None
    cube_size: int | None = None  # The mix's, unless given.
    cast_on: date | None = None  # Unless given: the pour's day, or the next where the times say so.


class SampleRefusal(Refusal):
    """A refusal of one of a pour's samples, by its place among them."""

    def __init__(self, refusal: Refusal, place: int) -> None:
        super().__init__(refusal.message, refusal.field)
        self.place = place


def usual_set(mix: Mix) -> list[NewCube]:
    cubes = [NewCube(), NewCube(), *[NewCube("", Cube.Purpose.EARLY, mix.early_age)] * mix.early_cubes]
    for age in mix.other_ages:
        cubes += [NewCube("", Cube.Purpose.EARLY if age < COMPLIANCE_AGE else Cube.Purpose.OTHER, age)] * 2
    return cubes


def log_pour(by: Actor, mix: Mix, cast_on: date, samples: Sequence[NewSample] = (), **details: Any) -> Pour:
    with acting(by, mix.project, Role.TECHNICIAN) as act:
        act.reload(mix)
        pour = Pour(project=act.project, mix=mix, mix_revision=mix.revision_on(cast_on), cast_on=cast_on, **details)
        check_pour(pour)
        if not pour.stop_reason.strip() and stop_on(mix, cast_on):
            message = _("Concreting with %(mix)s is stopped. The pour will be recorded, but say why it went ahead.")
            raise Refusal(message % {"mix": mix}, "stop_reason")
        act.create(pour, gettext_noop("Logged a pour"), pour.stop_reason)
        marker = marker_for(mix, cast_on, samples)
        for place, sample in enumerate(samples):
            try:
                _make_sample(act, pour, sample, marker)
            except Refusal as refusal:
                raise SampleRefusal(refusal, place) from None
        refresh_pour(act, pour)
        follow_grades(act, [pour])
    return pour


def add_sample(by: Actor, pour: Pour, new: NewSample) -> Sample:
    with acting(by, pour.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, pour)
        new = with_printed_marks(pour, new)
        sample = _make_sample(act, pour, new, marker_for(pour.mix, pour.cast_on, [new]))
        refresh_pour(act, pour)
    sample.refresh_from_db()
    return sample


def add_cubes(by: Actor, sample: Sample, cubes: Sequence[NewCube]) -> list[Cube]:
    """Extra cubes, such as site-cured ones. They never count toward compliance (10.3.4.1)."""
    with acting(by, sample.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, sample)
        if any(cube.purpose == Cube.Purpose.COMPLIANCE for cube in cubes):
            raise Refusal(_("A sample gives two compliance cubes, and no more can be added (10.3.4.2)."), "purpose")
        marker = Marker(sample.pour.mix, sample.pour.cast_on, typed_marks=[cube.mark for cube in cubes])
        beside = sample.cubes.order_by("pk").values_list("mark", flat=True).first()
        made = _make_cubes(act, sample, cubes, marker, beside or "")
        refresh(act, Sample.objects.filter(pk=sample.pk))
    return made


def with_printed_marks(pour: Pour, new: NewSample) -> NewSample:
    """A sample with no marks of its own takes the next labels that were printed for its pour's plan."""
    printed = [] if any(cube.mark for cube in new.cubes) else next(iter(unused_labels(pour)), [])
    cubes = []
    for cube in new.cubes:
        label = next((one for one in printed if (one.purpose, one.age) == (cube.purpose, cube.age)), None)
        printed = [one for one in printed if one != label]
        cubes.append(replace(cube, mark=label.mark) if label else cube)
    return replace(new, cubes=cubes)


def marker_for(mix: Mix, cast_on: date, samples: Sequence[NewSample]) -> Marker:
    marks = [cube.mark for sample in samples for cube in sample.cubes if cube.mark]
    return Marker(mix, cast_on, [sample.number for sample in samples], marks)


def reload_unless_withdrawn(act: Act, record: Pour | Sample | Cube, seen: str | None = None) -> None:
    act.reload(record, seen)
    if record.withdrawn:
        raise Refusal(_("%(name)s has been withdrawn.") % {"name": record})


reopen = reload_unless_withdrawn  # Its released name.


def check_pour(pour: Pour) -> None:
    if pour.cast_on > clock.today():
        raise Refusal(_("A pour cannot be logged before its day."), "cast_on")
    if pour.started_at and pour.ended_at and pour.ended_at < pour.started_at:
        raise Refusal(_("Placing cannot end before it starts."), "ended_at")
    check_place(pour)


def check_place(record: Pour | PourPlan) -> None:
    floor, zone = record.floor, record.zone
    if floor and floor.project_id != record.project_id:
        raise Refusal(_("Choose a floor of this project."), "floor")
    if zone and not (floor and floor.block_id == zone.block_id):
        raise Refusal(
            _("Zone %(zone)s is in %(block)s. Choose a floor there.") % {"zone": zone, "block": zone.block}, "zone"
        )


def check_sample(sample: Sample) -> None:
    pour = sample.pour
    if sample.cast_on not in (pour.cast_on, pour.cast_on + A_DAY):
        raise Refusal(_("A sample is taken on its pour's day, or after that midnight."), "cast_on")
    if sample.cast_on > clock.today():
        raise Refusal(_("A sample cannot be logged before its day."), "cast_on")
    same_day = Sample.objects.filter(
        pour__mix=pour.mix_id,
        pour__cast_on__range=(sample.cast_on - A_DAY, sample.cast_on),
        cast_on=sample.cast_on,
        withdrawn=False,
    )
    if same_day.filter(number__iexact=sample.number).exclude(pk=sample.pk).exists():
        message = _("This mix has a sample %(number)s on that day already.")
        raise Refusal(message % {"number": sample.number}, "number")


def check_mark(act: Act, mark: str, own: Cube | None = None) -> None:
    if Cube.objects.marked(act.project, mark).exclude(pk=own.pk if own else 0).exists():
        raise Refusal(_("Another cube has the mark %(mark)s.") % {"mark": mark}, "mark")


def _day_of(pour: Pour, taken_at: time | None) -> date:
    """Where placing ran past midnight, a time belongs to whichever day puts it nearer to the placing."""
    started, ended = pour.started_at, pour.ended_at
    if started and taken_at and not ended:
        # A night pour that is still going on has no end yet.
        next_day = datetime.combine(pour.cast_on + A_DAY, taken_at, clock.HONG_KONG)
        return next_day.date() if next_day <= min(clock.now(), started + A_DAY / 2) else pour.cast_on
    if taken_at is None or ended is None or clock.day_of(ended) <= pour.cast_on:
        return pour.cast_on

    def distance(day: date) -> timedelta:
        taken = datetime.combine(day, taken_at, clock.HONG_KONG)
        return max((started or ended) - taken, taken - ended, timedelta(0))

    return min(pour.cast_on, pour.cast_on + A_DAY, key=distance)


def _make_sample(act: Act, pour: Pour, new: NewSample, marker: Marker) -> Sample:
    if sum(cube.purpose == Cube.Purpose.COMPLIANCE for cube in new.cubes) != 2:
        raise Refusal(_("A sample gives two compliance cubes (10.3.4.2)."))
    sample = Sample(
        project=act.project,
        pour=pour,
        number=marker.number(new.number),
        cast_on=new.cast_on or _day_of(pour, new.taken_at),
        taken_at=new.taken_at,
        cube_size=new.cube_size or pour.mix.cube_size,
        ticket=new.ticket,
        slump=new.slump,
        temperature=new.temperature,
    )
    check_sample(sample)
    act.create(sample, gettext_noop("Took a sample"))
    _make_cubes(act, sample, new.cubes, marker)
    return sample


def _make_cubes(act: Act, sample: Sample, cubes: Sequence[NewCube], marker: Marker, beside: str = "") -> list[Cube]:
    unmarked = sum(not cube.mark for cube in cubes)
    beside = beside or next((cube.mark for cube in cubes if cube.mark), "")
    suggested = iter(marker.marks(unmarked, beside) if unmarked else ())
    made = []
    for new in cubes:
        mark = new.mark or next(suggested)
        check_mark(act, mark)
        due_on = sample.cast_on + timedelta(days=new.age)
        cube = Cube(project=act.project, sample=sample, mark=mark, purpose=new.purpose, age=new.age, due_on=due_on)
        made.append(act.create(cube, gettext_noop("Made a cube")))
    return made

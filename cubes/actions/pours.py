"""Logging pours and their samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.judging import refresh_pour
from cubes.models import Cube, Mix, Pour, Sample
from cubes.rules.limits import COMPLIANCE_AGE
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal


@dataclass(frozen=True)
class NewCube:
    mark: str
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


def log_pour(by: Actor, mix: Mix, cast_on: date, samples: Sequence[NewSample] = (), **details: Any) -> Pour:
    with acting(by, mix.project, Role.ENGINEER) as act:
        act.reload(mix)
        pour = Pour(project=act.project, mix=mix, mix_revision=mix.revision, cast_on=cast_on, **details)
        if cast_on > clock.today():
            raise Refusal(_("A pour cannot be logged before its day."), "cast_on")
        if pour.started_at and pour.ended_at and pour.ended_at < pour.started_at:
            raise Refusal(_("Placing cannot end before it starts."), "ended_at")
        act.create(pour, gettext_noop("Logged a pour"))
        for sample in samples:
            _make_sample(act, pour, sample)
        refresh_pour(act, pour)
    return pour


def add_sample(by: Actor, pour: Pour, new: NewSample) -> Sample:
    with acting(by, pour.project, Role.TECHNICIAN) as act:
        act.reload(pour)
        sample = _make_sample(act, pour, new)
        refresh_pour(act, pour)
    sample.refresh_from_db()
    return sample


def _make_sample(act: Act, pour: Pour, new: NewSample) -> Sample:
    if sum(cube.purpose == Cube.Purpose.COMPLIANCE for cube in new.cubes) != 2:
        raise Refusal(_("A sample gives two compliance cubes (10.3.4.2)."))
    twins = Sample.objects.filter(pour__mix=pour.mix, cast_on=pour.cast_on, number__iexact=new.number, withdrawn=False)
    if twins.exists():
        raise Refusal(_("This mix has a sample %(number)s on that day already.") % {"number": new.number}, "number")
    sample = Sample(
        project=act.project,
        pour=pour,
        number=new.number,
        cast_on=pour.cast_on,
        taken_at=new.taken_at,
        cube_size=new.cube_size or pour.mix.cube_size,
        ticket=new.ticket,
        slump=new.slump,
        temperature=new.temperature,
    )
    act.create(sample, gettext_noop("Took a sample"))
    for cube in new.cubes:
        if Cube.objects.marked(act.project, cube.mark).exists():
            raise Refusal(_("Another cube has the mark %(mark)s.") % {"mark": cube.mark}, "mark")
        due_on = sample.cast_on + timedelta(days=cube.age)
        made = Cube(
            project=act.project, sample=sample, mark=cube.mark, purpose=cube.purpose, age=cube.age, due_on=due_on
        )
        act.create(made, gettext_noop("Made a cube"))
    return sample

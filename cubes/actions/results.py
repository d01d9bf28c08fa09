"""Cube results. One is never overwritten or deleted: it is corrected or voided, with a reason."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.judging import refresh
from cubes.models import Cube, Sample
from cubes.rules.strength import checked
from qcsite.core import clock
from qcsite.core.acting import Actor, acting, needs_reason
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal


def record_result(by: Actor, cube: Cube, *, strength: Decimal, tested_on: date, **details: Any) -> Cube:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        act.reload(cube)
        if cube.status != Cube.Status.AWAITED:
            raise Refusal(_("This cube has a result already. Correct it instead."))
        if not cube.sample.cast_on <= tested_on <= clock.today():
            raise Refusal(_("A cube is tested after it is cast, and not in the future."), "tested_on")
        result = {"strength": checked(strength), "tested_on": tested_on, "entered_at": act.at, "entered_by": act.user}
        act.update(cube, gettext_noop("Recorded a result"), status=Cube.Status.TESTED, **result, **details)
        refresh(act, Sample.objects.filter(pk=cube.sample_id))
    return cube


def correct_result(by: Actor, cube: Cube, reason: str, *, strength: Decimal) -> Cube:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        act.update(cube, gettext_noop("Corrected a result"), needs_reason(reason), strength=checked(strength))
        refresh(act, Sample.objects.filter(pk=cube.sample_id))
    return cube


def void_result(by: Actor, cube: Cube, reason: str) -> Cube:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        act.update(cube, gettext_noop("Voided a result"), needs_reason(reason), status=Cube.Status.VOID)
        refresh(act, Sample.objects.filter(pk=cube.sample_id))
    return cube

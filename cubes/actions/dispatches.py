"""Sending cubes to a laboratory."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Cube
from cubes.models.laboratories import Dispatch, Laboratory, SentCube
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.clock import day_of
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import day


def send_cubes(
    by: Actor, laboratory: Laboratory, cubes: Iterable[Cube], sent_on: date | None = None, remarks: str = ""
) -> Dispatch:
    with acting(by, laboratory.project, Role.TECHNICIAN) as act:
        sent_on = sent_on or day_of(act.at)
        if sent_on > day_of(act.at):
            raise Refusal(_("Cubes cannot be sent on a day still to come."), "sent_on")
        going = _sendable(act, {cube.pk for cube in cubes}, sent_on)
        number = (act.project.dispatches.aggregate(last=Max("number"))["last"] or 0) + 1
        dispatch = Dispatch(
            project=act.project,
            number=number,
            laboratory=laboratory,
            sent_on=sent_on,
            sent_by=act.user,
            remarks=remarks,
        )
        act.create(dispatch, gettext_noop("Made a dispatch"))
        act.create_many([SentCube(dispatch=dispatch, cube=cube) for cube in going], gettext_noop("Sent a cube"))
    return dispatch


def take_off(by: Actor, dispatch: Dispatch, cubes: Iterable[Cube], reason: str) -> None:
    """For cubes that did not go after all. One with a result stays, since the dispatch says who tested it."""
    with acting(by, dispatch.project, Role.TECHNICIAN) as act:
        listed = list(dispatch.sent.filter(cube__in=list(cubes), taken_off=False).select_related("cube"))
        if not listed:
            raise Refusal(_("Choose at least one cube."), "cubes")
        if tested := next((sent.cube for sent in listed if sent.cube.is_tested), None):
            raise Refusal(_("%(mark)s has its result, so it stays on the dispatch.") % {"mark": tested.mark}, "cubes")
        changes = [(sent, {"taken_off": True}) for sent in listed]
        act.update_many(changes, gettext_noop("Took a cube off a dispatch"), needs_reason(reason))


def _sendable(act: Act, keys: set[int], sent_on: date) -> list[Cube]:
    cubes = list(Cube.objects.filter(project=act.project, pk__in=keys).select_related("sample").order_by("pk"))
    if not keys or len(cubes) != len(keys):
        raise Refusal(_("Choose at least one cube."), "cubes")
    if gone := SentCube.objects.filter(cube__in=keys, taken_off=False).select_related("cube", "dispatch").first():
        message = _("%(mark)s has been sent already, in %(dispatch)s.")
        raise Refusal(message % {"mark": gone.cube.mark, "dispatch": gone.dispatch}, "cubes")
    for cube in cubes:
        if cube.withdrawn or not cube.is_awaited:
            raise Refusal(_("%(mark)s is not awaiting a test, so it cannot be sent.") % {"mark": cube.mark}, "cubes")
        if cube.sample.cast_on > sent_on:
            message = _("%(mark)s was cast later, on %(day)s.")
            raise Refusal(message % {"mark": cube.mark, "day": day(cube.sample.cast_on)}, "sent_on")
    return cubes

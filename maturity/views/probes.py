"""The devices heard lately, and where each probe lies."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions import sensors
from maturity.actions.probes import move_probe, register_device
from maturity.forms.sensors import MoveForm, SpellForm, TakeOutForm
from maturity.models.apparatus import Apparatus
from maturity.models.readings import HeardDevice
from maturity.models.sensors import Sensor
from maturity.probes.heard import devices_heard
from maturity.rules.history import LATEST_H
from maturity.sensors.spells import last_use_of
from maturity.views.pages import mix_form_page
from qcsite.core import clock, words
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

_POURS_OFFERED = 30


@project_view()
def devices(request: Request, project: Project) -> HttpResponse:
    page = {"title": _("Devices heard"), "devices": devices_heard(project, clock.now())}
    return render(request, "maturity/sensors/devices.html", page)


@project_view(Role.ENGINEER)
def register(request: Request, project: Project, device_id: int) -> HttpResponse:
    heard = get_object_or_404(HeardDevice, project=project, pk=device_id)
    if request.method == "POST":
        try:
            added = register_device(request.user, heard)
        except Refusal as refusal:
            messages.error(request, refusal.message)
        else:
            message = gettext("Registered: %(probes)s. A permit will need each probe's certificate.")
            messages.success(request, message % {"probes": ", ".join(probe.serial_number for probe in added)})
    return redirect("devices", project.pk)


@project_view(Role.ENGINEER)
def move(request: Request, project: Project, apparatus_id: int) -> HttpResponse:
    probe = get_object_or_404(Apparatus.objects.exclude(kind=Apparatus.Kind.HAMMER), project=project, pk=apparatus_id)
    recent = project.pours.filter(withdrawn=False, cast_on__gte=clock.now() - timedelta(hours=LATEST_H))
    recent = recent.exclude(pk__in=probe.sensors.filter(taken_out_at=None).values("pour"))
    empty = Prefetch("sensors", Sensor.objects.filter(apparatus=None, reading_count=0), "places")

    def save(data: dict[str, Any]) -> Pour:
        sensor = move_probe(request.user, probe, data["sensor"] or data["pour"], data["moved_at"])
        messages.success(
            request, gettext("%(probe)s is now %(sensor)s.") % {"probe": probe.serial_number, "sensor": sensor}
        )
        warn_if_late(request, sensor)
        return sensor.pour

    return form_page(
        request,
        MoveForm(*posted(request), project=project),
        save,
        title=_("Move probe %(probe)s") % {"probe": probe.serial_number},
        done="",
        back=probe,
        template="maturity/sensors/move.html",
        context={
            "last": last_use_of(probe),
            "pours": recent.prefetch_related(empty).order_by("-cast_on", "-pk")[:_POURS_OFFERED],
        },
    )


def warn_if_late(request: Request, sensor: Sensor) -> None:
    if sensor.placed_at and sensor.came_late:
        message = gettext(
            "%(sensor)s counts only the readings from %(time)s, when its probe left its last pour. If it was moved "
            "sooner, correct its times in both pours."
        )
        messages.warning(request, message % {"sensor": sensor, "time": words.moment(sensor.placed_at)})


@project_view(Role.ENGINEER)
def take_out(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = get_object_or_404(Sensor, pour__project=project, pk=sensor_id)

    def save(data: dict[str, Any]) -> Sensor:
        sensors.take_out(request.user, sensor, **data)
        return sensor

    title = _("Take the probe of %(sensor)s out") % {"sensor": sensor}
    intro = _("Later readings will not count for this pour, and the probe will be free for another.")
    form = TakeOutForm(*posted(request))
    return mix_form_page(request, sensor.pour.mix, form, save, title=title, intro=intro, back=sensor)


@project_view(Role.ENGINEER)
def correct_spell(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = get_object_or_404(Sensor, pour__project=project, pk=sensor_id)

    def save(data: dict[str, Any]) -> Sensor:
        sensors.correct_spell(request.user, sensor, **data)
        return sensor

    form = SpellForm(*posted(request), instance=sensor)
    title = _("Correct the probe's times for %(sensor)s") % {"sensor": sensor}
    intro = _("The pour counts only the readings between them. Leave either empty for no limit.")
    return mix_form_page(request, sensor.pour.mix, form, save, title=title, intro=intro, back=sensor, record=sensor)

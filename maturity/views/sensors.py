"""A sensor, its readings, and what an engineer can do to it."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions import readings
from maturity.actions import sensors as actions
from maturity.actions.apparatus import add_apparatus
from maturity.forms.apparatus import ApparatusForm, details_in
from maturity.forms.sensors import DayForm, SensorChangeForm, SensorForm, TypedReadingsForm
from maturity.models.apparatus import Apparatus
from maturity.models.readings import DAY, moment_of, readings_of, temperatures_of
from maturity.models.sensors import Sensor
from maturity.rules.history import COLDEST, HOTTEST, LONGEST_BRIDGED_H, hours_between
from maturity.views.pages import mix_form_page
from maturity.views.probes import warn_if_late
from qcsite.core import charts, clock, words
from qcsite.core.access import Request, project_view
from qcsite.core.acting import Actor
from qcsite.core.forms import ReasonForm, Text, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import FigureColumn, MomentColumn, Table, table_page

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SecondColumn(MomentColumn):
    def render(self, value: Any) -> str:
        return f"{words.moment(value)}:{value:%S}"


class ReadingTable(Table):
    at = SecondColumn(_("Hong Kong time"))
    celsius = FigureColumn(_("Temperature (°C)"))


def _fetch(project: Project, sensor_id: int) -> Sensor:
    sensors = Sensor.objects.select_related("pour", "apparatus", "logger", "set_aside_by")
    return get_object_or_404(sensors, pour__project=project, pk=sensor_id)


@project_view()
def sensor(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)
    asked = DayForm(request.GET)
    day = (asked.is_valid() and asked.cleaned_data["day"]) or clock.day_of(sensor.last_reading_at or clock.now())
    table = ReadingTable(_readings_on(sensor, day), order_by="-at", empty_text=_("No readings on this day."))
    page = {"title": sensor.name, "sensor": sensor, "pour": sensor.pour, "days": DayForm(initial={"day": day})}
    return table_page(request, "maturity/sensors/sensor.html", table, page)


def _readings_on(sensor: Sensor, day: date) -> list[dict[str, object]]:
    start = int(datetime.combine(day, time(), clock.HONG_KONG).timestamp())
    near = temperatures_of(sensor, start, start + DAY)
    return [{"at": moment_of(second), "celsius": near[second]} for second in near if start <= second < start + DAY]


@project_view()
def chart(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)
    return charts.chart_response(request, (sensor.revision, sensor.pour.ended_at), lambda f: _draw(f, sensor), 2.6)


def _draw(figure: "Figure", sensor: Sensor) -> None:
    axes = figure.subplots()
    in_range = [(moment, celsius) for moment, celsius in readings_of(sensor) if COLDEST <= celsius <= HOTTEST]
    if not in_range:
        charts.say_empty(axes, gettext("No usable readings yet."))
        return
    origin = sensor.pour.ended_at or in_range[0][0]
    hours: list[float] = []
    values: list[float] = []
    for moment, celsius in in_range:
        age = hours_between(origin, moment)
        if hours and age - hours[-1] > LONGEST_BRIDGED_H:  # A line across a gap would look like readings.
            hours.append(age)
            values.append(float("nan"))
        hours.append(age)
        values.append(celsius)
    axes.plot(hours, values, color=charts.BLUE, linewidth=1, marker="." if len(hours) < 200 else "")
    axes.set_xlabel(
        gettext("Hours since casting") if sensor.pour.ended_at else gettext("Hours since the first reading")
    )
    axes.set_ylabel("°C")


@project_view(Role.ENGINEER)
def add(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id, withdrawn=False)

    def save(data: dict[str, Any]) -> Sensor:
        del data["seen"]
        return actions.add_sensor(request.user, pour, **data)

    title = _("Add a sensor to %(pour)s") % {"pour": pour}
    return _sensor_page(request, pour, SensorForm(*posted(request), project=project), save, title=title, back=pour)


@project_view(Role.ENGINEER)
def change(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)

    def save(data: dict[str, Any]) -> Sensor:
        actions.change_sensor(request.user, sensor, **data)
        return sensor

    form = SensorChangeForm(*posted(request), project=project, instance=sensor)
    if "apparatus" in request.GET:
        form.initial["apparatus"] = request.GET["apparatus"]
    title = _("Change sensor %(sensor)s") % {"sensor": sensor}
    return _sensor_page(request, sensor.pour, form, save, title=title, back=sensor, record=sensor)


def _sensor_page(
    request: Request, pour: Pour, form: SensorForm, save: Callable[[dict[str, Any]], Sensor], **page: Any
) -> HttpResponse:
    """New apparatus is saved with its sensor, or not at all. A probe that lies elsewhere is offered a move."""
    typed = any(request.POST.get(f"new-{name}", "").strip() for name in ("serial_number", "name", "certificate"))
    new = ApparatusForm(*(posted(request) if typed else ()), prefix="new")

    @transaction.atomic
    def save_both(data: dict[str, Any]) -> Pour:
        if typed:
            data["apparatus"] = _added(request, new)
        try:
            warn_if_late(request, save(data))
        except actions.StillInAPour as still:
            form.offer_move(still.leaves, still.at)
            raise
        return pour

    form.is_multipart = new.is_multipart  # type: ignore[method-assign]
    page |= {"template": "maturity/sensors/sensor_form.html", "context": {"new": new}}
    return mix_form_page(request, pour.mix, form, save_both, **page)


def _added(request: Request, new: ApparatusForm) -> Apparatus:
    if new.is_valid():
        try:
            details = {name: value for name, value in details_in(new.cleaned_data).items() if name != "seen"}
            return add_apparatus(request.user, request.project, **details)
        except Refusal as refusal:
            show_refusal(new, refusal)
    raise Refusal(gettext("Nothing is saved yet. Check the new apparatus below."))


@project_view(Role.ENGINEER)
def set_aside(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)
    title = _("Set aside sensor %(sensor)s") % {"sensor": sensor}
    intro = _("Striking will be judged without it. Do this only for a sensor that has failed or is misplaced.")
    return _with_reason(request, sensor, actions.set_aside, title=title, intro=intro, submit=_("Set aside"))


@project_view(Role.ENGINEER)
def bring_back(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)
    title = _("Bring sensor %(sensor)s back into use") % {"sensor": sensor}
    return _with_reason(request, sensor, actions.bring_back, title=title, intro="", submit=_("Bring back"))


def _with_reason(
    request: Request,
    sensor: Sensor,
    action: Callable[[Actor, Sensor, str], None],
    title: Text,
    intro: Text,
    submit: Text,
) -> HttpResponse:
    def save(data: dict[str, Any]) -> Sensor:
        action(request.user, sensor, data["reason"])
        return sensor

    return mix_form_page(
        request,
        sensor.pour.mix,
        ReasonForm(*posted(request)),
        save,
        title=title,
        intro=intro,
        submit=submit,
        back=sensor,
    )


@project_view(Role.ENGINEER)
def type_readings(request: Request, project: Project, sensor_id: int) -> HttpResponse:
    sensor = _fetch(project, sensor_id)

    def save(data: dict[str, Any]) -> Sensor:
        readings.add_readings(request.user, sensor, data["readings"], data["reason"])
        return sensor

    return mix_form_page(
        request,
        sensor.pour.mix,
        TypedReadingsForm(*posted(request)),
        save,
        title=_("Type readings for %(sensor)s") % {"sensor": sensor},
        intro=_("In Hong Kong time. Readings more than 3 hours apart add no maturity."),
        back=sensor,
        template="maturity/sensors/type.html",
    )

"""Validation cubes, and the review of a suspension."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maturity.actions import validations as actions
from maturity.forms.calibrations import ReviewForm, ValidationForm
from maturity.models.calibrations import Calibration, Validation
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download_stored
from qcsite.core.figures import figure
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import FIGURE, FigureColumn, MomentColumn, Table
from qcsite.core.templatetags.pages import status
from qcsite.core.words import say

UNBROKEN = {"td": {"class": "text-nowrap"}}


class ValidationTable(Table):
    mark = tables.Column(gettext_lazy("Cube"), attrs=UNBROKEN)
    standing = tables.Column(gettext_lazy("Outcome"), order_by="outcome")
    crushed_at = MomentColumn(gettext_lazy("Crushed"))
    curing = tables.Column(gettext_lazy("Curing"), attrs=UNBROKEN, orderable=False)
    maturity = FigureColumn(gettext_lazy("Maturity"))
    strength = FigureColumn(gettext_lazy("Strength (MPa)"))
    estimate = FigureColumn(gettext_lazy("Estimate (MPa)"))
    difference = tables.Column(gettext_lazy("Difference (percent)"), attrs=FIGURE, orderable=False)
    void = tables.Column(gettext_lazy("Action"), accessor="pk", orderable=False, exclude_from_export=True)

    class Meta:
        empty_text = gettext_lazy("No validation cube yet.")

    def render_curing(self, value: str, record: Validation) -> str:
        if not record.log_id:
            return value
        return format_html('<a href="{}">{}</a>', reverse("validation-log", args=[record.project_id, record.pk]), value)

    def value_difference(self, record: Validation) -> Decimal:
        return Decimal(record.difference)

    def render_maturity(self, value: float) -> str:
        return figure(value)

    render_estimate = render_maturity

    def render_standing(self, value: tuple[str, str], record: Validation) -> str:
        return format_html("{} {} {}", status(*value), record.void_reason, record.review)

    def render_void(self, record: Validation) -> str:
        url = reverse("validation-void", args=[record.project_id, record.pk])
        return "" if record.void_reason else format_html('<a href="{}">{}</a>', url, _("Void it"))


@project_view(Role.TECHNICIAN)
def add(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    calibration = get_object_or_404(project.calibrations, pk=calibration_id)
    form = ValidationForm(*posted(request), initial={"crushed_at": clock.now(), "tank": calibration.tank})
    function = calibration.maturity_function
    form.fields["maturity"].label = _("Maturity (%(unit)s)") % {"unit": function.unit}
    form.fields["maturity"].help_text = function.describe()

    def act(data: dict[str, Any]) -> Calibration:
        given = {name: data[name] for name in ("mark", "strength", "crushed_at", "maturity")}
        cube = actions.record_validation(request.user, calibration, curing=form.curing(), **given)
        level = messages.SUCCESS if cube.outcome == Validation.Outcome.WITHIN else messages.WARNING
        messages.add_message(request, level, say(actions.finding(cube)))
        return calibration

    return mix_form_page(
        request,
        calibration.mix,
        form,
        act,
        title=_("Validate calibration %(name)s") % {"name": calibration.label},
        intro=_("A cube more than 10 percent under the curve's estimate suspends the curve at once."),
        done="",
        back=calibration,
        template="maturity/calibration/form.html",
    )


@project_view(Role.QA)
def void(request: Request, project: Project, validation_id: int) -> HttpResponse:
    cube = get_object_or_404(project.validations, pk=validation_id)
    return mix_form_page(
        request,
        cube.calibration.mix,
        ReasonForm(*posted(request)),
        lambda data: actions.void_validation(request.user, cube, data["reason"]),
        title=_("Void validation cube %(mark)s") % {"mark": cube.mark},
        intro=_("It stays on record, and no longer counts. A suspension that it caused must still be reviewed."),
        back=cube,
    )


@project_view(Role.QA)
def review(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    calibration = get_object_or_404(project.calibrations, pk=calibration_id)
    cubes = actions.awaiting_review(calibration)
    newest = cubes[-1].pk if cubes else None
    form = ReviewForm(*posted(request), initial={"last_seen": newest})

    def act(data: dict[str, Any]) -> Calibration:
        # If this is refused, the page that comes back lists every low cube.
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["last_seen"] = newest  # type: ignore[index]
        reinstate = data.pop("decision") == "reinstate"
        return actions.review_suspension(request.user, calibration, reinstate=reinstate, **data)

    title = _("Review the suspension of calibration %(name)s") % {"name": calibration.label}
    intro = " ".join(say(actions.finding(cube)) for cube in cubes)
    return mix_form_page(request, calibration.mix, form, act, title=title, intro=intro, back=calibration)


@project_view()
def curing_log(request: Request, project: Project, validation_id: int) -> HttpResponseBase:
    if log := get_object_or_404(project.validations, pk=validation_id).log:
        return download_stored(log)
    raise Http404

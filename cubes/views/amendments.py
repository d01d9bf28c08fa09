"""Changes that wait for a second person."""

from collections.abc import Callable
from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions import amendments as actions
from cubes.actions.case_corrections import approve_and_close
from cubes.amendments.kinds import KINDS
from cubes.amendments.offers import offer_to
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.lab import Amendment
from cubes.models.stops import Stop
from qcsite.core.access import Request, project_view
from qcsite.core.added_fields import is_as_seen
from qcsite.core.changes import ChangeReader
from qcsite.core.forms import Text, form_page, posted
from qcsite.core.models import AuditEntry, Project, Record
from qcsite.core.models.record import spelt
from qcsite.core.refusal import Refusal
from qcsite.core.tables import MomentColumn, Table, table_page
from qcsite.core.templatetags.pages import status

WAITS = gettext_lazy("Not in effect yet: this would remove something adverse, so it waits for approval.")

_TONES = {Amendment.State.WAITING: "warn", Amendment.State.APPROVED: "good"}


class AmendmentTable(Table):
    subject_label = tables.Column(gettext_lazy("Record"), linkify=True)
    kind = tables.Column(gettext_lazy("Change"))
    state = tables.Column(gettext_lazy("Status"))
    reason = tables.Column(gettext_lazy("Reason"))
    author = tables.Column(gettext_lazy("Asked by"))
    asked_at = MomentColumn(gettext_lazy("Asked at"))
    decided_by = tables.Column(gettext_lazy("Decided by"))

    def render_kind(self, value: str) -> str:
        return str(KINDS[value].label)

    def render_state(self, record: Amendment) -> str:
        return status(_TONES.get(Amendment.State(record.state), "quiet"), record.get_state_display())

    def value_state(self, record: Amendment) -> str:
        return record.get_state_display()


class DecisionForm(forms.Form):
    comment = forms.CharField(
        label=gettext_lazy("Comment"),
        help_text=gettext_lazy("A rejection needs one."),
        max_length=1000,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


@project_view()
def amendments(request: Request, project: Project) -> HttpResponse:
    waiting_first = Case(When(state=Amendment.State.WAITING, then=0), default=1)
    rows = project.amendments.select_related("author", "decided_by").order_by(waiting_first, "-pk")
    empty = _("Nothing waits. A change that would remove something adverse comes here for a second person's approval.")
    table = AmendmentTable(rows, orderable=False, empty_text=empty)
    return table_page(request, "core/table_page.html", table, {"title": _("Changes to approve")})


@project_view()
def amendment(request: Request, project: Project, amendment_id: int) -> HttpResponse:
    amendment = get_object_or_404(project.amendments, pk=amendment_id)
    subject = amendment.subject()
    after = {name: _as_on_trail(subject, name, amendment.values[name]) for name in amendment.before}
    as_entry = AuditEntry(model=amendment.subject_model, before=amendment.before, after=after)

    approvers, kind = actions.approvers(amendment), KINDS[amendment.kind]
    out_of_date = amendment.is_waiting and not is_as_seen(subject, amendment.subject_seen)

    def decide(data: dict[str, Any]) -> Amendment:
        match request.POST.get("decision"):
            case "approve":
                return actions.approve(request.user, amendment, data["comment"], data["seen"])
            case "close":
                shown, read = (request.POST.get(name, "") for name in ("cases_seen", "read"))
                closed = approve_and_close(request.user, amendment, data["comment"], data["seen"], shown, read)
                messages.info(request, _("Closed: %(cases)s.") % {"cases": ", ".join(map(str, closed))})
                return amendment
            case "reject":
                return actions.reject(request.user, amendment, data["comment"])
            case "take_back":
                return actions.take_back(request.user, amendment, data["comment"])
        raise Refusal(_("Choose whether to approve or reject the change."))

    return form_page(
        request,
        DecisionForm(*posted(request), initial={"seen": amendment.fingerprint}),
        decide,
        title=f"{kind.label}: {amendment}",
        record=amendment,
        template="cubes/amendments/amendment.html",
        context={
            "amendment": amendment,
            "subject": subject,
            "mix": _mix_of(subject),
            "approvers": approvers,
            "explained": kind.explain(subject, amendment.values) if amendment.is_waiting else (),
            "offer": offer_to(request.user, amendment) if request.user in approvers and not out_of_date else None,
            "ended": project.cases.filter(pk__in=amendment.ends_cases).order_by("number"),
            "changes": ChangeReader([as_entry]).changes(as_entry),
            "out_of_date": out_of_date,
        },
    )


def amending_page(
    request: Request,
    form: forms.BaseForm,
    record: Record,
    change: Callable[[dict[str, Any]], Amendment | None],
    *,
    title: Text,
    **page: Any,
) -> HttpResponse:
    """A form whose change is made at once, or else waits for approval, and says which."""

    def act(data: dict[str, Any]) -> Record:
        if waiting := change(data):
            messages.warning(request, str(WAITS))
            return waiting
        messages.success(request, _("Saved."))
        return record

    return record_page(request, form, act, record, title=title, done="", **page)


def saved_or_waiting(request: Request, record: Record, to: Record | str | None = None) -> Record | str:
    """Where to go after an action that returns its record whether or not the change waits. It says which."""
    if waiting := actions.waiting_on(request.user, record):
        messages.warning(request, str(WAITS))
        return waiting
    messages.success(request, _("Saved."))
    return to or record


def record_page(
    request: Request, form: forms.BaseForm, act: Callable[[dict[str, Any]], Record], record: Record, **page: Any
) -> HttpResponse:
    """A form about one record, under any stop of its mix."""
    page |= {"template": "cubes/pours/form.html", "context": {"mix": _mix_of(record)}}
    return form_page(request, form, act, back=record, record=record, **page)


def _as_on_trail(subject: Record, name: str, value: Any) -> Any:
    return spelt(type(subject), name, value) if isinstance(value, list | dict) else value


def _mix_of(record: Record) -> Mix | None:
    match record:
        case Cube():
            return record.sample.pour.mix
        case Sample():
            return record.pour.mix
        case Pour():
            return record.mix
        case Stop():
            return record.series.mix
    return None

"""The forms of a case."""

import re
from decimal import Decimal
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.cases.signing import outcomes_for
from cubes.models import Pour, Series
from cubes.models.cases import Case
from cubes.models.stops import Resumption
from qcsite.core import clock
from qcsite.core.access import members
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.models import Project, Role, User
from qcsite.core.reading.cells import Unreadable, number
from qcsite.core.words import day

OFFERED_POURS = 25
_LONGEST_TEXT = 5000


def _text(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=_LONGEST_TEXT, widget=forms.Textarea, **options)


class CaseFilter(StrictFilter):
    SHOWN = [("unclosed", _("Not closed")), ("overdue", _("Overdue")), *Case.Status.choices]

    status = filters.ChoiceFilter(label=_("Status"), choices=SHOWN, method="of_status", empty_label=ANY)
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Case.Kind.choices, empty_label=ANY)
    series = filters.ModelChoiceFilter(label=_("Series"), method="of_series", empty_label=ANY)
    owner = filters.ModelChoiceFilter(label=_("Owner"), empty_label=ANY)

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["series"].queryset = project.series.select_related("mix")
        self.filters["owner"].queryset = User.objects.filter(memberships__project=project)

    def of_series(self, cases: Any, name: str, series: Series) -> Any:
        return cases.of_series(series)

    def of_status(self, cases: Any, name: str, status: str) -> Any:
        if status == "overdue":
            return cases.unclosed().filter(due_on__lt=clock.today())
        return cases.unclosed() if status == "unclosed" else cases.filter(status=status)


class PoursField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, pour: Pour) -> str:
        return f"{day(pour.cast_on)} · {pour} · {pour.mix}"


class PoursForm(forms.Form):
    pours = PoursField(None, label=_("Pours"))

    def __init__(self, *args: Any, pours: QuerySet[Pour], search: str = "", **kwargs: Any) -> None:
        """It offers the latest of `pours` that match `search`, and accepts any of them."""
        super().__init__(*args, **kwargs)
        field: Any = self.fields["pours"]
        field.queryset = pours.select_related("mix")
        found = field.queryset.filter(Q(location__icontains=search) | Q(reference__icontains=search))
        offered = found.order_by("-cast_on", "-pk")[:OFFERED_POURS]
        field.widget.choices = [(pour.pk, field.label_from_instance(pour)) for pour in offered]


class SuspectForm(PoursForm):
    description = _text(_("What looks wrong?"))

    field_order = ["description"]


class AssignForm(forms.Form):
    owner = forms.ModelChoiceField(User.objects.none(), label=_("Owner"))
    due_on = forms.DateField(label=_("Due"))
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, case: Case) -> None:
        super().__init__(*args)
        self.initial = {"owner": case.owner_id, "due_on": case.due_on, "seen": case.fingerprint}
        owner: Any = self.fields["owner"]
        owner.queryset = User.objects.filter(pk__in=[person.pk for person in members(case.project, Role.ENGINEER)])


class CommentForm(forms.Form):
    text = _text(_("Comment"), required=False)
    file = forms.FileField(
        label=_("Attach a PDF or a photo"), required=False, widget=forms.FileInput({"accept": ".pdf,image/*"})
    )


class CoresForm(forms.Form):
    location = forms.CharField(label=_("Where in the pour"), max_length=300)
    tested_on = forms.DateField(label=_("Date tested"))
    report_number = forms.CharField(label=_("Laboratory report number"), max_length=100, required=False)
    strengths = forms.CharField(
        label=_("Estimated in-situ cube strengths (MPa)"),
        max_length=500,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("One for each core, as the laboratory gives them, with spaces between: 41.5 39.0 44.5"),
    )
    defective = forms.BooleanField(label=_("A core shows segregation or honeycombing"), required=False)

    def clean_strengths(self) -> list[Decimal]:
        strengths = []
        # A comma inside a figure could be a decimal mark or a divider, so only one before a space divides.
        for typed in re.split(r"[,，]?\s+|[;；、]\s*", self.cleaned_data["strengths"].rstrip(",;")):
            try:
                if "," in typed or "，" in typed:
                    raise Unreadable(typed)
                strengths.append(number(typed))
            except Unreadable as error:
                message = gettext("“%(typed)s” is not one strength. Use a point for decimals, and spaces between.")
                raise forms.ValidationError(message % {"typed": typed}) from error
        return strengths


class DecisionForm(forms.Form):
    outcome = forms.ChoiceField(label=_("Decision"), widget=forms.RadioSelect)
    grounds = _text(
        _("Grounds"),
        required=False,
        help_text=_("Such as the RSE's letter or the record of the work. Acceptable cores need no more."),
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, case: Case, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        outcome: Any = self.fields["outcome"]
        outcome.choices = [(choice.value, choice.label) for choice in outcomes_for(case)]


class ConclusionForm(forms.Form):
    conclusion = _text(_("What the investigation found, and what will prevent it happening again"))


class ResumptionForm(forms.Form):
    kind = forms.ChoiceField(label=_("Resumption"), choices=Resumption.Kind.choices, widget=forms.RadioSelect)
    explanation = _text(
        _("The cause, and what has been done"), required=False, help_text=_("Needed for a permanent resumption.")
    )


class PeriodForm(forms.Form):
    first = forms.DateField(label=_("Cast from"), required=False)
    last = forms.DateField(label=_("Cast to"), required=False)

"""Planning a pour, or several that are cast together."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.forms.places import MixField, floor_field, offer_places, specified_grade_field, zone_field
from cubes.forms.results import FigureField
from cubes.models import Pour
from cubes.models.plans import PourPlan
from qcsite.core import clock
from qcsite.core.models import Project

MOST_PARTS = 4
_FURTHEST = timedelta(days=730)  # Beyond this, a date is a slip in its year.


class PlanForm(forms.Form):
    """What pours that are cast together share."""

    planned_on = forms.DateField(label=_("Day planned"))
    floor = floor_field()
    zone = zone_field()

    def __init__(self, *args: Any, project: Project, **options: Any) -> None:
        super().__init__(*args, **options)
        offer_places(self, project)

    def clean_planned_on(self) -> Any:
        if self.cleaned_data["planned_on"] > clock.today() + _FURTHEST:
            raise forms.ValidationError(_("Check the year."))
        return self.cleaned_data["planned_on"]


class PartForm(forms.Form):
    """What is cast in one mix."""

    location = forms.CharField(label=_("Location"), max_length=300)
    mix = MixField(None, label=_("Mix"))
    element_type = forms.ChoiceField(label=_("Element type"), choices=[("", "---------"), *Pour.Element.choices])
    volume = FigureField(label=_("Volume (m³)"), places=2, min_value=Decimal("0.01"), max_value=99_999)
    specified_grade = specified_grade_field()
    reference = forms.CharField(label=_("Pour reference"), max_length=100, required=False)

    def __init__(self, *args: Any, project: Project, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["mix"].queryset = project.mixes.all()  # type: ignore[attr-defined]
        self.fields["volume"].required = True


class PlanChangeForm(PlanForm):
    together = forms.BooleanField(label=_("Move the pours cast with it to the same day"), required=False, initial=True)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, plan: PourPlan, has_others: bool) -> None:
        initial = {name: getattr(plan, name) for name in PlanForm.base_fields} | {"seen": plan.fingerprint}
        super().__init__(*args, project=plan.project, initial=initial)
        if not has_others:
            del self.fields["together"]


class StartForm(forms.Form):
    cast_on = forms.DateField(label=_("Date cast"))
    stop_reason = forms.CharField(
        label=_("Reason for concreting during a stop"), max_length=1000, required=False, widget=forms.Textarea
    )

    def __init__(self, data: Any, files: Any, plan: PourPlan, stopped: bool) -> None:
        super().__init__(data, files, initial={"cast_on": clock.today()})
        self.plan = plan
        if not stopped:
            del self.fields["stop_reason"]

    def clean_cast_on(self) -> Any:
        if self.cleaned_data["cast_on"] < self.plan.planned_on - _FURTHEST:
            raise forms.ValidationError(_("Check the year."))
        return self.cleaned_data["cast_on"]

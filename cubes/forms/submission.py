from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from cubes.models import Series
from cubes.models.approvals import Approval
from cubes.submission.scope import Scope
from qcsite.core.forms import reason_field, show_refusal
from qcsite.core.models import Project
from qcsite.core.refusal import Refusal


class ScopeForm(forms.Form):
    approval = forms.ModelChoiceField(
        Approval.objects.none(), label=_("Approval of plans"), required=False, empty_label=_("The whole project")
    )
    first = forms.DateField(label=_("Cast from"), required=False)
    last = forms.DateField(label=_("Cast to"), required=False)
    series = forms.TypedMultipleChoiceField(
        label=_("Series"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick none for every series."),
    )

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = project
        self.choices = [(series.pk, str(series)) for series in Series.objects.current(project)]
        self.fields["series"].choices = self.choices  # type: ignore[attr-defined]
        if approvals := project.approvals.filter(withdrawn=False):
            self.fields["approval"].queryset = approvals  # type: ignore[attr-defined]
        else:
            del self.fields["approval"]

    def scope(self) -> Scope | None:
        """None, with the error beside its field, if what was asked for cannot be."""
        if not self.is_valid():
            return None
        chosen = set(self.cleaned_data["series"])
        some = sorted(chosen) if len(chosen) < len(self.choices) else []
        try:
            first, last, approval = (self.cleaned_data.get(name) for name in ("first", "last", "approval"))
            return Scope.of(self.project, first, last, some, approval)
        except Refusal as refusal:
            show_refusal(self, refusal)
            return None


class IssueForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    reason = reason_field()
    despite = forms.BooleanField(
        label=_("I have read the queries above, and want to issue it as it stands"),
        error_messages={"required": _("Put the queries right, or tick this box.")},
    )

    def __init__(self, *args: Any, revising: bool, queried: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not revising:
            del self.fields["reason"]
        if not queried:
            del self.fields["despite"]


class LodgingForm(forms.Form):
    lodged_on = forms.DateField(label=_("Date lodged with the Department"))


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(one, initial) for one in data or [None]]


class CertificateForm(forms.Form):
    file = _FilesField(label=_("Certificates (PDF or photo)"), widget=_FilesInput({"accept": ".pdf,image/*"}))
    report_number = forms.CharField(
        label=_("Laboratory report number"),
        max_length=100,
        required=False,
        help_text=_("Leave it empty if each file's name holds its report number."),
    )

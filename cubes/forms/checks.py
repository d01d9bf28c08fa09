from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.checks.batching import AGGREGATES, USES
from cubes.forms.clauses import Clause
from cubes.models.checks import CouplerTest
from cubes.models.suppliers import Certificate
from qcsite.core.attachments import check_attachment
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project
from qcsite.core.reading.limits import check_size
from qcsite.core.refusal import Refusal


class EvidenceForm(forms.Form):
    """The engineer's confirmation of a clause's conditions, and the case that takes the check."""

    prefix = "save"

    case: "forms.ModelChoiceField[Any]" = forms.ModelChoiceField(None, label=_("Case"))
    member = forms.CharField(label=_("Member checked"), max_length=200)

    def __init__(self, *args: Any, project: Project, clause: Clause, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["case"].queryset = project.cases.unclosed().order_by("-number")  # type: ignore[attr-defined]
        errors = {"required": _("The check is evidence only if this holds.")}
        for number, condition in enumerate(clause.conditions):
            self.fields[f"condition{number}"] = forms.BooleanField(label=_(condition), error_messages=errors)

    @property
    def conditions(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("condition")]


class BatchForm(forms.Form):
    use = forms.ChoiceField(
        label=_("Use"), choices=[*((use, _(name)) for use, name in USES.items()), ("other", _("Anything else"))]
    )
    strength = forms.DecimalField(label=_("Strength (MPa)"), max_digits=6, help_text=_("10, 15 or 20."))
    bag = forms.TypedChoiceField(
        label=_("Bag of cement"), coerce=int, choices=[(bag, f"{bag} kg") for bag in AGGREGATES[min(AGGREGATES)]]
    )
    bags = forms.IntegerField(label=_("Bags in a batch"), initial=1, max_value=1000)


class CouplerForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = CouplerTest
        fields = [
            *("mark", "tested_on", "report_number", "product", "batch", "diameter"),
            *("grade", "length", "elongation", "tensile_strength"),
        ]


class CertificateForm(RecordForm):
    copy = forms.FileField(label=_("Copy of the certificate"), required=False, help_text=_("A PDF or a photo."))

    class Meta:
        model = Certificate
        fields = ["kind", "number", "issuer", "valid_from", "valid_to"]

    def clean_copy(self) -> tuple[str, bytes] | None:
        if not (upload := self.cleaned_data["copy"]):
            return None
        try:
            check_size(upload.size)
            content = upload.read()
            return check_attachment(upload.name, content), content
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message) from refusal


class CertificateChangeForm(CertificateForm):
    reason = reason_field()

    class Meta(CertificateForm.Meta):
        fields = [*CertificateForm.Meta.fields, "void"]

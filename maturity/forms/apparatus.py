"""Probes, loggers and rebound hammers, and their certificates."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from maturity.forms.log_files import content_of
from maturity.forms.typed_rows import cubes_by_maturity
from maturity.models.apparatus import Apparatus
from qcsite.core.forms import RecordForm, reason_field


class CertificateForm(RecordForm):
    copy = forms.FileField(label=_("Copy of the certificate"), required=False)

    class Meta:
        model = Apparatus
        fields = ["certificate", "calibrated_on", "calibration_due"]


class ApparatusForm(CertificateForm):
    class Meta(CertificateForm.Meta):
        fields = ["serial_number", "name", "kind", *CertificateForm.Meta.fields, "device", "channel"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        thermometers = [choice for choice in Apparatus.Kind.choices if choice[0] != Apparatus.Kind.HAMMER]
        self.fields["kind"].choices = thermometers  # type: ignore[attr-defined]
        if self.instance.pk and not self.instance.calibrated_on:
            for name in CertificateForm.Meta.fields:
                self.fields[name].required = False


class ApparatusCorrectionForm(ApparatusForm):
    reason = reason_field()


class HammerForm(CertificateForm):
    table = forms.CharField(
        label=_("Conversion table"),
        help_text=_("A line for each row: the rebound number, then MPa. It can be pasted from a spreadsheet."),
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 6}),
    )

    class Meta(CertificateForm.Meta):
        fields = ["serial_number", "name", *CertificateForm.Meta.fields, "anvil_low", "anvil_high"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["table"] = "\n".join("  ".join(row) for row in self.instance.conversion)
        self.fields["anvil_low"].required = self.fields["anvil_high"].required = True

    def clean_table(self) -> list[tuple[float, Decimal]]:
        return cubes_by_maturity(self.cleaned_data["table"])  # The same shape: a number, then a strength.


class HammerCorrectionForm(HammerForm):
    reason = reason_field()


def details_in(data: dict[str, Any]) -> dict[str, Any]:
    """One of these forms' cleaned data, as the actions take it."""
    details, upload = dict(data), data["copy"]
    if "table" in details:
        details["conversion"] = details.pop("table")
    return details | {"copy": (upload.name, content_of(upload, "copy")) if upload else None}

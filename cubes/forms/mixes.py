"""Forms for mixes, the start of a series and the project's settings."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.models import Mix
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project
from qcsite.core.people_forms import PROJECT_DETAILS


class MixForm(RecordForm):
    supplier_name = forms.CharField(
        label=_("Supplier"), max_length=200, required=False, widget=forms.TextInput({"list": "suppliers"})
    )
    reason = reason_field()

    class Meta:
        model = Mix
        fields = [
            *("code", "grade", "largest_aggregate", "cube_size", "binder", "supplier_name", "plant"),
            *("early_cubes", "early_age", "proportions"),
        ]
        help_texts = {
            "cube_size": _("100 mm, or 150 mm where the largest aggregate is over 20 mm."),
            "binder": _("Striking depends on it. Where it is not stated, the stricter rule applies."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["supplier_name"] = self.instance.supplier
        else:
            del self.fields["reason"], self.fields["seen"]


class EarlierProductionForm(forms.Form):
    earlier_sd = forms.DecimalField(label=_("SD of 40 earlier results (MPa)"), max_digits=6, decimal_places=3)
    earlier_source = forms.CharField(
        label=_("Source of that figure"),
        max_length=1000,
        widget=forms.Textarea,
        help_text=_("The project, plant and period, and the record that shows it."),
    )


class SettingsForm(RecordForm):
    reason = reason_field(required=False)

    SECTIONS = [
        (_("Project"), [*PROJECT_DETAILS, "remote_site"]),
        (_("Cubes"), ["series_by", "sets", "mark_pattern"]),
        (_("Formwork"), ["revalidation_days", "peak_temperature_limit", "temperature_difference_limit"]),
        (_("Review"), ["may_close_own_case", "approvers_need_totp", "reason"]),
    ]

    class Meta:
        model = Project
        fields = [
            *(*PROJECT_DETAILS, "remote_site", "series_by", "sets", "mark_pattern"),
            *("revalidation_days", "peak_temperature_limit", "temperature_difference_limit"),
            *("may_close_own_case", "approvers_need_totp"),
        ]
        widgets = dict.fromkeys(("series_by", "sets", "mark_pattern"), forms.RadioSelect)

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [(heading, [self[name] for name in names]) for heading, names in self.SECTIONS]

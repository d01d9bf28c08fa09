"""Laboratories, and the cubes that go to them."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.lab.accreditation import usual_laboratory
from cubes.lab.marks import scanned_mark
from cubes.models import Cube
from cubes.models.laboratories import Dispatch, Laboratory
from qcsite.core import clock
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project

# What a label's QR code holds, under whatever host name it was printed.
_LABEL = re.compile(r"\S*/projects/(\d{1,15})/cubes/(\d{1,15})/?", re.IGNORECASE)


class LaboratoryForm(RecordForm):
    class Meta:
        model = Laboratory
        fields = ["name", "contact", "accreditation", "accredited_from", "accredited_to", *Laboratory.Test.values]


class LaboratoryChangeForm(LaboratoryForm):
    reason = reason_field()


class DispatchForm(forms.Form):
    laboratory = forms.ModelChoiceField(Laboratory.objects.none(), label=_("Laboratory"), empty_label=None)
    sent_on = forms.DateField(label=_("Date sent"), initial=clock.today)
    scanned = forms.CharField(
        label=_("Scan labels, or type marks"),
        help_text=_("One on each line. They go with any that you tick below."),
        required=False,
        widget=forms.Textarea({"rows": 3, "autofocus": True}),
    )
    remarks = forms.CharField(label=_("Remarks"), required=False, max_length=1000)
    cubes = forms.ModelMultipleChoiceField(Cube.objects.none(), required=False)

    def __init__(self, project: Project, *args: Any) -> None:
        super().__init__(*args)
        self.project, laboratories = project, project.laboratories.all()
        self.fields["laboratory"].queryset = laboratories  # type: ignore[attr-defined]
        self.fields["cubes"].queryset = Cube.objects.filter(project=project)  # type: ignore[attr-defined]
        self.initial["laboratory"] = usual_laboratory(project, list(laboratories))

    def clean_scanned(self) -> list[Cube]:
        cubes = []
        for number, line in enumerate(map(str.strip, self.cleaned_data["scanned"].splitlines()), 1):
            if label := _LABEL.fullmatch(line):
                cube = Cube.objects.filter(project=self.project, project__pk=label[1], pk=label[2]).first()
            else:
                cube = Cube.objects.marked(self.project, scanned_mark(line)).first()
            if cube:
                cubes.append(cube)
            elif line:
                message = gettext("Line %(number)d: this project has no cube %(mark)s.")
                self.add_error("scanned", message % {"number": number, "mark": line[:100]})
        return cubes


class TakeOffForm(forms.Form):
    cubes = forms.ModelMultipleChoiceField(
        Cube.objects.none(), label=_("Cubes that did not go"), widget=forms.CheckboxSelectMultiple
    )
    reason = reason_field()

    def __init__(self, dispatch: Dispatch, *args: Any) -> None:
        super().__init__(*args)
        listed = Cube.objects.filter(sent__dispatch=dispatch, sent__taken_off=False).exclude(status=Cube.Status.TESTED)
        self.fields["cubes"].queryset = listed.order_by("pk")  # type: ignore[attr-defined]

from collections import defaultdict
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.building.places import floors_of
from cubes.models.approvals import Approval, Condition
from cubes.models.building import Block, Floor
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project


class ApprovalForm(RecordForm):
    """With a range of floors for each block. `cleaned_data` gives those together, as `floors`."""

    class Meta:
        model = Approval
        fields = ["name", "reference", "approved_on", "days_allowed", "appendix", "wording", "takes_the_rest"]

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._floors = floors_of(project).in_bulk()
        self._blocks: dict[Block, list[Floor]] = defaultdict(list)
        for floor in self._floors.values():
            self._blocks[floor.block].append(floor)
        for block, floors in self._blocks.items():
            choices = [(floor.pk, floor.name) for floor in sorted(floors, key=lambda floor: floor.position)]
            for end, label, empty in (
                ("lowest", gettext("%(block)s: from floor"), gettext("No floor of this block")),
                ("highest", gettext("%(block)s: to floor"), gettext("The top")),
            ):
                self.fields[f"{end}_{block.pk}"] = forms.TypedChoiceField(
                    label=label % {"block": block}, choices=[("", empty), *choices], coerce=int, required=False
                )
        if self.instance.pk:
            self.fields["reason"] = reason_field()
            for span in self.instance.floors.select_related("lowest"):
                block_key = span.lowest.block_id
                self.initial[f"lowest_{block_key}"] = span.lowest_id
                self.initial[f"highest_{block_key}"] = span.highest_id
        else:
            del self.fields["seen"]

    def clean(self) -> dict[str, Any]:
        data, spans = self.cleaned_data, []
        for block in self._blocks:
            lowest, highest = (self._floors.get(data.pop(f"{end}_{block.pk}", 0)) for end in ("lowest", "highest"))
            if lowest:
                spans.append((lowest, highest))
            elif highest:
                self.add_error(f"lowest_{block.pk}", gettext("Choose the lowest floor too."))
        return data | {"floors": spans}


class AssignForm(forms.Form):
    approval = forms.ModelChoiceField(
        Approval.objects.none(), label=_("Put them under"), required=False, empty_label=_("Their floor's approval")
    )
    pours: "forms.ModelMultipleChoiceField[Any]" = forms.ModelMultipleChoiceField(None, required=False)

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["approval"].queryset = project.approvals.filter(withdrawn=False)  # type: ignore[attr-defined]
        self.fields["pours"].queryset = project.pours.filter(withdrawn=False)  # type: ignore[attr-defined]


class ConditionForm(RecordForm):
    class Meta:
        model = Condition
        fields = ["approval", "kind", "text", "letter", "submitted_on", "remarks"]

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["approval"].queryset = project.approvals.filter(withdrawn=False)  # type: ignore[attr-defined]
        if not self.instance.pk:
            del self.fields["seen"]

"""A pour's members, a rebound test, and an anvil check."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
from maturity.models.rebound import KINDS, ReboundTest
from maturity.rebound.marks import MOST_MEMBERS
from maturity.rules.rebound import PERCENT_TESTED, VERTICAL, Kind
from qcsite.core.forms import RecordForm, reason_field
from qcsite.core.models import Project
from qcsite.core.reading.cells import Unreadable, number, text

_BOXES, _IN_A_ROW = 12, 6


def hammers_of(project: Project) -> QuerySet[Apparatus]:
    return project.apparatus.filter(kind=Apparatus.Kind.HAMMER)


class MembersForm(forms.Form):
    reason = reason_field(required=False)

    def __init__(self, *args: Any, pour: Pour) -> None:
        super().__init__(*args)
        groups = {group.kind: group for group in pour.member_groups.all()}
        self.is_change = bool(groups)
        self.fields["reason"].help_text = gettext("Needed only for a change that asks for fewer tests.")
        for kind in KINDS:
            group = groups.get(kind)
            self.fields[f"{kind}-count"] = forms.IntegerField(
                label=gettext("How many"), min_value=0, max_value=MOST_MEMBERS, required=False
            )
            self.fields[f"{kind}-marks"] = forms.CharField(
                label=gettext("Member marks"), required=False, max_length=20_000, widget=forms.Textarea({"rows": 2})
            )
            self.fields[f"{kind}-kickers"] = forms.BooleanField(label=gettext("They have kickers"), required=False)
            if kind not in VERTICAL:
                self.fields[f"{kind}-kickers"].widget = forms.HiddenInput()
            if group:
                # Marks give their own number, so that adding one is one change.
                count = None if group.marks else group.count or None
                self.initial.update(
                    {f"{kind}-count": count, f"{kind}-marks": group.marks, f"{kind}-kickers": group.kickers}
                )

    def kinds(self) -> list[tuple[object, int, list[forms.BoundField]]]:
        parts = ("count", "marks", "kickers")
        return [
            (label, PERCENT_TESTED[Kind(kind)], [self[f"{kind}-{part}"] for part in parts])
            for kind, label in KINDS.items()
        ]


class Boxes(forms.Widget):
    """A box for each reading, since a phone's number pad has no space bar."""

    template_name = "maturity/rebound/_boxes.html"
    use_fieldset = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[str]:
        boxes = data.getlist(name) if hasattr(data, "getlist") else [data.get(name, "")]
        # A whole set may be pasted into one box. A lone comma before one digit is a decimal mark.
        tidied = (re.sub(r"(?<=\d),(?=\d(?!\d))", ".", text(box)) for box in boxes)
        return [piece for box in tidied for piece in re.split(r"[\s,;、]+", box) if piece]

    def format_value(self, value: Any) -> Any:
        typed = value.split() if isinstance(value, str) else list(value or ())
        boxes = max(_BOXES, (len(typed) // _IN_A_ROW + 1) * _IN_A_ROW)
        return typed + [""] * (boxes - len(typed))


class ReadingsField(forms.Field):
    widget = Boxes

    def to_python(self, value: Any) -> list[Decimal]:
        readings = []
        for place, typed in enumerate(value or (), 1):
            try:
                readings.append(number(typed))
            except Unreadable as error:
                message = gettext("Reading %(place)d, “%(typed)s”, is not a number.")
                raise forms.ValidationError(message % {"place": place, "typed": typed[:20]}) from error
        return readings


class ReboundForm(RecordForm):
    readings = ReadingsField(label=_("Readings, as taken"))

    class Meta:
        model = ReboundTest
        fields = [
            *("mark", "kind", "kicker", "size_measured", "size_approved", "tested_on", "hammer"),
            *("tester", "tester_is", "witness", "typed_strength", "kicker_cast_on", "remarks"),
        ]
        help_texts = {"typed_strength": _("Where the hammer's table gives one too, the lower governs.")}
        widgets = {"mark": forms.TextInput({"list": "marks", "autocomplete": "off", "autocapitalize": "characters"})}

    def __init__(self, *args: Any, pour: Pour, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.groups = list(pour.member_groups.filter(count__gt=0))
        self.fields["hammer"].queryset = hammers_of(pour.project)  # type: ignore[attr-defined]
        self.initial.setdefault("readings", self.instance.readings)
        kind = self.fields["kind"]
        kind.required = False
        if len(self.groups) > 1:
            choices = [(group.kind, group.get_kind_display()) for group in self.groups]
            kind.choices = [("", gettext("As its mark says")), *choices]  # type: ignore[attr-defined]
        else:
            kind.widget = forms.HiddenInput()

    def marks(self) -> list[str]:
        return list(dict.fromkeys(mark for group in self.groups for mark in group.mark_list))


class ReboundCorrectionForm(ReboundForm):
    reason = reason_field()


class AnvilForm(forms.Form):
    hammer = forms.ModelChoiceField(Apparatus.objects.none(), label=_("Hammer"), empty_label=None)
    reading = forms.DecimalField(label=_("Reading on the anvil"), max_digits=4, decimal_places=1)
    checked_on = forms.DateField(label=_("Checked on"))

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["hammer"].queryset = hammers_of(project)  # type: ignore[attr-defined]

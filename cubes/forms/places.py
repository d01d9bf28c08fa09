"""Where a pour goes and the grade that it should have, for the forms that log and plan one."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.building.places import floors_of, zones_of
from cubes.models import Mix
from cubes.models.building import Zone
from qcsite.core.models import Project


class MixField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Mix) -> str:
        return f"{obj.code} · C{obj.grade}"


class ZoneField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Zone) -> str:
        return f"{obj.block} · {obj}"


def grade_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(min_value=5, max_value=150, required=False, **options)


def specified_grade_field() -> forms.IntegerField:
    return grade_field(label=_("Specified grade (MPa)"), help_text=_("From the plans, if no schedule gives it."))


def floor_field() -> "forms.ModelChoiceField[Any]":
    return forms.ModelChoiceField(None, label=_("Floor"), required=False)


def zone_field() -> ZoneField:
    return ZoneField(None, label=_("Zone"), required=False)


def offer_places(form: forms.BaseForm, project: Project) -> None:
    """A project with no building is asked for neither a floor nor a zone."""
    for name, places in (("floor", floors_of(project)), ("zone", zones_of(project))):
        if places.exists():
            form.fields[name].queryset = places  # type: ignore[attr-defined]
        else:
            del form.fields[name]

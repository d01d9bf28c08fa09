"""Logging and changing a pour and its samples."""

import re
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cubes.actions.pours import A_DAY, NewCube, NewSample, usual_set
from cubes.forms.places import MixField, floor_field, offer_places, specified_grade_field, zone_field
from cubes.forms.results import FigureField
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.mixes import CUBE_SIZE_CHOICES
from cubes.rules import marks
from cubes.rules.sampling import serial_of
from qcsite.core import clock
from qcsite.core.forms import reason_field
from qcsite.core.models import Project
from qcsite.core.refusal import Refusal
from qcsite.core.words import day

MOST_SAMPLES = 100
SITE_CURED_AGE = 3
_EARLIEST = date(1990, 1, 1)  # Before this, a date is a slip in its year.


class _PourFields(forms.Form):
    mix = MixField(None, label=_("Mix"))
    location = forms.CharField(label=_("Location"), max_length=300)
    floor = floor_field()
    zone = zone_field()
    element_type = forms.ChoiceField(label=_("Element type"), choices=[("", "---------"), *Pour.Element.choices])
    specified_grade = specified_grade_field()
    volume = FigureField(label=_("Volume (m³)"), places=2, min_value=Decimal("0.01"), max_value=99_999)
    batches = forms.IntegerField(label=_("Batches"), min_value=1, max_value=99_999, required=False)
    cast_on = forms.DateField(label=_("Date cast"))
    started_at = forms.TimeField(label=_("Start of placing"), required=False)
    ended_at = forms.TimeField(
        label=_("End of placing"), required=False, help_text=_("A time before the start means the next day.")
    )
    reference = forms.CharField(label=_("Pour reference"), max_length=100, required=False)

    def __init__(self, *args: Any, project: Project, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["mix"].queryset = project.mixes.all()  # type: ignore[attr-defined]
        offer_places(self, project)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        cast_on, started, ended = data.get("cast_on"), data.get("started_at"), data.get("ended_at")
        ended_on = data.pop("ended_on", None)
        if cast_on is None:
            return data
        if cast_on < _EARLIEST:
            self.add_error("cast_on", _("Check the year."))
        elif cast_on > clock.today():
            self.add_error("cast_on", _("A pour cannot be logged before its day. Plan it instead."))
        else:
            overnight = started and ended and ended < started
            data["started_at"] = _at(cast_on, started)
            data["ended_at"] = _at(ended_on or (cast_on + A_DAY if overnight else cast_on), ended)
            if data["ended_at"] and data["ended_at"] > clock.now():
                self.add_error("ended_at", _("That is still to come. Leave it empty until placing has ended."))
            elif ended_on and ended_on < cast_on:
                self.add_error("ended_at", _("Placing cannot end before it starts."))
        return data


class PourForm(_PourFields):
    stop_reason = forms.CharField(
        label=_("Reason for concreting during a stop"), max_length=1000, required=False, widget=forms.Textarea
    )


class PourChangeForm(_PourFields):
    ended_on = forms.DateField(
        label=_("Day that placing ended"), required=False, help_text=_("Only where the times cannot show it.")
    )
    smaller = forms.BooleanField(label=_("The pour is complete, though smaller than planned"), required=False)
    reason = reason_field(required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, pour: Pour) -> None:
        initial = {name: getattr(pour, name) for name in _PourFields.base_fields}
        started, ended = (at and at.astimezone(clock.HONG_KONG) for at in (pour.started_at, pour.ended_at))
        initial |= {name: _minute(at.time()) for name, at in (("started_at", started), ("ended_at", ended)) if at}
        if ended and ended.date() > pour.cast_on and not (started and ended - started < A_DAY):
            initial["ended_on"] = ended.date()
        super().__init__(*args, project=pour.project, initial=initial | {"seen": pour.fingerprint})
        for name in ("location", "element_type"):  # An imported register may not have said.
            self.fields[name].required = bool(initial[name])
        self.fields["reason"].help_text = _("Not needed for filling in a particular that was left empty.")
        if not pour.is_short_of_its_plan:
            del self.fields["smaller"]

    @property
    def changes(self) -> dict[str, Any]:
        # A program that posts the released form knows no place or grade, and must not clear them.
        names = set(self.changed_data) - {
            name for name in ("floor", "zone", "specified_grade") if name not in self.data
        }
        if names & {"cast_on", "started_at", "ended_at", "ended_on"}:
            names |= {"started_at", "ended_at"}
        changes = {name: self.cleaned_data[name] for name in _PourFields.base_fields if name in names}
        return changes | ({"planned_volume": None} if self.cleaned_data.get("smaller") else {})


class _SampleFields(forms.Form):
    number = forms.CharField(label=_("Sample number"), max_length=100, required=False)
    taken_at = forms.TimeField(label=_("Time"), required=False)
    ticket = forms.CharField(label=_("Delivery ticket"), max_length=100, required=False)
    slump = forms.IntegerField(label=_("Slump (mm)"), min_value=0, max_value=1000, required=False)
    temperature = FigureField(label=_("Temperature (°C)"), places=1, min_value=-10, max_value=70)


class SampleForm(_SampleFields):
    """A row of the pour's form. With nothing typed it is a sample with the usual set and the next marks."""

    cubes = forms.ChoiceField(
        label=_("Cubes"),
        choices=[("usual", _("Usual set")), ("pair", _("28-day pair only")), ("site", _("Usual set and 2 site-cured"))],
    )
    mark = forms.CharField(label=_("Marks"), max_length=1000, required=False)
    suggested = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options | {"empty_permitted": False})

    def new_sample(self, mix: Mix) -> NewSample:
        data = self.cleaned_data
        cubes = usual_set(mix)[: 2 if data.get("cubes") == "pair" else None]
        if data.get("cubes") == "site":
            cubes += [NewCube("", Cube.Purpose.STRIKING, SITE_CURED_AGE)] * 2
        details = {name: data[name] for name in (*_SampleFields.base_fields, "cube_size", "cast_on") if name in data}
        return NewSample(cubes=marked(cubes, data.get("mark", ""), mix.project), **{"number": ""} | details)


SampleFormSet = forms.formset_factory(
    SampleForm, extra=1, can_delete=True, max_num=MOST_SAMPLES, absolute_max=3 * MOST_SAMPLES, validate_max=True
)


def _day_and_size(pour: Pour, may_infer: bool = False) -> dict[str, forms.Field]:
    days = [(one.isoformat(), day(one)) for one in (pour.cast_on, pour.cast_on + A_DAY)]
    return {
        "cast_on": forms.TypedChoiceField(
            label=_("Date cast"),
            choices=[("", _("By the times of placing")), *days] if may_infer else days,
            required=not may_infer,
            empty_value=None,
            coerce=date.fromisoformat,
            help_text=_("The next day, for a batch placed after midnight."),
        ),
        "cube_size": forms.TypedChoiceField(label=_("Cube size"), choices=CUBE_SIZE_CHOICES, coerce=int),
    }


class LaterSampleForm(SampleForm):
    def __init__(self, data: Any, files: Any, pour: Pour) -> None:
        super().__init__(data, files, initial={"cube_size": pour.mix.cube_size})
        self.fields.update(_day_and_size(pour, may_infer=True))


class SampleChangeForm(_SampleFields):
    def __init__(self, data: Any, files: Any, sample: Sample) -> None:
        initial = {name: getattr(sample, name) for name in (*_SampleFields.base_fields, "cube_size")}
        initial |= {"taken_at": _minute(sample.taken_at), "cast_on": sample.cast_on.isoformat()}
        super().__init__(data, files, initial=initial | {"seen": sample.fingerprint})
        self.fields.update(_day_and_size(sample.pour), reason=reason_field(required=False))
        self.fields["seen"] = forms.CharField(widget=forms.HiddenInput, required=False)
        self.fields["number"].required = True
        self.fields["reason"].help_text = _("Not needed for filling in a particular that was left empty.")

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data if name not in ("reason", "seen")}


class ExtraCubesForm(forms.Form):
    purpose = forms.ChoiceField(
        label=_("Purpose"),
        choices=[choice for choice in Cube.Purpose.choices if choice[0] != Cube.Purpose.COMPLIANCE],
        initial=Cube.Purpose.STRIKING,
    )
    age = forms.IntegerField(label=_("Age to test at (days)"), min_value=0, max_value=3650, initial=SITE_CURED_AGE)
    how_many = forms.IntegerField(label=_("Number of cubes"), min_value=1, max_value=12, initial=2)
    mark = forms.CharField(
        label=_("Marks"), max_length=1000, required=False, help_text=_("Leave empty for the next free marks.")
    )

    def new_cubes(self, project: Project) -> list[NewCube]:
        data = self.cleaned_data
        return marked([NewCube("", data["purpose"], data["age"])] * data["how_many"], data["mark"], project)


def marked(cubes: list[NewCube], typed: str, project: Project) -> list[NewCube]:
    """One mark for several cubes is where they start: a serial number runs on, and any other takes letters."""
    given = re.findall(r"[^\s,;，、]+", typed)
    if not given:
        return cubes
    if len(given) == 1 < len(cubes):
        runs_on = project.mark_pattern == Project.MarkPattern.SERIAL and serial_of(given[0])
        following = chain(given, marks.numbers_after(given[0])) if runs_on else marks.lettered(given[0])
        given = list(islice(following, len(cubes)))
    if len(given) != len(cubes):
        message = _("Give one mark for each of the %(cubes)d cubes, or only the first. There are %(marks)d here.")
        raise Refusal(message % {"cubes": len(cubes), "marks": len(given)}, "mark")
    if max(map(len, given)) > (longest := Cube._meta.get_field("mark").max_length or 0):
        raise Refusal(_("A mark has %(longest)d characters at most.") % {"longest": longest}, "mark")
    return [replace(cube, mark=mark) for cube, mark in zip(cubes, given, strict=True)]


def _at(on: date, at: time | None) -> datetime | None:
    return None if at is None else datetime.combine(on, at, clock.HONG_KONG)


def _minute(at: time | None) -> time | None:
    """As a time box shows it, so that an untouched box is no change."""
    return at and at.replace(second=0, microsecond=0)

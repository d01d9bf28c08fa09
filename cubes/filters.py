"""Searching the register and the list of pours."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from cubes.building.places import floors_of, zones_of
from cubes.lab.due import overdue_cubes
from cubes.models import Cube, Mix, Pour, Sample, Series
from cubes.models.samples import VERDICT_CHOICES
from cubes.overview.picture import NO_PLACE
from cubes.overview.terms import pours_like, samples_like
from cubes.overview.verdicts import Condition, verdicts_of
from cubes.pours.grades import wrong_grades
from cubes.templatetags.verdicts import WORDS
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.models import Project

_AWAITED = [("yes", _("Some awaited")), ("overdue", _("Some overdue")), ("no", _("None awaited"))]
_POUR_VERDICTS = [*WORDS.items(), (Condition.WRONG_GRADE.value, _("Wrong grade"))]


class ProjectFilter(StrictFilter):
    """Offers the project's own mixes and grades."""

    def __init__(self, *args: Any, project: Project, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = project
        mixes = list(project.mixes.values_list("pk", "code", "grade"))
        self.filters["mix"].extra["choices"] = [(pk, code) for pk, code, _grade in mixes]
        self.filters["grade"].extra["choices"] = [(grade, f"C{grade}") for grade in sorted({mix[2] for mix in mixes})]

    @property
    def chosen_mix(self) -> Mix | None:
        key = self.form.cleaned_data.get("mix") if self.is_bound and self.is_valid() else None
        return self.project.mixes.get(pk=key) if key else None


class SampleFilter(ProjectFilter):
    q = filters.CharFilter(label=_("Search"), method="search", widget=forms.SearchInput)
    grade = filters.ChoiceFilter("pour__mix__grade", label=_("Grade"), empty_label=ANY)
    mix = filters.ChoiceFilter("pour__mix", label=_("Mix"), empty_label=ANY)
    pour = filters.CharFilter(label=_("Pour"), method="of_pour")
    first = filters.DateFilter("cast_on", "gte", label=_("Cast from"))
    last = filters.DateFilter("cast_on", "lte", label=_("Cast to"))
    verdict = filters.ChoiceFilter(label=_("Verdict"), choices=VERDICT_CHOICES, empty_label=ANY)
    report = filters.CharFilter(label=_("Report number"), method="in_report", widget=forms.HiddenInput)
    series = filters.ModelChoiceFilter(queryset=Series.objects.none(), widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["series"].queryset = self.project.series.all()

    def search(self, samples: QuerySet[Sample], name: str, text: str) -> QuerySet[Sample]:
        return samples.filter(samples_like(self.project, text, pours_like(self.project, text)))

    def of_pour(self, samples: QuerySet[Sample], name: str, text: str) -> QuerySet[Sample]:
        return samples.filter(pour__in=pours_like(self.project, text))

    def in_report(self, samples: QuerySet[Sample], name: str, number: str) -> QuerySet[Sample]:
        return samples.filter(pk__in=Cube.objects.filter(project=self.project, report_number=number).values("sample"))


class PourFilter(ProjectFilter):
    q = filters.CharFilter(label=_("Location"), method="search", widget=forms.SearchInput)
    block = filters.ChoiceFilter("floor__block", label=_("Block"), empty_label=ANY)
    floor = filters.ChoiceFilter(label=_("Floor"), empty_label=ANY, null_label=_("No place"), null_value=NO_PLACE)
    zone = filters.ChoiceFilter(label=_("Zone"), empty_label=ANY, null_label=_("No zone"), null_value=NO_PLACE)
    element_type = filters.ChoiceFilter(label=_("Element type"), choices=Pour.Element.choices, empty_label=ANY)
    grade = filters.ChoiceFilter("mix__grade", label=_("Grade"), empty_label=ANY)
    mix = filters.ChoiceFilter(label=_("Mix"), empty_label=ANY)
    supplier = filters.ChoiceFilter(label=_("Supplier"), method="supplied_by", empty_label=ANY)
    first = filters.DateFilter("cast_on", "gte", label=_("Cast from"))
    last = filters.DateFilter("cast_on", "lte", label=_("Cast to"))
    awaited = filters.ChoiceFilter(label=_("Results"), method="awaiting", choices=_AWAITED, empty_label=ANY)
    # Last, as it has to judge all that the others let through.
    verdict = filters.ChoiceFilter(label=_("Verdict"), method="judged", choices=_POUR_VERDICTS, empty_label=ANY)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        floors = list(floors_of(self.project).values_list("pk", "name", "block", "block__name"))
        blocks = {key: name for *_floor, key, name in floors}
        before = {key: f"{name} " if len(blocks) > 1 else "" for key, name in blocks.items()}
        zones = zones_of(self.project).values_list("pk", "name", "block") if floors else ()
        self._offer("block", list(blocks.items()) if len(blocks) > 1 else [])
        self._offer("floor", [(key, before[block] + name) for key, name, block, _block_name in floors])
        self._offer("zone", [(key, before[block] + name) for key, name, block in zones])
        self._offer("supplier", list(self.project.suppliers.values_list("pk", "name")))

    def _offer(self, name: str, choices: list[tuple[int, str]]) -> None:
        """A filter with nothing to choose is left out, unless the address asks for it."""
        self.filters[name].extra["choices"] = choices
        if not (choices or self.data.get(name)):
            del self.filters[name]

    def search(self, pours: QuerySet[Pour], name: str, text: str) -> QuerySet[Pour]:
        return pours.filter(pk__in=pours_like(self.project, text))

    def supplied_by(self, pours: QuerySet[Pour], name: str, key: str) -> QuerySet[Pour]:
        """By who supplied the mix when the pour was cast."""
        revisions = [
            Q(mix=mix, mix_revision=revision)
            for mix in self.project.mixes.all()
            for revision, supplier in enumerate([*mix.earlier_suppliers, mix.supplier_id], 1)
            if supplier == int(key)
        ]
        return pours.filter(Q(*revisions, _connector=Q.OR)) if revisions else pours.none()

    def awaiting(self, pours: QuerySet[Pour], name: str, value: str) -> QuerySet[Pour]:
        cubes = overdue_cubes(self.project) if value == "overdue" else Cube.objects.awaited(self.project)
        waiting = Q(pk__in=cubes.values("sample__pour"))
        return pours.exclude(waiting) if value == "no" else pours.filter(waiting)

    def judged(self, pours: QuerySet[Pour], name: str, value: str) -> QuerySet[Pour]:
        each = list(pours.select_related(None).prefetch_related("mix"))
        if value == Condition.WRONG_GRADE:
            return pours.filter(pk__in=list(wrong_grades(each)))
        return pours.filter(pk__in=[key for key, found in verdicts_of(self.project, each).items() if found == value])

"""Searching the register and the list of pours."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from cubes.models import Cube, Mix, Pour, Sample, Series
from cubes.models.samples import VERDICT_CHOICES
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.models import Project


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
    series = filters.ModelChoiceFilter(queryset=Series.objects.none(), widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["series"].queryset = self.project.series.all()

    def search(self, samples: QuerySet[Sample], name: str, text: str) -> QuerySet[Sample]:
        cubes = Cube.objects.filter(Q(mark__icontains=text) | Q(report_number__icontains=text), project=self.project)
        own = Q(number__icontains=text) | Q(ticket__icontains=text) | Q(pk__in=cubes.values("sample"))
        return samples.filter(own | Q(pour__location__icontains=text) | Q(pour__mix__code__icontains=text))

    def of_pour(self, samples: QuerySet[Sample], name: str, text: str) -> QuerySet[Sample]:
        return samples.filter(Q(pour__location__icontains=text) | Q(pour__reference__icontains=text))


class PourFilter(ProjectFilter):
    q = filters.CharFilter(label=_("Location"), method="search", widget=forms.SearchInput)
    grade = filters.ChoiceFilter("mix__grade", label=_("Grade"), empty_label=ANY)
    mix = filters.ChoiceFilter(label=_("Mix"), empty_label=ANY)
    element_type = filters.ChoiceFilter(label=_("Element type"), choices=Pour.Element.choices, empty_label=ANY)
    first = filters.DateFilter("cast_on", "gte", label=_("Cast from"))
    last = filters.DateFilter("cast_on", "lte", label=_("Cast to"))

    def search(self, pours: QuerySet[Pour], name: str, text: str) -> QuerySet[Pour]:
        return pours.filter(Q(location__icontains=text) | Q(reference__icontains=text))

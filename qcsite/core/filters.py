"""The base of a list's filters."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

ANY = _("Any")


class _Select(forms.Select):
    """Django draws each option through a template, which for a tower's floors takes longer than the list itself."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value) or [""]
        options = ((key, " selected" if str(key) in chosen else "", label) for key, label in self.choices)
        listed = format_html_join("", '<option value="{}"{}>{}</option>', options)
        return format_html(
            '<select name="{}"{}>{}</select>', name, flatatt(self.build_attrs(self.attrs, attrs)), listed
        )


class StrictFilter(filters.FilterSet):
    def get_form_class(self) -> Any:
        for each in self.filters.values():
            if type(each) is filters.ChoiceFilter:
                each.extra.setdefault("widget", _Select)
        return super().get_form_class()

    @property
    def qs(self) -> QuerySet[Any]:
        # Leaving out a filter that cannot be read would show rows that were not asked for.
        found: QuerySet[Any] = super().qs
        return found.none() if self.is_bound and not self.is_valid() else found

    @property
    def in_use(self) -> int:
        """How many are set, besides the search box, which a phone always shows."""
        return len([field for field in self.form.visible_fields() if field.name != "q" and field.data])

"""The base of a list's filters."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

ANY = _("Any")


class StrictFilter(filters.FilterSet):
    @property
    def qs(self) -> QuerySet[Any]:
        # Leaving out a filter that cannot be read would show rows that were not asked for.
        found: QuerySet[Any] = super().qs
        return found.none() if self.is_bound and not self.is_valid() else found

    @property
    def in_use(self) -> int:
        """How many are set, besides the search box, which a phone always shows."""
        return len([field for field in self.form.visible_fields() if field.name != "q" and field.data])

"""The audit trail, to read. Nothing here, or anywhere in the app, edits or deletes an entry."""

from datetime import date, datetime, time
from functools import cached_property
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.apps import apps
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from qcsite.core.access import Request, administrator_view, project_view
from qcsite.core.changes import ChangeReader, record_kind
from qcsite.core.clock import HONG_KONG
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.forms import Text
from qcsite.core.models import AuditEntry, AuditHead, Project, Record
from qcsite.core.models.audit import ACCOUNTS_CHAIN, Source
from qcsite.core.tables import FigureColumn, MomentColumn, Table, table_page

# A gateway's readings can outnumber all else. They are left out only when asked, so that an auditor misses nothing.
_NOT_API = "not-api"
_SOURCES = [(_NOT_API, _("All but the API")), *Source.choices]
_LINE = '<div class="small text-break"><span class="text-secondary">{}:</span> %s</div>'
_FOLDED = '<details><summary class="text-secondary">{}</summary>{}</details>'


def _kinds() -> list[tuple[str, str]]:
    audited = [model._meta for model in apps.get_models() if issubclass(model, Record)]
    return sorted(((meta.label_lower, capfirst(str(meta.verbose_name))) for meta in audited), key=lambda kind: kind[1])


class TrailFilter(StrictFilter):
    q = filters.CharFilter(label=_("Search"), method="search", widget=forms.SearchInput)
    who = filters.CharFilter(label=_("Who"), lookup_expr="icontains")
    model = filters.ChoiceFilter(label=_("Kind of record"), choices=_kinds, empty_label=ANY)
    source = filters.ChoiceFilter(label=_("Through"), choices=_SOURCES, method="through", empty_label=ANY)
    first = filters.DateFilter(label=_("From"), method="on_days")
    last = filters.DateFilter(label=_("To"), method="on_days")
    changed = filters.BooleanFilter(label=_("With a reason only"), method="with_reason", widget=forms.CheckboxInput)

    def search(self, entries: QuerySet[AuditEntry], name: str, text: str) -> QuerySet[AuditEntry]:
        return entries.filter(Q(label__icontains=text) | Q(reason__icontains=text) | Q(action__icontains=text))

    def through(self, entries: QuerySet[AuditEntry], name: str, source: str) -> QuerySet[AuditEntry]:
        return entries.exclude(source=Source.API) if source == _NOT_API else entries.filter(source=source)

    def on_days(self, entries: QuerySet[AuditEntry], name: str, day: date) -> QuerySet[AuditEntry]:
        day = max(day, date(1970, 1, 2))  # The first day of year 1 has no time in UTC.
        if name == "first":
            return entries.filter(at__gte=datetime.combine(day, time.min, HONG_KONG))
        return entries.filter(at__lte=datetime.combine(day, time.max, HONG_KONG))

    def with_reason(self, entries: QuerySet[AuditEntry], name: str, wanted: bool) -> QuerySet[AuditEntry]:
        return entries.exclude(reason="") if wanted else entries


class TrailTable(Table):
    number = FigureColumn(_("No."))
    at = MomentColumn(_("When"), order_by="number")
    who = tables.Column(_("Who"))
    source = tables.Column(_("Through"), attrs={"td": {"class": "text-nowrap"}})
    action = tables.Column(_("What"))
    label = tables.Column(_("Record"), empty_values=())
    changes = tables.Column(_("From and to"), empty_values=(), orderable=False, attrs={"td": {"class": "wide w-25"}})
    reason = tables.Column(_("Why"), orderable=False)

    rests_on_records = True

    class Meta:
        order_by = "-number"
        empty_text = _("No entries match. Clear the filters to see them all.")

    @cached_property
    def reader(self) -> ChangeReader:
        return ChangeReader(row.record for row in self.paginated_rows)

    def render_action(self, value: str) -> str:
        return gettext(value)

    def render_label(self, record: AuditEntry) -> str:
        return format_html(
            '<span class="text-secondary">{}</span> {}', capfirst(record_kind(record.model)), record.label
        )

    def render_changes(self, record: AuditEntry) -> str:
        changes = [(capfirst(field), before, after) for field, before, after in self.reader.changes(record)]
        if record.before is not None and record.after is not None:
            return format_html_join("", _LINE % "{} → <strong>{}</strong>", changes)
        is_new = record.before is None
        values = ((field, after if is_new else before) for field, before, after in changes)
        summary = gettext("New record") if is_new else gettext("Removed record")
        return format_html(_FOLDED, summary, format_html_join("", _LINE % "{}", values))

    def value_changes(self, record: AuditEntry) -> str:
        return "; ".join(f"{field}: {before} → {after}" for field, before, after in self.reader.changes(record))


def _trail(request: Request, chain: int, title: Text) -> HttpResponse:
    found = TrailFilter(request.GET, AuditEntry.objects.filter(chain=chain))
    context: dict[str, Any] = {"title": title, "filter": found, "head": AuditHead.objects.filter(chain=chain).first()}
    return table_page(request, "core/oversight/audit.html", TrailTable(found.qs), context)


@project_view()
def audit(request: Request, project: Project) -> HttpResponse:
    return _trail(request, project.pk, _("Audit trail"))


@administrator_view
def accounts_audit(request: Request) -> HttpResponse:
    return _trail(request, ACCOUNTS_CHAIN, _("Audit trail of accounts"))

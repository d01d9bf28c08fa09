import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from maturity.models.elements import ROUTES, Permit
from maturity.striking.display import permit_badge
from qcsite.core.tables import MomentColumn, Table
from qcsite.core.templatetags.pages import status


class PermitTable(Table):
    number = tables.Column(_("Permit"), linkify=True, empty_values=(), attrs={"td": {"class": "text-nowrap"}})
    pour = tables.Column(_("Pour"), accessor="element__pour", order_by="element__pour__location", linkify=True)
    element = tables.Column(_("Element"), order_by="element__name", linkify=True)
    route = tables.Column(_("Route"))
    status = tables.Column(_("Status"))
    requested_by = tables.Column(_("Requested by"))
    requested_at = MomentColumn(_("Requested"))
    approved_by = tables.Column(_("Approved by"))
    approved_at = MomentColumn(_("Approved"))
    struck_at = MomentColumn(_("Struck"), accessor="element__struck_at")

    class Meta:
        order_by = "-requested_at"
        empty_text = _("No permits here. Request one from an element on the striking board, once it is ready.")

    def render_number(self, record: Permit) -> str:
        return str(record) if record.number else record.title

    def render_route(self, record: Permit) -> str:
        return record.route_name

    def render_status(self, record: Permit) -> SafeString:
        return status(*permit_badge(record))

    def value_status(self, record: Permit) -> str:
        return permit_badge(record).word


class PermitFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="search")
    route = django_filters.ChoiceFilter(label=_("Route"), choices=list(ROUTES.items()))
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=[*Permit.Status.choices, ("flagged", _("Flagged"))], method="by_status"
    )

    def search(self, permits: QuerySet[Permit], name: str, text: str) -> QuerySet[Permit]:
        return permits.filter(Q(element__name__icontains=text) | Q(element__pour__location__icontains=text))

    def by_status(self, permits: QuerySet[Permit], name: str, wanted: str) -> QuerySet[Permit]:
        return (
            permits.exclude(flagged_at=None) if wanted == "flagged" else permits.filter(status=wanted, flagged_at=None)
        )

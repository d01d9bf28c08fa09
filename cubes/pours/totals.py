"""What was delivered, by supplier, mix and month."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, QuerySet, Sum
from django.db.models.functions import TruncMonth

from cubes.models.deliveries import Delivery
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import Project


@dataclass
class Total:
    month: date
    supplier: str  # Empty where the mix names none, or is not the project's.
    mix: str
    grade: int
    loads: int = 0
    volume: Decimal = Decimal(0)
    rejected_loads: int = 0
    rejected_volume: Decimal = Decimal(0)


class Sources:
    """Who supplied each mix on each day, since a mix can change hands."""

    def __init__(self, project: Project) -> None:
        self.mixes = project.mixes.in_bulk()
        self._names = dict(project.suppliers.values_list("pk", "name"))

    def supplier(self, mix_id: int | None, cast_on: date) -> str:
        if mix_id is None:
            return ""
        mix = self.mixes[mix_id]
        return self._names.get([*mix.earlier_suppliers, mix.supplier_id][: mix.revision_on(cast_on)][-1], "")


def totals(project: Project, deliveries: QuerySet[Delivery]) -> list[Total]:
    """Newest month first, by the day of arrival."""
    sources = Sources(project)
    found: dict[tuple[date, str, str, int], Total] = {}
    months = deliveries.order_by().annotate(month=TruncMonth("arrived_at", tzinfo=HONG_KONG))
    rows = months.values_list("month", "pour__cast_on", "mix", "mix_code", "grade", "rejected")
    for month, cast_on, mix_id, code, grade, rejected, loads, volume in rows.annotate(Count("pk"), Sum("volume")):
        name = sources.mixes[mix_id].code if mix_id else code
        key = (month.date(), sources.supplier(mix_id, cast_on), name, grade)
        total = found.setdefault(key, Total(*key))
        volume = round(volume, 2)  # SQLite sums in binary.
        if rejected:
            total.rejected_loads += loads
            total.rejected_volume += volume
        else:
            total.loads += loads
            total.volume += volume
    return sorted(found.values(), key=lambda one: (-one.month.toordinal(), one.supplier, one.grade, one.mix))

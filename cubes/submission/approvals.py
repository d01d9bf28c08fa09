"""Which approval each pour is under: the one chosen by hand, else its floor's, else the one that takes the rest."""

from django.db.models import BigIntegerField, Case, F, QuerySet, Value, When
from django.db.models.expressions import Combinable

from cubes.models import Pour
from cubes.models.approvals import Approval, ApprovedFloors
from qcsite.core.models import Project


class Approvals:
    """A project's, read once."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.by_key = {approval.pk: approval for approval in project.approvals.filter(withdrawn=False)}
        self.ranges: list[ApprovedFloors] = []
        if self.by_key:
            ranges = ApprovedFloors.objects.filter(approval__in=self.by_key)
            self.ranges = list(ranges.select_related("lowest__block", "highest"))
        floors = list(project.floors.all()) if self.ranges else []
        self._floors = [(one.approval_id, [floor.pk for floor in floors if one.covers(floor)]) for one in self.ranges]

    def key(self, to_pour: str = "") -> Combinable:
        """For a query: the key of a record's approval, or null. `to_pour` leads from the record to its pour."""
        by_hand = f"{to_pour}by_hand__approval"
        by_place = (When(**{f"{to_pour}floor__in": floors}, then=key) for key, floors in self._floors if floors)
        rest = next((key for key, approval in self.by_key.items() if approval.takes_the_rest), None)
        chosen = When(**{f"{by_hand}__withdrawn": False}, then=F(by_hand))
        return Case(chosen, *by_place, default=Value(rest), output_field=BigIntegerField())

    def pours(self, approval: Approval | None) -> QuerySet[Pour]:
        """Withdrawn ones too. With None, those under no approval."""
        pours = self.project.pours.alias(under=self.key())
        return pours.filter(under=approval.pk) if approval else pours.filter(under__isnull=True)

    def of(self, pours: QuerySet[Pour]) -> dict[int, Approval]:
        """By pour, leaving out those under none."""
        keys = pours.annotate(under=self.key()).values_list("pk", "under") if self.by_key else ()
        return {pour: self.by_key[key] for pour, key in keys if key}

"""A pour's trucks: their limits, what is wrong with each, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from cubes.models import Mix, Pour
from cubes.models.deliveries import Delivery
from cubes.rules import deliveries as rules
from cubes.rules.deliveries import Limits, Placed
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase


def limits_of(mix: Mix, project: Project) -> Limits:
    return Limits(mix.target_slump, mix.slump_tolerance, mix.warmest or rules.WARMEST, project.discharge_minutes)


def faults_of(delivery: Delivery) -> list[Phrase]:
    """Against the order, which is the pour's mix."""
    ordered = delivery.pour.mix
    return faults_with_mix(delivery, ordered, rules.faults(delivery.load, limits_of(ordered, delivery.project)))


def faults_with_mix(delivery: Delivery, ordered: Mix, faults: Sequence[Phrase]) -> list[Phrase]:
    """`faults`, headed by the mix if and only if it is not the one ordered."""
    others = [fault for fault in faults if "ordered" not in fault["values"]]
    if delivery.mix_id == ordered.pk:
        return others
    mixes = {"mix": f"{delivery.mix_code} (C{delivery.grade})", "ordered": f"{ordered} (C{ordered.grade})"}
    return [phrase(rules.OTHER_MIX, **mixes), *others]


def totals_of(pour: Pour) -> Placed:
    return rules.placed([delivery.load for delivery in pour.deliveries.placed()])


def trucks_of(pour: Pour) -> QuerySet[Delivery]:
    return pour.deliveries.filter(withdrawn=False).select_related("sample").order_by("arrived_at", "pk")


@dataclass(frozen=True)
class Tally:
    trucks: list[Delivery]

    @property
    def placed(self) -> list[Delivery]:
        return [truck for truck in self.trucks if not truck.rejected]

    @property
    def rejected(self) -> list[Delivery]:
        return [truck for truck in self.trucks if truck.rejected]

    @property
    def outside_limits(self) -> list[Delivery]:
        return [truck for truck in self.placed if truck.faults]

    @property
    def volume(self) -> Decimal:
        return sum((truck.volume for truck in self.placed), Decimal(0))

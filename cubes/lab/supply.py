"""Which pours came from a supplier that clause 11.7.1 allows. It is worked out when asked, so is never out of date."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_noop

from cubes.checks.supply import SMALL_PROJECT, Supply, nearing_limit, supply
from cubes.models import Mix, Pour, Supplier
from cubes.models.suppliers import Certificate
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

EXPIRY_WARNING = timedelta(days=30)

_ENOUGH_POURS = 200
_DAY = timedelta(days=1)
_NO_SUPPLIER = gettext_noop("The mix names no supplier. Structural concrete needs a certified one (11.7.1).")
_REASONS = {
    Supply.CERTIFIED: gettext_noop("%(supplier)s was certified on %(day)s (11.7.1)."),
    Supply.REMOTE: gettext_noop("The site is remote, and %(supplier)s had an approved quality system (11.7.1)."),
    Supply.SMALL: gettext_noop("The project is under 50 m³, and %(supplier)s had an approved quality system (11.7.1)."),
    Supply.NO_QUALITY_SYSTEM: gettext_noop(
        "%(supplier)s has neither a certificate nor an approved quality system on record for %(day)s (11.7.1)."
    ),
    Supply.UNCERTIFIED: gettext_noop("%(supplier)s has no QSPSC or equivalent certificate valid on %(day)s (11.7.1)."),
}


class Supplies:
    """A project's suppliers and certificates, read once in a fixed number of queries."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.suppliers = {supplier.pk: supplier for supplier in project.suppliers.all()}
        self._certificates: dict[int | None, list[Certificate]] = defaultdict(list)
        for certificate in Certificate.objects.filter(supplier__project=project, void=False):
            self._certificates[certificate.supplier_id].append(certificate)
        # The supplier of each revision of each mix.
        mixes = project.mixes.values_list("pk", "earlier_suppliers", "supplier_id")
        self._sources: dict[int, list[int | None]] = {pk: [*earlier, now] for pk, earlier, now in mixes}
        self.volume = self._volume()

    @property
    def nearing_limit(self) -> bool:
        return not self.project.remote_site and nearing_limit(self.volume)

    def of(self, pour: Pour) -> Supply:
        return self._on(self._source(pour), pour.cast_on)

    def why(self, pour: Pour) -> Phrase:
        if (source := self._source(pour)) is None:
            return phrase(_NO_SUPPLIER)
        return phrase(_REASONS[self.of(pour)], supplier=self.suppliers[source].name, day=pour.cast_on)

    def is_unasked(self, pour: Pour) -> bool:
        """Nobody has yet named its supplier, or entered any certificate of theirs. That is a gap, and not a finding."""
        return not self._certificates[self._source(pour)]

    def unasked_mixes(self) -> QuerySet[Mix]:
        """Those with flagged pours, and no supplier or none with a certificate on record."""
        keys = [key for key, sources in self._sources.items() if not self._certificates[sources[-1]]]
        used = self.flagged().filter(mix=OuterRef("pk"))
        return Mix.objects.filter(Exists(used), pk__in=keys).select_related("supplier") if keys else Mix.objects.none()

    def flagged(self) -> QuerySet[Pour]:
        """A pour whose element type is not stated is taken as structural."""
        current, uncovered = defaultdict(list), Q(pk__in=[])
        for mix, sources in self._sources.items():
            if len(set(sources)) == 1:
                current[sources[0]].append(mix)
                continue
            for revision, source in enumerate(sources, 1):
                for span in self._gaps(source):
                    uncovered |= Q(mix=mix, mix_revision=revision, cast_on__range=span)
        for source, mixes in current.items():
            for span in self._gaps(source):
                uncovered |= Q(mix__in=mixes, cast_on__range=span)
        return Pour.objects.filter(uncovered, withdrawn=False).exclude(element_type=Pour.Element.NON_STRUCTURAL)

    def expiring(self, today: date) -> list[tuple[Supplier, date]]:
        """The suppliers in use whose cover ends soon, each with its last day."""
        in_use = {sources[-1] for sources in self._sources.values()}
        return [
            (supplier, first - _DAY)
            for key, supplier in self.suppliers.items()
            for first, _last in self._gaps(key)
            if key in in_use and today < first <= today + EXPIRY_WARNING
        ]

    def _source(self, pour: Pour) -> int | None:
        return self._sources[pour.mix_id][: pour.mix_revision][-1]

    def _on(self, source: int | None, day: date) -> Supply:
        valid = [certificate for certificate in self._certificates[source] if certificate.valid_on(day)]
        certified = any(certificate.certifies for certificate in valid)
        remote = self.project.remote_site
        return supply(certified=certified, quality_system=bool(valid), remote=remote, project_volume=self.volume)

    def _gaps(self, source: int | None) -> Iterator[tuple[date, date]]:
        """The first and last day of each span in which the supplier's pours are flagged."""
        certificates = self._certificates[source]
        changes = {c.valid_from for c in certificates} | {
            c.valid_to + _DAY for c in certificates if c.valid_to < date.max
        }
        starts = sorted(changes | {date.min})
        for first, last in zip(starts, [*(start - _DAY for start in starts[1:]), date.max], strict=True):
            if self._on(source, first).flagged:
                yield first, last

    def _volume(self) -> Decimal:
        """Exact only under 50 m³, to spare a large sum. A project with a volume unstated cannot claim to be small."""
        pours = self.project.pours.filter(withdrawn=False)
        volumes = list(pours.values_list("volume", flat=True)[:_ENOUGH_POURS])
        total = sum((SMALL_PROJECT if volume is None else volume for volume in volumes), Decimal(0))
        if total >= SMALL_PROJECT or len(volumes) < _ENOUGH_POURS:
            return total
        found: Decimal = pours.aggregate(total=Sum(Coalesce("volume", SMALL_PROJECT)))["total"]
        return found

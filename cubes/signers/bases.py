"""The records that a pour rests on, and what is harmless in each.

It fails safe. Any model that hangs from a pour, however remotely, is followed without being named here, and all that
happens to it is listed until its `Basis` says otherwise. So is any new field of a model that is named.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import Any

from django.apps import apps
from django.db.models import Model, Q, QuerySet

from cubes.models import Cube, Mix, Pour, Series
from cubes.models.building import Floor
from cubes.models.certificates import CertificateLine
from cubes.models.cores import CoreSet
from cubes.models.deliveries import FOLLOWED
from cubes.models.schedule import ScheduleLine
from cubes.models.submissions import LabCertificate
from qcsite.core.changes import NOTHING, Stated, word
from qcsite.core.figures import plain
from qcsite.core.models import AuditEntry, Project, Record
from qcsite.core.words import verbatim

ALL = Q()


@dataclass(frozen=True)
class Basis:
    """Fields are named as the trail names them: `mix_id`, not `mix`."""

    harmless: Collection[str] = ()  # Nothing rests on these, or they only follow a change that is listed.
    details: Collection[str] = ()  # Filling in one that was always empty is no change.
    steps: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # Nor is this first step, from and to.
    routine: Collection[str] = ()  # Nor are these actions.
    routine_if: Mapping[str, Q] = field(default_factory=dict)  # Nor these, on a record that is now so.
    follows: Callable[[AuditEntry], bool] | None = None  # An entry that this accepts only fills in.
    new: Q | None = ALL  # The new records that are listed.
    late: Q | None = None  # Those listed if first recorded over a day after their pour was cast.
    # The records of some pours, for a model that does not hang from a pour.
    find: Callable[[QuerySet[Pour]], QuerySet[Any]] | None = None
    shared: bool = False  # It serves many pours, and only what happened to it in their time is listed.
    # What the trail's own values do not tell, by the entry's number and then by name.
    describe: Callable[[Sequence[AuditEntry]], Mapping[int, Mapping[str, Stated]]] | None = None


def _series_of(pours: QuerySet[Pour]) -> QuerySet[Series]:
    pooled = Q(mix=None, project__in=pours.values("project"), grade__in=pours.values("mix__grade"))
    return Series.objects.filter(Q(mix__in=pours.values("mix")) | pooled)


def _certificates_of(pours: QuerySet[Pour]) -> QuerySet[LabCertificate]:
    lines = CertificateLine.objects.filter(cube__sample__pour__in=pours.values("pk"))
    return LabCertificate.objects.filter(pk__in=lines.values("certificate"))


def _lines_over(pours: QuerySet[Pour]) -> QuerySet[ScheduleLine]:
    """Those that cover one of the pours' floors, and any of their blocks' whose floors were ever changed."""
    floors = list(Floor.objects.filter(pk__in=pours.values("floor")))
    lines = ScheduleLine.objects.filter(block__in={floor.block_id for floor in floors})
    covering = [line.pk for line in lines.select_related("lowest", "highest") if any(map(line.covers, floors))]
    entries = AuditEntry.objects.filter(model="cubes.scheduleline", before__has_any_keys=["lowest_id", "highest_id"])
    return lines.filter(Q(pk__in=covering) | Q(pk__in=entries.values("record_id")))


def _strengths(entries: Sequence[AuditEntry]) -> dict[int, dict[str, Stated]]:
    """A result that was voided, lost or withdrawn stays on its cube, so the entry does not give it."""
    taken = [entry for entry in entries if entry.before and "strength" not in entry.before]
    taken = [entry for entry in taken if {"status", "withdrawn"}.intersection(entry.before or ())]
    cubes = Cube.objects.filter(strength__isnull=False).in_bulk([entry.record_id for entry in taken])
    return {
        entry.number: _still(cube, "strength", plain(cube.strength or 0))
        for entry in taken
        if (cube := cubes.get(entry.record_id))
    }


def _core_strengths(entries: Sequence[AuditEntry]) -> dict[int, dict[str, Stated]]:
    sets = CoreSet.objects.in_bulk([entry.record_id for entry in entries])
    voided = [(entry, sets[entry.record_id]) for entry in entries if "void" in (entry.before or ())]
    return {entry.number: _still(one, "strengths", ", ".join(one.strengths.split())) for entry, one in voided}


def _still(record: Record, name: str, value: str) -> dict[str, Stated]:
    label = next(each.verbose_name for each in record._meta.concrete_fields if each.name == name)
    return {name: Stated(word(label), NOTHING, verbatim(value))}


def _only_adds_a_truck(entry: AuditEntry) -> bool:
    """A truck that made the pour end sooner, or smaller, would age its concrete or spare it samples."""
    before, after = entry.before or {}, entry.after or {}
    readers: dict[str, Callable[[Any], Any]] = {"ended_at": datetime.fromisoformat, "volume": Decimal, "batches": int}
    return entry.action == FOLLOWED and not any(
        before.get(name) and after.get(name) and read(after[name]) < read(before[name])
        for name, read in readers.items()
    )


# By the model's label; `maturity` adds its own when it starts. None: nothing rests on it, or on what hangs from it.
BASES: dict[str, Basis | None] = {
    "cubes.pour": Basis(
        harmless=("mix_revision",),
        details=(
            *("reference", "location", "started_at", "ended_at", "element_type", "volume", "batches"),
            *("stop_reason", "floor_id", "zone_id", "specified_grade"),
        ),
        follows=_only_adds_a_truck,
        new=None,
        late=ALL,
    ),
    "cubes.delivery": Basis(
        harmless=("faults",),
        details=(
            *("truck", "batched_at", "began_at", "ended_at", "slump", "temperature", "water"),
            *("photo_id", "reason", "sample_id"),
        ),
        new=None,
        late=ALL,
    ),
    "cubes.sample": Basis(details=("taken_at", "ticket", "slump", "temperature"), new=None, late=ALL),
    "cubes.cube": Basis(
        harmless=("due_on", "entered_at", "entered_by_id"),
        details=Cube.RESULT,
        steps={"status": (Cube.Status.AWAITED, Cube.Status.TESTED)},
        routine=("Took a pair's mean for both its cubes",),
        new=None,
        late=Q(purpose=Cube.Purpose.STRIKING),
        describe=_strengths,
    ),
    "cubes.coreset": Basis(new=None, describe=_core_strengths),
    "cubes.decision": Basis(harmless=("outdated",), new=None),
    "cubes.pourapproval": Basis(new=None),
    "cubes.stop": None,  # It follows from the results, and holds later concreting only.
    "cubes.sentcube": None,
    "cubes.certificateline": None,  # Its certificate's withdrawal is listed, or its import's.
    "cubes.labcertificate": Basis(new=None, find=_certificates_of),
    "cubes.pourplan": None,
    "cubes.mix": Basis(
        harmless=("revision", "revised_on", "earlier_suppliers", "early_age", "early_cubes", "other_ages"),
        details=("supplier_id", "plant", "proportions", "target_slump", "slump_tolerance"),
        new=None,
        find=lambda pours: Mix.objects.filter(pk__in=pours.values("mix")),
        shared=True,
    ),
    "cubes.series": Basis(harmless=("resumed_after", "resumed_while_over"), new=None, find=_series_of, shared=True),
    "cubes.scheduleline": Basis(
        details=("drawing",),
        find=_lines_over,
        shared=True,
    ),
    "core.project": Basis(
        harmless=(
            *("code", "name", "bd_reference", "address", "rse", "contractor", "laboratory"),
            *("mark_pattern", "report_days"),
        ),
        details=("discharge_minutes",),
        new=None,
        find=lambda pours: Project.objects.filter(pk__in=pours.values("project")),
        shared=True,
    ),
}


def basis_of(label: str) -> Basis:
    return BASES.get(label) or Basis()


@cache
def paths_to_pour() -> dict[type[Model], str]:
    """Each model that hangs from a pour, with the shortest lookup that leads from it to its pour."""
    paths: dict[type[Model], str] = {Pour: ""}
    parents: list[type[Model]] = [Pour]
    for parent in parents:
        for model in apps.get_models():
            if model in paths or BASES.get(model._meta.label_lower, True) is None:
                continue
            derived = getattr(model, "unaudited", ())
            links = (f.name for f in model._meta.concrete_fields if f.related_model is parent and f.name not in derived)
            if link := next(links, None):
                paths[model] = f"{link}__{paths[parent]}".removesuffix("__")
                parents.append(model)
    return {model: path for model, path in paths.items() if issubclass(model, Record) and not _found(model)}


def _found(model: type[Model]) -> bool:
    return basis_of(model._meta.label_lower).find is not None


def records_of(pours: QuerySet[Pour]) -> list[QuerySet[Any]]:
    """All that these pours rest on, a model at a time."""
    hanging = [
        model._base_manager.filter(**{f"{path or 'pk'}__in": pours.values("pk")})
        for model, path in paths_to_pour().items()
    ]
    return [*hanging, *(basis.find(pours) for basis in BASES.values() if basis and basis.find)]

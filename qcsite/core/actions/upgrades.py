"""What an upgrade writes, besides its migrations."""

from collections.abc import Callable, Collection

from django.apps import apps
from django.db.models import NOT_PROVIDED, Q, QuerySet

from qcsite.core.acting import THE_APP, Act, acting, on_trail
from qcsite.core.added_fields import FILLED_IN, added_to, first_values
from qcsite.core.edition import edition
from qcsite.core.models import AuditEntry, Project, Record, Role
from qcsite.core.models.record import Snapshot

# Each works out again what its app derives. Other apps add theirs when they start.
steps: list[Callable[[Act], None]] = []


def out_of_date() -> QuerySet[Project]:
    """Those that other code judged last."""
    return Project.objects.exclude(edition=edition())


def judge_again(say: Callable[[str], None]) -> None:
    """A project that is cut short is done again at the next start."""
    for project in out_of_date():
        say(f"Judging {project.code} again, by this version's rules.")
        with acting(THE_APP, project, Role.QA) as act:
            if project.edition != edition():  # Another process may have had its turn meanwhile.
                for step in steps:
                    step(act)
                Project.objects.filter(pk=project.pk).update(edition=edition())


def record_filled_fields(migrations: Collection[tuple[str, str]]) -> None:
    """Puts on the trail each value, other than the default, that these migrations gave to a field that they added."""
    for model in apps.get_models():
        if not issubclass(model, Record) or not (new := [a for a in added_to(model) if a.migration in migrations]):
            continue
        first = first_values(model)
        records = model._base_manager.order_by("pk")
        if all(added.first_value is not NOT_PROVIDED for added in new):
            records = records.exclude(Q(**{added.name: added.first_value for added in new}))
        for record in records:
            now = record.snapshot()
            if after := {a.name: now[a.name] for a in new if now[a.name] != first.get(a.name, NOT_PROVIDED)}:
                _record(record, {name: first.get(name) for name in after}, after)


def _record(record: Record, before: Snapshot, after: Snapshot) -> None:
    made = AuditEntry.objects.filter(model=record._meta.label_lower, record_id=record.pk).first()
    if made:
        with on_trail(THE_APP, Project.objects.filter(pk=made.chain).first()) as trail:
            trail.changed([(record, before, after)], FILLED_IN)

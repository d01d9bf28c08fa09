"""The database's tables as they stand, which may be those of an older version of the app."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import StateApps
from django.db.models import Model

from qcsite.core.storage.lock import locked

Migration = tuple[str, str]  # An app and a name.

# These hold sign-ins and wrong passwords, or rows that Django makes for itself.
_PASSING_APPS = {"auth", "axes", "contenttypes", "sessions"}
_ADVISORY_LOCK = 0x71637369


class Schema:
    """The tables that some migrations make: by default, those that the database has had."""

    def __init__(self, migrations: Iterable[Migration] | None = None) -> None:
        self._loader = MigrationExecutor(connection).loader
        self.migrations: set[Migration] = set(self._loader.applied_migrations if migrations is None else migrations)
        self._known: set[Migration] = set(self._loader.graph.nodes)

    @property
    def is_behind(self) -> bool:
        return not self._known <= self.migrations

    @property
    def is_ahead(self) -> bool:
        unknown = self.migrations - self._known - set(self._loader.disk_migrations)
        return any(app not in _PASSING_APPS for app, _name in unknown)

    @property
    def _nodes(self) -> list[Migration]:
        return sorted(self.migrations & self._known)

    @cached_property
    def _apps(self) -> StateApps:
        return self._loader.project_state(self._nodes).apps

    @property
    def models(self) -> list[type[Model]]:
        every = self._apps.get_models(include_auto_created=True)
        return sorted((m for m in every if m._meta.managed and not m._meta.proxy), key=lambda m: m._meta.label_lower)

    @property
    def lasting_models(self) -> list[type[Model]]:
        """What a backup holds."""
        return [model for model in self.models if model._meta.app_label not in _PASSING_APPS]

    def holds_data(self) -> bool:
        """Every record hangs from a person or a project."""
        roots = [model for model in self.models if model._meta.label_lower in ("core.user", "core.project")]
        return any(model._base_manager.exists() for model in roots)

    def create(self) -> None:
        """Makes these tables in a database that has none."""
        executor = MigrationExecutor(connection)
        graph = executor.loader.graph
        in_order = dict.fromkeys(step for node in self._nodes for step in graph.forwards_plan(node))
        executor.migrate(self._nodes, [(graph.nodes[step], False) for step in in_order])


def create_present_tables() -> None:
    """In an empty database, straight from the models: it takes a tenth of the time that replaying the migrations does.

    So a migration may alter and fill the rows that it finds, but must not be the only source of a table or a row.
    """
    recorder, graph = MigrationRecorder(connection), MigrationLoader(None).graph
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        for app, name in sorted(graph.nodes):
            recorder.record_applied(app, name)


@contextmanager
def changing_schema() -> Iterator[None]:
    """Processes that start together take turns, so that each migration runs once."""
    if connection.vendor == "sqlite":
        with locked(settings.DATA_DIR / "lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])

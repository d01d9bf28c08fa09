"""Reading the whole store as it stood at one instant, while people go on working."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from qcsite.core.storage.drafts import unused_name


@contextmanager
def snapshot() -> Iterator[BaseDatabaseWrapper]:
    """Inside it, this thread's queries read that instant, and must write nothing."""
    live = connections[DEFAULT_DB_ALIAS]
    if live.in_atomic_block:
        yield live
    elif live.vendor == "postgresql":
        with transaction.atomic():
            with live.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield live
    else:
        # Reading the live file all that time would hold up every writer. Copying it takes a moment.
        folder = unused_name(settings.DATA_DIR, ".snapshot-")
        folder.mkdir(mode=0o700)
        copy = live.copy()
        copy.settings_dict["NAME"] = folder / "snapshot.sqlite3"
        try:
            live.ensure_connection()
            with closing(sqlite3.connect(copy.settings_dict["NAME"])) as target:
                target.execute("PRAGMA synchronous=OFF")
                live.connection.backup(target)
            connections[DEFAULT_DB_ALIAS] = copy
            yield copy
        finally:
            connections[DEFAULT_DB_ALIAS] = live
            copy.close()
            shutil.rmtree(folder)

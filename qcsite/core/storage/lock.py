"""A lock between processes that share a data folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

_PATIENCE = 3600  # Seconds: the holder may be migrating a large store.


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Borrows SQLite's file lock, which works on every platform and is let go when its process dies."""
    with closing(sqlite3.connect(path, timeout=_PATIENCE, isolation_level=None)) as holder:
        holder.execute("PRAGMA journal_mode=OFF")
        holder.execute("BEGIN EXCLUSIVE")
        yield


@contextmanager
def shared(path: Path) -> Iterator[None]:
    """Held by any number of processes at once."""
    with closing(sqlite3.connect(path, timeout=_PATIENCE, isolation_level=None)) as holder:
        holder.execute("BEGIN")
        holder.execute("SELECT count(*) FROM sqlite_master").fetchall()
        yield


def is_held(path: Path) -> bool:
    with closing(sqlite3.connect(path, timeout=1, isolation_level=None)) as probe:
        try:
            probe.execute("PRAGMA journal_mode=OFF")
            probe.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            return True
    return False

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

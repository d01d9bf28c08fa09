"""Lets a page that only reads skip its housekeeping, and not queue behind a long import."""

from django.db import OperationalError, connection


def someone_is_writing() -> bool:
    """Only SQLite makes one write wait for another that it has nothing to do with."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return False
    with connection.cursor() as cursor:
        [patience] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout=250")  # Long enough for an ordinary save to end.
        try:
            cursor.execute("BEGIN IMMEDIATE")
        except OperationalError:
            return True
        else:
            cursor.execute("ROLLBACK")
            return False
        finally:
            cursor.execute(f"PRAGMA busy_timeout={patience:d}")

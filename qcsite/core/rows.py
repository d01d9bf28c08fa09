"""Rewrites derived columns in bulk."""

from collections.abc import Sequence

from django.db import connection
from django.db.models import Model


def update_rows(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Each row is the columns' values, then its primary key: numbers, text, booleans or None.

    `bulk_update` builds a CASE for every value, which is too slow for a large import.
    """
    if rows:
        quote = connection.ops.quote_name
        assignments = ", ".join(f"{quote(column)} = %s" for column in columns)
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s", rows)  # type: ignore[arg-type]

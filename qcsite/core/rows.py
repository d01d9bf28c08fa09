"""Writes plain rows, where building a query for them would cost more than running it."""

from collections.abc import Sequence

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model


def update_rows(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Each row is the columns' values, then its primary key: numbers, text, booleans or None.

    `bulk_update` builds a CASE for every value, which is too slow for a large import.
    """
    if rows:
        quote, meta = connection.ops.quote_name, model._meta
        assignments = ", ".join(f"{quote(column)} = %s" for column in columns)
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE {meta.pk.column} = %s", rows)  # type: ignore[arg-type]


def insert_records(records: Sequence[Model]) -> None:
    """New records of one model, which do not learn their keys."""
    if records:
        database, meta = connections[DEFAULT_DB_ALIAS], records[0]._meta
        fields = [field for field in meta.concrete_fields if not field.primary_key]
        rows = [[field.get_db_prep_save(getattr(one, field.attname), database) for field in fields] for one in records]
        quote = database.ops.quote_name
        columns, marks = ", ".join(quote(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
        with database.cursor() as cursor:
            cursor.executemany(f"INSERT INTO {quote(meta.db_table)} ({columns}) VALUES ({marks})", rows)

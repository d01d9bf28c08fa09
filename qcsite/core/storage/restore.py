"""Fills an empty store from a backup, made by this version or an older one, on either database."""

import json
import shutil
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder

from qcsite.core.actions.upgrades import judge_again
from qcsite.core.refusal import Refusal
from qcsite.core.storage.backup import FORMAT, MANIFEST, UPLOAD, Contents, rows_name
from qcsite.core.storage.drafts import replacing
from qcsite.core.storage.schema import Schema, changing_schema
from qcsite.core.storage.tables import empty_tables, load_rows, set_last_key
from qcsite.core.storage.upgrade import migrate, present_schema

_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, ValidationError, IntegrityError)


def restore_backup(path: Path) -> Contents:
    """The rows go into the tables of the version that made them, all or none, and are then migrated."""
    with _open(path) as archive, changing_schema():
        try:
            contents = _fill(archive, json.loads(archive.read(MANIFEST)))
        except _DAMAGE as error:
            raise Refusal(f"{path} is damaged, so nothing was restored: {' '.join(str(error).split())}") from error
        migrate()
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")  # Or the first queries would be planned for empty tables.
    judge_again(lambda _progress: None)
    return contents


def _open(path: Path) -> ZipFile:
    try:
        archive = ZipFile(path)
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}.") from error
    except BadZipFile as error:
        raise Refusal(f"{path} is not a qcsite backup, or it was cut short.") from error
    if MANIFEST not in archive.namelist():
        archive.close()
        raise Refusal(f"{path} is not a qcsite backup.")
    return archive


def _fill(archive: ZipFile, manifest: dict[str, Any]) -> Contents:
    if manifest["format"] > FORMAT or (wanted := Schema((a, name) for a, name in manifest["migrations"])).is_ahead:
        raise Refusal("This backup was made by a newer version of qcsite. Upgrade qcsite to restore it.")
    # SQLite alters tables only while its keys go unchecked, which cannot be asked for inside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        present = present_schema()
        if present.holds_data():
            raise Refusal(
                "This store holds data already, and restore never overwrites any. "
                "Set QCSITE_DATA_DIR to a new folder, or DATABASE_URL to an empty database."
            )
        if present.migrations == wanted.migrations:
            empty_tables(present.lasting_models)
        else:
            _drop(present)
            wanted.create()
        records = _load(archive, wanted, manifest["tables"])
        connection.check_constraints()
        for name in manifest["files"]:
            _unpack(archive, name)
    return Contents(records, len(manifest["files"]))


def _drop(schema: Schema) -> None:
    with connection.schema_editor() as editor:
        for model in schema.models:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(model._meta.db_table)})
    if schema.migrations:
        MigrationRecorder(connection).flush()


def _load(archive: ZipFile, schema: Schema, tables: dict[str, Any]) -> int:
    models = {model._meta.label_lower: model for model in schema.lasting_models}
    if odd := sorted(set(models) ^ set(tables)):
        raise ValueError(f"its tables are not those of its version ({', '.join(odd)}).")
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # A migration leaves some of them immediate.
    for label, table in tables.items():
        with archive.open(rows_name(label)) as lines:
            try:
                count = load_rows(models[label], table["columns"], lines)
            except DataError as error:
                raise Refusal(f"Nothing was restored, as the database refuses a row of {label}: {error}") from error
        if count != table["rows"]:
            raise ValueError(f"{label} has {count} rows, not {table['rows']}.")
        if table["last_key"]:
            set_last_key(models[label], table["last_key"])
    return sum(table["rows"] for table in tables.values())


def _unpack(archive: ZipFile, name: str) -> None:
    if not UPLOAD.fullmatch(name):
        raise ValueError(f"{name} is not the name of an upload.")
    path = settings.DATA_DIR / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(name) as packed, replacing(path) as file:
        shutil.copyfileobj(packed, file)

"""A backup is a zip: a manifest, a file of rows for each table, and the uploads under their hashes."""

import json
import re
import shutil
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings

from qcsite.core import clock
from qcsite.core.storage.drafts import replacing
from qcsite.core.storage.schema import Schema
from qcsite.core.storage.snapshots import snapshot
from qcsite.core.storage.tables import columns_of, dump_rows, last_key

FORMAT = 1
MANIFEST = "qcsite-backup.json"
UPLOAD = re.compile(r"files/[0-9a-f]{2}/[0-9a-f]{64}")

_ABANDONED_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Contents:
    records: int
    files: int


def rows_name(label: str) -> str:
    return f"records/{label}.jsonl"


def write_backup(path: Path) -> Contents:
    """The store at one instant, while the app goes on writing. A failure leaves `path` as it was."""
    schema = Schema()
    tables = {}
    with replacing(path) as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
        records = 0
        with snapshot() as source:
            for model in schema.lasting_models:
                label, count = model._meta.label_lower, 0
                with archive.open(rows_name(label), "w", force_zip64=True) as member:
                    for line in dump_rows(source, model):
                        member.write(line)
                        count += 1
                tables[label] = {"columns": list(columns_of(model)), "rows": count, "last_key": last_key(source, model)}
                records += count
        # Listed after the rows: an upload is on the disk before its record is, and never changes.
        names = (upload.relative_to(settings.DATA_DIR).as_posix() for upload in settings.DATA_DIR.glob("files/*/*"))
        uploads = sorted(filter(UPLOAD.fullmatch, names))
        for name in uploads:
            archive.write(settings.DATA_DIR / name, name)
        made = {"format": FORMAT, "made_at": clock.now().isoformat(), "migrations": sorted(schema.migrations)}
        archive.writestr(MANIFEST, json.dumps(made | {"tables": tables, "files": uploads}))
    return Contents(records, len(uploads))


def keep_backup(name: str) -> Path:
    """One of the app's own backups, in BACKUP_DIR."""
    folder: Path = settings.BACKUP_DIR
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = folder / f"{name}.zip"
    write_backup(path)
    return path


def last_backup() -> datetime | None:
    """When the newest of the app's own backups was written."""
    try:
        times = [path.stat().st_mtime for path in settings.BACKUP_DIR.glob("*.zip")]
    except OSError:
        return None
    return datetime.fromtimestamp(max(times), UTC) if times else None


def back_up_daily() -> None:
    """Makes today's backup unless it is there, and only then drops the oldest."""
    name = f"daily-{clock.today()}"
    if not (settings.BACKUP_DIR / f"{name}.zip").exists() and Schema().holds_data():
        _sweep()
        keep_backup(name)
        for old in sorted(settings.BACKUP_DIR.glob("daily-????-??-??.zip"))[: -settings.DAILY_BACKUPS_KEPT]:
            old.unlink()


def _sweep() -> None:
    """Clears away what a backup left behind when its process was stopped."""
    for left in (*settings.BACKUP_DIR.glob(".draft-*"), *settings.DATA_DIR.glob(".snapshot-*")):
        if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
            (shutil.rmtree if left.is_dir() else Path.unlink)(left)

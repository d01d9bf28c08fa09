"""Where the records live: the data folder, its secret key and its SQLite file."""

import os
import secrets
import sqlite3
import tempfile
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

# Earlier versions have a rare corruption race in write-ahead logging.
_SAFE_WAL = (3, 51, 3)


def data_dir() -> Path:
    folder = Path(os.environ.get("QCSITE_DATA_DIR") or user_data_path("qcsite", appauthor=False)).expanduser()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.resolve()


def secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        os.replace(draft, path)
    return path.read_text().strip()


def sqlite_database(folder: Path) -> dict[str, Any]:
    # Without IMMEDIATE, writers that meet fail at once instead of waiting.
    options: dict[str, Any] = {"transaction_mode": "IMMEDIATE", "timeout": 60}
    if sqlite3.sqlite_version_info >= _SAFE_WAL:
        options["init_command"] = "PRAGMA journal_mode=WAL"
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "qcsite.sqlite3", "OPTIONS": options}

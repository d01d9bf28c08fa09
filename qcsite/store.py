"""Where the records live: the data folder, its secret key and the database."""

import os
import secrets
import sqlite3
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

from qcsite.core.storage import windows
from qcsite.core.storage.drafts import replacing
from qcsite.core.storage.lock import locked

# Earlier versions have a rare corruption race in write-ahead logging.
_SAFE_WAL = (3, 51, 3)
_WAIT_SECONDS = 60


def data_dir() -> Path:
    return Path(os.environ.get("QCSITE_DATA_DIR") or _default_dir()).expanduser().resolve()


def _default_dir() -> Path:
    if not windows.is_windows():
        return user_data_path("qcsite", appauthor=False)
    stores = (folder for folder in (windows.safe_folder(), *windows.older_folders()) if _holds_a_store(folder))
    return next(stores, windows.safe_folder())


def _holds_a_store(folder: Path) -> bool:
    return (folder / "qcsite.sqlite3").exists() or (folder / "secret_key").exists()


def secret_key(folder: Path) -> str:
    """Makes the folder and its key on first use."""
    path = folder / "secret_key"
    try:
        if not path.exists():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with locked(folder / "lock"):
                if not path.exists():
                    with replacing(path) as file:
                        file.write(secrets.token_urlsafe(50).encode())
        return path.read_text().strip()
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used: {cause}. Set QCSITE_DATA_DIR to a folder that you can write to."
        ) from error


def database(url: str | None, folder: Path) -> dict[str, Any]:
    return _postgresql(url) if url else _sqlite(folder)


def _sqlite(folder: Path) -> dict[str, Any]:
    # Without IMMEDIATE, writers that meet fail at once instead of waiting.
    options: dict[str, Any] = {"transaction_mode": "IMMEDIATE", "timeout": _WAIT_SECONDS}
    # Without WAL, readers wait from a writer's first touch of the file. So a long import keeps its pages in memory.
    safe = sqlite3.sqlite_version_info >= _SAFE_WAL
    options["init_command"] = "PRAGMA journal_mode=WAL" if safe else "PRAGMA cache_spill=OFF"
    name = folder / "qcsite.sqlite3"
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": options, "CONN_MAX_AGE": 60}


def _postgresql(url: str) -> dict[str, Any]:
    try:
        settings: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    except ValueError:
        settings = {}
    if "postgresql" not in settings.get("ENGINE", "") or not settings["NAME"]:
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME, with any @, / or # in the "
            "password percent-encoded. Leave it unset to use SQLite."
        )
    if not find_spec("psycopg"):
        raise ImproperlyConfigured('DATABASE_URL needs the PostgreSQL driver: pip install "psycopg[binary]".')
    settings["OPTIONS"] = {"connect_timeout": 10} | settings.get("OPTIONS", {})
    return settings

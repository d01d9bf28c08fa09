"""Python from the Microsoft Store keeps what it writes under AppData in its own package, which is deleted with it."""

import os
import sys
from pathlib import Path

_PACKAGE = "PythonSoftwareFoundation.Python"


def is_windows() -> bool:
    return sys.platform == "win32"


def safe_folder() -> Path:
    """Outside AppData, and outside Documents, which OneDrive may synchronise."""
    return Path.home() / "qcsite-data"


def older_folders() -> list[Path]:
    """The first release's default, and where each Store Python really put it."""
    local = _app_data("LOCALAPPDATA", "Local")
    return [local / "qcsite", *sorted(local.glob(f"Packages/{_PACKAGE}.*/LocalCache/Local/qcsite"), reverse=True)]


def goes_with_python(folder: Path) -> bool:
    """Whether uninstalling Python may delete this folder."""
    if not is_windows():
        return False
    redirected = (_app_data("LOCALAPPDATA", "Local"), _app_data("APPDATA", "Roaming"))
    from_the_store = _PACKAGE in sys.base_prefix or _PACKAGE in sys.executable
    return _PACKAGE in str(folder) or (from_the_store and any(map(folder.is_relative_to, redirected)))


def _app_data(variable: str, name: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / "AppData" / name)

"""Makes a small backup for test_old_backups.py, which every later version must restore:

    python -m tests.core.storage.make_backup

It is named after the app's version. Add one for each release that changes a model, and never alter a released one.
"""

import os
import tomllib
from pathlib import Path

import django
from django.core.management import call_command

from tests.processes import ROOT

BACKUPS = Path(__file__).with_name("backups")


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # A scratch data folder.
    for name in ("DATABASE_URL", "TEST_DATABASE_URL"):
        os.environ.pop(name, None)
    django.setup()
    from tests.whole_site import WholeSite

    call_command("migrate", verbosity=0)
    WholeSite("north")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    BACKUPS.mkdir(exist_ok=True)
    call_command("backup", BACKUPS / f"{version}.zip")


if __name__ == "__main__":
    main()

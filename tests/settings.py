import atexit
import os
import shutil
import tempfile

os.environ["QCSITE_DATA_DIR"] = tempfile.mkdtemp(prefix="qcsite-tests-")
atexit.register(shutil.rmtree, os.environ["QCSITE_DATA_DIR"], ignore_errors=True)

# The commands that tests start must not find the real database, or the real site's settings.
if "DATABASE_URL" in os.environ:
    os.environ["TEST_DATABASE_URL"] = os.environ.pop("DATABASE_URL")
for name in [name for name in os.environ if name.startswith("QCSITE_") and name != "QCSITE_DATA_DIR"]:
    del os.environ[name]

from qcsite.settings import *  # noqa: F403
from qcsite.settings import DATA_DIR
from qcsite.store import database

DATABASES = {"default": database(os.environ.get("TEST_DATABASE_URL"), DATA_DIR)}
DATABASES["default"]["CONN_MAX_AGE"] = 0  # A live server's threads must leave no connection behind.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or every test client would list the static files again.

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads lock it as they would on a site.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA synchronous=OFF"

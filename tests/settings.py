import atexit
import os
import shutil
import tempfile

os.environ["QCSITE_DATA_DIR"] = tempfile.mkdtemp(prefix="qcsite-tests-")
atexit.register(shutil.rmtree, os.environ["QCSITE_DATA_DIR"], ignore_errors=True)

from qcsite.settings import *  # noqa: F403
from qcsite.settings import DATA_DIR, DATABASES

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or every test client would list the static files again.

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads lock it as they would on a site.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA synchronous=OFF"

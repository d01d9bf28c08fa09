"""Settings for a process that a test starts on the test's own database."""

import os

from qcsite.settings import *  # noqa: F403
from qcsite.settings import DATABASES

DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE_NAME"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

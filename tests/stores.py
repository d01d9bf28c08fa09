"""Helpers for tests of the store as a whole."""

import os
import random
from datetime import date, timedelta

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection

from tests.processes import ROOT

SHARING = "--settings=tests.process_settings"

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such limit or signal.")


def on_test_database(**more):
    """The environment in which a command given SHARING works on this test's records, once they are committed."""
    env = {"TEST_DATABASE_NAME": str(connection.settings_dict["NAME"]), "PYTHONPATH": str(ROOT)}
    if connection.vendor == "postgresql":
        env["DATABASE_URL"] = os.environ["TEST_DATABASE_URL"]
    return os.environ | env | {"QCSITE_DATA_DIR": str(settings.DATA_DIR)} | more


def kinds_of_record():
    return [model for model in apps.get_models() if model._meta.app_label in ("core", "cubes", "maturity", "otp_totp")]


def every_row():
    """Read through the app's own models, not by the means that a backup uses."""
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in kinds_of_record()}


def write_register(path, samples):
    """C40 at ten samples a day. The first fails."""
    chance = random.Random(9)
    lines = ["Sample,Date cast,Mix,Grade,Cube A,Cube B"]
    for n in range(samples):
        strength = chance.randint(52, 58) if n else 30
        lines.append(f"R{n + 1},{date(2024, 1, 1) + timedelta(days=n // 10)},40R,C40,{strength},{strength + 1}")
    path.write_text("\n".join(lines))
    return path


def limit_file_size(size):
    """For `preexec_fn`: the system then refuses to let the process grow any file past `size`."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

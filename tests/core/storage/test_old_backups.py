"""The backups that earlier versions made, on SQLite, must restore here. make_backup.py adds this version's."""

import json
from datetime import timedelta
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from cubes.actions.results import record_result
from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.models import Membership, Project, Role
from qcsite.core.storage.backup import MANIFEST
from qcsite.core.storage.schema import Schema
from qcsite.core.verifying import problems
from tests.core.storage.make_backup import BACKUPS
from tests.site import PASSWORD

KEPT = sorted(BACKUPS.glob("*[0-9].zip"))


def test_a_backup_is_kept():
    assert KEPT


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_it_restores_migrates_verifies_and_can_be_worked_on(transactional_db, settings, tmp_path, path):
    settings.DATA_DIR = tmp_path
    call_command("restore", path)
    assert not Schema().is_behind
    assert not list(problems())
    with ZipFile(path) as archive:
        tables = json.loads(archive.read(MANIFEST))["tables"]
    for label in ("cubes.cube", "cubes.case", "maturity.permit", "core.storedfile"):
        assert apps.get_model(label).objects.count() == tables[label]["rows"] > 0

    project, qa = Project.objects.get(), Membership.objects.filter(role=Role.QA).earliest("pk").user
    client = Client()
    client.post(reverse("login"), {"username": qa.username, "password": PASSWORD})
    for page in ("home", "register", "board", "cases", "submissions", "audit"):
        assert client.get(reverse(page, args=[project.pk])).status_code == 200
    cube = Cube.objects.awaited(project).earliest("due_on")
    record_result(qa, cube, tested_on=cube.due_on, strength=Decimal(50))
    with clock.held_at(clock.now() + timedelta(days=1000)):
        assert not list(problems())

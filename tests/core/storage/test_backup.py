import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django_otp.plugins.otp_totp.models import TOTPDevice

from cubes.models import Sample
from qcsite.core import clock, worker
from qcsite.core.acting import THE_APP, acting
from qcsite.core.actions.files import store_file
from qcsite.core.actions.people import set_role
from qcsite.core.models import Membership, Role, StoredFile
from qcsite.core.refusal import Refusal
from qcsite.core.storage import backup
from qcsite.core.storage.schema import Schema
from qcsite.core.storage.tables import empty_tables
from qcsite.core.storage.upgrade import bring_up_to_date, migrate
from qcsite.core.verifying import problems
from tests.processes import in_folder, manage
from tests.stores import every_row
from tests.whole_site import WholeSite

PHOTO = bytes(range(256)) * 4


@pytest.fixture
def saved(site, tmp_path):
    """A backup of a site with a failure and an upload."""
    site.results(50, "30.1", location="3樓 slab")
    with acting(site.qa, site.project, Role.QA) as act:
        store_file(act, "photo.jpg", PHOTO)
    call_command("backup", tmp_path / "site.zip")
    return tmp_path / "site.zip"


@pytest.fixture
def wipe(settings):
    def wipe():
        empty_tables(Schema().models)
        shutil.rmtree(settings.DATA_DIR / "files", ignore_errors=True)

    return wipe


def rewritten(path, change):
    """A copy of a backup, with `change` made to its members and its manifest."""
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop(backup.MANIFEST))
    change(members, manifest)
    with ZipFile(path.with_name("changed.zip"), "w") as archive:
        for name, content in (members | {backup.MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return path.with_name("changed.zip")


def test_restore_brings_back_every_record_and_file_and_work_goes_on(site, wipe, tmp_path):
    whole = WholeSite("north")
    worker.work()
    before, files = every_row(), {stored.path: stored.path.read_bytes() for stored in StoredFile.objects.all()}
    assert [kind for kind, rows in before.items() if not rows] == [], "Add the new kind of record to WholeSite."
    call_command("backup", tmp_path / "site.zip")
    wipe()
    call_command("restore", tmp_path / "site.zip")
    assert every_row() == before
    assert {path: path.read_bytes() for path in files} == files
    whole.results(52)
    assert not list(problems())


def test_a_backup_from_either_database_restores_into_a_new_folder(saved, tmp_path):
    elsewhere = in_folder(tmp_path / "new" / "folder")
    assert "and 1 files" in manage("restore", saved, env=elsewhere).stdout
    assert manage("verify", env=elsewhere).returncode == 0


def test_the_key_of_a_removed_record_is_not_given_out_again(site, tmp_path, wipe):
    removed = Membership.objects.get(user=site.viewer).pk
    set_role(THE_APP, site.project, site.viewer, None)
    call_command("backup", tmp_path / "site.zip")
    wipe()
    call_command("restore", tmp_path / "site.zip")
    assert Membership.objects.get(user=site.qa).pk > removed


def test_a_backup_is_of_one_instant_and_holds_up_no_writer(site, tmp_path, wipe, monkeypatch):
    site.results(50)
    before, dump_rows = every_row(), backup.dump_rows

    def write():
        site.results(30)
        connection.close()

    def interrupted(source, model):
        if model._meta.label == "cubes.Pour":  # After the trail and the cubes, and before the samples.
            with ThreadPoolExecutor() as pool:
                pool.submit(write).result()
        return dump_rows(source, model)

    monkeypatch.setattr(backup, "dump_rows", interrupted)
    call_command("backup", tmp_path / "site.zip")
    assert Sample.objects.count() == 2
    wipe()
    call_command("restore", tmp_path / "site.zip")
    assert every_row() == before


def test_restore_refuses_a_store_that_holds_data(site, saved):
    site.results(52)
    before = every_row()
    with pytest.raises(CommandError, match="holds data already"):
        call_command("restore", saved)
    assert every_row() == before


def test_a_damaged_backup_is_refused_and_leaves_nothing(saved, wipe, tmp_path):
    def lose_the_pours(members, manifest):
        members["records/cubes.pour.jsonl"], manifest["tables"]["cubes.pour"]["rows"] = b"", 0

    def climb_out(members, manifest):
        members["files/../../outside"], manifest["files"] = b"", ["files/../../outside"]

    wipe()
    for damage, words in [
        (lambda members, _: members.update({"records/cubes.cube.jsonl": b""}), "cubes.cube has 0 rows, not 4"),
        (lambda members, manifest: members.pop(manifest["files"][0]), "damaged"),
        (lambda _, manifest: manifest["tables"].pop("cubes.cube"), "tables are not those"),
        (lambda _, manifest: manifest["migrations"].append(["cubes", "9999_later"]), "newer version"),
        (lambda _, manifest: manifest.update(format=2), "newer version"),
        (lose_the_pours, "damaged"),
        (climb_out, "not the name of an upload"),
    ]:
        with pytest.raises(CommandError, match=words):
            call_command("restore", rewritten(saved, damage))
        assert not any(every_row().values())
    assert not (tmp_path / "outside").exists()


def test_what_is_no_backup_is_refused(saved, tmp_path):
    (tmp_path / "cut.zip").write_bytes(saved.read_bytes()[:-100])
    ZipFile(tmp_path / "other.zip", "w").close()
    for name, words in [("cut.zip", "cut short"), ("other.zip", "not a qcsite backup"), ("no.zip", "cannot be read")]:
        with pytest.raises(CommandError, match=words):
            call_command("restore", tmp_path / name)


def test_backup_refuses_a_place_that_it_cannot_or_must_not_write(site, settings, tmp_path):
    (settings.DATA_DIR / "qcsite.sqlite3").write_text("the records")
    for path, words in [
        (tmp_path, "is a folder"),
        (tmp_path / "no" / "site.zip", "cannot be written"),
        (settings.DATA_DIR / "qcsite.sqlite3", "part of the store"),
    ]:
        with pytest.raises(CommandError, match=words):
            call_command("backup", path)


def test_an_older_store_is_backed_up_before_it_is_migrated_and_that_backup_restores(site, settings, wipe):
    site.results(50)
    TOTPDevice.objects.create(user=site.qa, name="phone")
    TOTPDevice.objects.update(created_at=None)  # The older table has no such column.
    before, said = every_row(), []
    call_command("migrate", "otp_totp", "0002", verbosity=0)
    try:
        bring_up_to_date(said.append)
        assert not Schema().is_behind
        [older] = settings.BACKUP_DIR.glob("before-upgrade-*.zip")
        assert str(older) in said[0]
        with ZipFile(older) as archive:
            assert (
                "created_at"
                not in json.loads(archive.read(backup.MANIFEST))["tables"]["otp_totp.totpdevice"]["columns"]
            )
        wipe()
        call_command("restore", older)
        assert not Schema().is_behind
        TOTPDevice.objects.update(created_at=None)
        assert every_row() == before
    finally:
        migrate()


def test_a_store_of_a_newer_version_is_refused(db):
    MigrationRecorder(connection).record_applied("cubes", "9999_later")
    with pytest.raises(Refusal, match="newer version"):
        bring_up_to_date(print)


def test_a_backup_is_made_each_day_and_the_latest_are_kept(site, settings):
    settings.DAILY_BACKUPS_KEPT = 2
    backup.keep_backup("before-upgrade-2020-01-01-000000")
    (settings.BACKUP_DIR / ".draft-abandoned").touch()
    os.utime(settings.BACKUP_DIR / ".draft-abandoned", (0, 0))
    for hours in (0, 1, 24, 48):
        with clock.held_at(datetime(2025, 3, 1, 8, tzinfo=clock.HONG_KONG) + timedelta(hours=hours)):
            backup.back_up_daily()
    kept = sorted(path.stem for path in settings.BACKUP_DIR.iterdir())
    assert kept == ["before-upgrade-2020-01-01-000000", "daily-2025-03-02", "daily-2025-03-03"]


def test_an_empty_store_does_not_push_out_good_backups(db, settings, tmp_path):
    settings.BACKUP_DIR = tmp_path
    backup.back_up_daily()
    assert not list(tmp_path.iterdir())


def test_no_record_refers_to_a_table_that_backups_leave_out(db):
    kept = Schema().lasting_models
    referred_to = {field.related_model for model in kept for field in model._meta.concrete_fields if field.is_relation}
    assert referred_to <= set(kept)

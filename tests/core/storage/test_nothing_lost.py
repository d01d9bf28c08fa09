"""A killed process, a full disk and a busy database each leave the store sound."""

import errno
import os
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from cubes.models import Cube, Mix, Sample
from qcsite.core.models import AuditEntry
from qcsite.core.verifying import problems
from tests.processes import in_folder, manage
from tests.stores import SHARING, every_row, limit_file_size, on_test_database, posix_only, write_register


def assert_sound():
    assert not list(problems())
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            assert cursor.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


@contextmanager
def full_database():
    """SQLite is held at its present size. PostgreSQL has no such limit, so a trigger raises its error for one."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA max_page_count = 1")
            undo = "PRAGMA max_page_count = 1073741823"
        else:
            cursor.execute(
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;"
                f"CREATE TRIGGER no_room AFTER INSERT ON {AuditEntry._meta.db_table} EXECUTE FUNCTION no_room()"
            )
            undo = "DROP FUNCTION no_room CASCADE"
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(undo)


@contextmanager
def busy_database():
    """Another connection holds the write lock, and ours has little patience."""
    with closing(connection.copy()) as other, other.cursor() as holder, connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            holder.execute("BEGIN IMMEDIATE")
            cursor.execute("PRAGMA busy_timeout = 10")
        else:
            holder.execute("BEGIN; SELECT * FROM core_audithead FOR UPDATE")
            cursor.execute("SET lock_timeout = 10")
        yield
    connection.close()


def rename(site, client, name):
    form = {"name": name, "username": site.viewer.username, "is_active": "on"}
    return client.post(reverse("person", args=[site.viewer.pk]), form)


@pytest.fixture
def administrator(site):
    client = site.client(site.administrator)
    client.raise_request_exception = False
    assert rename(site, client, "Renamed").status_code == 302
    return client


def test_a_kill_in_mid_import_leaves_none_and_the_next_try_leaves_all(site, tmp_path):
    site.results(50)
    before = every_row()
    command = ["import_cubes", str(write_register(tmp_path / "register.csv", 150)), "--project", "NEW", "--create"]
    for moment in (f'INSERT INTO "{Cube._meta.db_table}"', "just before the commit"):
        env = on_test_database(DJANGO_SETTINGS_MODULE="tests.process_settings", STALL_AT=moment)
        script = [sys.executable, Path(__file__).with_name("stalled_import.py"), *command]
        with subprocess.Popen(script, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            said = process.stdout.readline()
            process.kill()
        assert said == "stalled\n"
        assert every_row() == before
        assert_sound()
    call_command(*command)
    assert Sample.objects.filter(project__code="NEW", result__isnull=False).count() == 150
    assert_sound()


def test_a_full_disk_stops_an_import_clearly(site, tmp_path):
    site.results(50)
    before = every_row()
    command = ["import_cubes", write_register(tmp_path / "register.csv", 200), "--project", "T1", "--create"]
    with full_database(), pytest.raises(CommandError, match="The disk is full, so this was not saved"):
        call_command(*command)
    assert every_row() == before
    assert_sound()
    call_command(*command)
    assert Mix.objects.filter(code="40R").exists()


def test_a_full_disk_stops_a_page_clearly(site, administrator):
    with full_database():
        for n in range(200):  # Until the room left in SQLite's pages is used up.
            before = every_row()
            response = rename(site, administrator, f"{n} {'long ' * 25}")
            if response.status_code != 302:
                break
        assert administrator.get(site.url("home")).status_code == 200
    assert response.status_code == 507
    assert "The disk is full, so this was not saved" in response.text
    assert every_row() == before
    assert_sound()


def test_a_full_disk_leaves_no_part_of_an_upload(site, tmp_path, settings, monkeypatch):
    def no_room(_handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = every_row()
    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(CommandError, match="The disk is full"):
        call_command("import_cubes", write_register(tmp_path / "register.csv", 5), "--project", "T1", "--create")
    assert every_row() == before
    assert not list(settings.DATA_DIR.glob("files/*/*"))


@posix_only
def test_a_backup_that_runs_out_of_room_leaves_the_last_one(site, tmp_path):
    path = tmp_path / "kept" / "site.zip"
    path.parent.mkdir()
    path.write_bytes(b"the last backup")
    run = manage("backup", path, SHARING, env=on_test_database(), preexec_fn=limit_file_size(4096))
    assert run.returncode == 1
    assert "full" in run.stderr
    assert "Traceback" not in run.stderr
    assert [(kept, kept.read_bytes()) for kept in path.parent.iterdir()] == [(path, b"the last backup")]


def test_a_busy_database_says_so(site, administrator):
    with busy_database():
        response = rename(site, administrator, "Later")
    assert response.status_code == 503
    assert "The database is busy" in response.text
    assert rename(site, administrator, "Later").status_code == 302


def test_a_database_file_that_is_damaged_is_named(tmp_path):
    (tmp_path / "qcsite.sqlite3").write_bytes(b"overwritten" * 500)
    run = manage("verify", env=in_folder(tmp_path))
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert "The database file is damaged" in run.stderr

"""Faults of a site office's PC. Windows is simulated here: none of this has run on it."""

import errno
import gzip
import os
import re
import socket
import sqlite3
import sys
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client

from qcsite import server, store
from qcsite.core import clock, upkeep, verifying, worker
from qcsite.core.models import Project
from qcsite.core.refusal import Refusal
from qcsite.core.storage import backup, upgrade, windows
from qcsite.core.storage.schema import Schema
from tests.site import Site

PACKAGE = "PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0"


@pytest.fixture
def profile(tmp_path, monkeypatch):
    """A Windows user's folder, with Python from the Microsoft Store."""
    monkeypatch.setattr(windows, "is_windows", lambda: True)
    monkeypatch.setattr(sys, "base_prefix", f"C:/Program Files/WindowsApps/{PACKAGE}")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "AppData/Local"))
    monkeypatch.delenv("QCSITE_DATA_DIR")
    return tmp_path


@pytest.fixture
def folders(settings, tmp_path, monkeypatch):
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"
    monkeypatch.setattr(worker, "jobs", {upkeep.BACKUP: (timedelta(hours=1), backup.back_up_daily)})


@pytest.mark.parametrize("old", ["qcsite", f"Packages/{PACKAGE}/LocalCache/Local/qcsite"])
def test_a_store_that_would_go_with_python_still_opens_and_is_warned_of_until_it_is_moved(profile, settings, old):
    def start():
        settings.DATA_DIR = store.data_dir()
        settings.BACKUP_DIR = settings.DATA_DIR / "backups"
        return settings.DATA_DIR, len(upkeep.folder_warnings())

    assert start() == (profile / "qcsite-data", 0)
    folder = profile / "AppData/Local" / old
    folder.mkdir(parents=True)
    (folder / "qcsite.sqlite3").touch()
    assert start() == (folder, 1)
    folder.rename(profile / "qcsite-data")
    assert start() == (profile / "qcsite-data", 0)


def test_only_administrators_see_the_last_backup_and_its_disk(site, folders, monkeypatch):
    def page(person):
        return site.client(person).get("/projects/").text

    assert "No backup has been made yet" in page(site.administrator)
    worker.work()
    assert "Last backup: " in page(site.administrator)
    assert "on the same disk" in page(site.administrator)
    assert "backup" not in page(site.qa)
    monkeypatch.setattr(upkeep, "_disk_of", str)
    assert upkeep.warnings() == []
    with clock.held_at(clock.now() + timedelta(days=3)):
        assert upkeep.warnings()[0].startswith("No backup has been made since")


def test_a_folder_that_denies_writing_fails_the_backup_at_once_and_says_so(site, folders, monkeypatch, caplog):
    tries, real = [], os.open

    def denied(path, *arguments, **options):
        if ".draft-" not in str(path):
            return real(path, *arguments, **options)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", denied)
        patch.setattr("tempfile._os", type("Windows", (), {**vars(os), "name": "nt"}))  # So that mkstemp would retry.
        worker.work()
    assert len(tries) == 1
    assert "The job backup failed" in caplog.text
    assert "The last backup failed: [Errno 13] Access is denied." in upkeep.warnings()
    with clock.held_at(clock.now() + timedelta(minutes=6)):
        worker.work()
    assert not any("failed" in warning for warning in upkeep.warnings())


def test_healthz_shows_a_stuck_worker(db, monkeypatch):
    seen = []

    def hang():
        for minutes in (29, 31):
            with clock.held_at(clock.now() + timedelta(minutes=minutes)):
                seen.append(Client().get("/healthz"))

    monkeypatch.setattr(worker, "jobs", {"hanging": (timedelta(hours=1), hang)})
    worker.work()
    assert [(answer.status_code, answer.json()["status"]) for answer in seen] == [(200, "ok"), (503, "worker stuck")]
    assert Client().get("/healthz").status_code == 200


@pytest.mark.parametrize(("taken", "asked"), [("0.0.0.0", "127.0.0.1"), ("127.0.0.1", "0.0.0.0")])
def test_a_port_that_windows_would_share_is_refused(profile, monkeypatch, taken, asked):
    class WindowsSocket(socket.socket):
        def bind(self, address):
            if address == (taken, 8000):
                raise OSError(errno.EADDRINUSE, "Only one usage of each socket address is normally permitted")

        def listen(self, *backlog):
            pass

    monkeypatch.setattr(socket, "socket", WindowsSocket)
    with pytest.raises(Refusal, match="Port 8000 is in use"):
        server.listen(asked, 8000)
    server.listen(asked, 8001).close()


def test_nothing_is_upgraded_under_a_running_server(site, folders, monkeypatch):
    Project.objects.update(edition="older")
    said = []
    with upgrade.while_serving():
        upgrade.bring_up_to_date(said.append)
        assert "still serving" in said[0]
        assert Project.objects.get().edition == "older"
        with monkeypatch.context() as patch:
            patch.setattr(Schema, "is_behind", True)
            with pytest.raises(Refusal, match="still serving"):
                upgrade.bring_up_to_date(said.append)
    upgrade.bring_up_to_date(said.append)
    assert Project.objects.get().edition != "older"


@pytest.fixture
def other_person(transactional_db):
    """A second connection, which waits for nobody."""
    if connection.vendor != "sqlite":
        pytest.skip("Only on SQLite can a reader hold up a writer.")
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0, isolation_level=None)) as other:
        yield other


def test_a_save_gets_through_while_verify_a_backup_and_a_download_format(other_person, folders, monkeypatch):
    site, saves = Site(), []
    site.results(50, 50)

    def saving_meanwhile(work):
        def wrapped(*arguments):
            other_person.execute("UPDATE core_user SET language = ?", [str(len(saves))])
            saves.append(work.__name__)
            return work(*arguments)

        return wrapped

    client = site.client(site.viewer)
    for name in ("verifying._compared", "storage.backup.last_key", "table_export._value"):
        module, _, function = f"qcsite.core.{name}".rpartition(".")
        monkeypatch.setattr(sys.modules[module], function, saving_meanwhile(getattr(sys.modules[module], function)))
    assert client.get(site.url("register"), {"download": "xlsx"}).status_code == 200
    assert not list(verifying.problems())
    backup.back_up_daily()
    assert set(saves) == {"_compared", "last_key", "_value"}


def test_pages_are_read_during_a_long_write_though_the_session_is_due_for_renewal(other_person):
    site = Site()
    site.results(50)
    client = Client()
    client.post("/login/", {"username": site.viewer.username, "password": "slump-cone-rod-25"})
    other_person.execute("BEGIN IMMEDIATE")
    with clock.held_at(clock.now() + timedelta(minutes=20)):
        for page in ("home", "register", "pours", "board", "due", "submissions"):
            assert client.get(site.url(page)).status_code == 200


def test_static_files_go_compressed_and_are_kept_until_they_change(site):
    client = site.client(site.viewer)
    addresses = re.findall(r'"(/static/[^"]+)"', client.get(site.url("board")).text)
    assert len(addresses) > 4
    for address in addresses:
        assert re.search(r"\?v=[0-9a-f]{10}$", address)
        packed = client.get(address, headers={"accept-encoding": "gzip"})
        assert gzip.decompress(packed.getvalue()) == client.get(address).getvalue()
        assert "max-age=31536000" in packed["Cache-Control"]

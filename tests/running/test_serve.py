import os
import socket
import time
from contextlib import closing
from datetime import datetime, timedelta
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from django.core.management import CommandError, call_command

from qcsite.core import clock
from qcsite.core.acting import THE_APP
from qcsite.core.actions import people
from qcsite.core.models import Project
from qcsite.demo import renewal
from tests.processes import MANAGE, PATIENCE, Visitor, in_folder, manage, serving
from tests.site import PASSWORD, Site
from tests.stores import SHARING, on_test_database


def test_from_first_start_to_second(tmp_path):
    folder = tmp_path / "data"
    with serving([*MANAGE, "serve"], env=in_folder(folder), cwd=tmp_path) as server:
        visitor = Visitor(server.url)
        assert visitor.get("/static/qcsite/site.css").status == 200
        assert visitor.get(server.setup_path).status == 200
        account = {"name": "Administrator", "username": "admin", "password": PASSWORD, "again": PASSWORD}
        assert visitor.post(server.setup_path, account).url.endswith("/projects/add/")
        assert Visitor(server.url).get(server.setup_path).status == 404
        assert "DEBUG" not in visitor.get("/nowhere/").text
    assert server.process.returncode == 0 or os.name == "nt"
    assert "user=admin from=127.0.0.1 GET /projects/add/ 200" in next(folder.glob("logs/*.log")).read_text()

    with serving([*MANAGE, "serve"], env=in_folder(folder)) as server:
        assert "/setup/" not in server.printed
        visitor.url = server.url
        assert visitor.get("/people/").url.endswith("/people/")  # The key and the session were kept.


def test_a_port_in_use_is_refused_before_anything_is_migrated(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = manage("serve", "--port", port, env=in_folder(tmp_path))
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert f"Port {port} is in use" in run.stderr
    assert not (tmp_path / "qcsite.sqlite3").exists()


def test_behind_a_proxy_it_insists_on_https_logs_the_client_and_backs_up(transactional_db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    Site()
    with serving([*MANAGE, "serve", SHARING], env=on_test_database(QCSITE_URL="https://qc.example.com")) as server:

        def get(path, headers):
            with closing(HTTPConnection(urlsplit(server.url).netloc)) as link:
                link.request("GET", path, headers={"Host": "qc.example.com"} | headers)
                return link.getresponse()

        proxied = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.66, 127.0.0.7"}
        page = get("/login/", proxied)
        assert page.status == 200
        assert "Secure" in page.headers["Set-Cookie"]
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert get("/login/", {}).headers["Location"] == "https://qc.example.com/login/"
        assert get("/login/", proxied | {"Host": "site-pc"}).status == 400
        assert get("/healthz", {}).status == 200
        deadline = time.monotonic() + PATIENCE
        while not list(tmp_path.glob("backups/daily-*.zip")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
    assert "from=127.0.0.7 GET /login/ 200" in next(tmp_path.glob("logs/*.log")).read_text()


def test_the_demo_never_replaces_a_real_store(site):
    with pytest.raises(CommandError, match="not the demo's records"):
        call_command("serve", "--demo", "--port", "0")
    assert Project.objects.get() == site.project


def test_the_demo_is_built_again_on_a_later_day_once_it_is_idle(transactional_db, settings, tmp_path, monkeypatch):
    settings.DEMO, settings.DATA_DIR = True, tmp_path
    monkeypatch.setattr(renewal, "build_demo", lambda _: people.add_project(THE_APP, code="D", name=str(clock.today())))
    morning = datetime(2025, 3, 1, 9, tzinfo=clock.HONG_KONG)

    def projects_after(hours):
        with clock.held_at(morning + timedelta(hours=hours)):
            renewal.renew_if_stale()
        return [project.name for project in Project.objects.all()]

    assert projects_after(0) == ["2025-03-01"]
    with clock.held_at(morning + timedelta(hours=14.5)):
        Site().results(50)
    assert projects_after(14.9) == projects_after(16) == ["2025-03-01", "Test tower T1"]
    assert projects_after(17) == ["2025-03-02"]

"""The demo, built once by a real first start."""

import re
from datetime import timedelta

import pytest

from qcsite.core import clock
from tests.cubes.submission.books import disagreements, errors, recalculated
from tests.processes import MANAGE, Visitor, in_folder, manage, serving


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def env(folder):
    return in_folder(folder, DATABASE_URL="not to be read", QCSITE_BACKUP_DIR=str(folder / "backups"))


@pytest.fixture(scope="module")
def logins(env):
    with serving([*MANAGE, "serve", "--demo"], env=env) as first:
        assert "Building the demo" in first.printed
    return re.findall(r"^(\w[\w ]+?)  +(\w+) +(demo-\w+)$", first.printed, re.MULTILINE)


@pytest.fixture(scope="module")
def server(env, logins):
    with serving([*MANAGE, "serve", "--demo"], env=env) as second:
        yield second


def test_it_keeps_clear_of_the_real_records_and_has_a_login_for_each_role(folder, logins, server):
    assert {role for role, *_ in logins} == {"Technician", "Site engineer", "QA manager", "Viewer", "Administrator"}
    assert "Building" not in server.printed
    for _role, username, password in logins:
        assert re.search(f"{username} +{password}", server.printed)
        assert "made-up" in Visitor(server.url).sign_in(username, password).text
    assert [path.name for path in folder.iterdir()] == ["demo"]


def test_it_shows_every_part_of_the_job(logins, server):
    visitor = Visitor(server.url)
    home = visitor.sign_in(*logins[0][1:])
    for shown in ("is stopped", "Failed mean", "C1/C2 changes on their way", "Due today", "Ready for a permit"):
        assert shown in home.text
    series = visitor.get(re.search(r'href="([^"]*/series/\d+/)">45D<', home.text)[1]).text
    assert re.findall(r"(C[12]) for concrete cast from", series) == ["C1", "C2"]
    board = visitor.get(re.search(r'href="([^"]*)"[^>]*>Striking board<', home.text)[1]).text
    assert "Rules met since" in board
    assert "Not yet" in board


def test_libreoffice_finds_no_error_and_no_disagreement_in_its_workbooks(folder, logins, tmp_path):
    def exported(*flags):
        arguments = ("export_submission", "--project", "DEMO", "--out", tmp_path / "export.xlsx", *flags)
        manage(*arguments, env=in_folder(folder / "demo"), check=True)
        return (tmp_path / "export.xlsx").read_bytes()

    books = recalculated(tmp_path, whole=exported(), recent=exported("--from", clock.today() - timedelta(days=60)))
    for book in books.values():
        assert errors(book) == []
        assert disagreements(book) == ("Every figure agrees", {})
    assert books["whole"]["Check"].max_row > 400
    manage("verify", env=in_folder(folder / "demo"), check=True)

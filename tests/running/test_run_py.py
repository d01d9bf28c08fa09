"""What run.py installs and starts. Continuous integration runs the real thing, as it starts the tests with it."""

import platform
import shutil
import subprocess
import sys
import tomllib
import venv
from importlib.util import module_from_spec, spec_from_file_location

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.processes import ROOT


class Checkout:
    """A copy of run.py whose venv, pip and hand-over are only noted down."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.pip_status = folder, 0
        for name in ("run.py", "requirements.txt", "pyproject.toml"):
            shutil.copy(ROOT / name, folder)
        (folder / "qcsite").mkdir()
        shutil.copy(ROOT / "qcsite/versions.lock", folder / "qcsite")
        spec = spec_from_file_location("run", folder / "run.py")
        self.module = module_from_spec(spec)
        spec.loader.exec_module(self.module)
        monkeypatch.chdir(folder)
        monkeypatch.setattr(venv, "create", self._create)
        monkeypatch.setattr(subprocess, "call", self._pip)
        self.module.hand_over = lambda *arguments: setattr(self, "started", arguments)

    def run(self, *arguments):
        """Gives the packages that were asked of pip."""
        self.installed = ""
        self.module.main(list(arguments))
        return self.installed

    def _create(self, *_, clear, **__):
        if clear:
            shutil.rmtree(self.module.VENV, ignore_errors=True)
        self.module.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        self.module.PYTHON.touch()
        (self.module.VENV / "pyvenv.cfg").write_text(f"version = {platform.python_version()}\n")

    def _pip(self, command, **_):
        self.installed = " ".join(command[4:])
        return self.pip_status


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    return Checkout(tmp_path, monkeypatch)


def test_a_second_start_installs_nothing(checkout):
    first = checkout.run()
    assert "Django" in first
    assert "pytest" not in first
    assert checkout.run("--demo") == ""
    assert "pytest" in checkout.run("test")
    assert checkout.run() == checkout.run("test") == ""


def test_a_changed_requirement_or_a_lost_python_installs_again(checkout):
    checkout.run()
    with (checkout.folder / "requirements.txt").open("a") as file:
        file.write("six>=1  # A comment.\n")
    assert checkout.run().count("six>=1") == 1
    checkout.module.PYTHON.unlink()
    assert "Django" in checkout.run()


def test_a_venv_of_another_python_is_made_again_with_its_extras(checkout):
    assert "rapidocr" in checkout.run("install", "ocr")
    (checkout.module.VENV / "pyvenv.cfg").write_text("version = 3.10.9\n")
    (checkout.module.VENV / "old package").touch()
    assert "rapidocr" in checkout.run()
    assert not (checkout.module.VENV / "old package").exists()
    assert checkout.run() == ""


def test_a_venv_whose_link_now_leads_to_another_python_is_made_again(checkout):
    checkout.run()
    checkout.module.PYTHON.unlink()
    checkout.module.PYTHON.symlink_to(sys.executable)
    with (checkout.module.VENV / "pyvenv.cfg").open("a") as settings:
        settings.write(f"executable = {checkout.folder / 'python3.10'}\n")
    assert "Django" in checkout.run()


def test_it_installs_from_the_lock_and_again_when_that_changes(checkout):
    assert "--constraint qcsite/versions.lock" in checkout.run()
    checkout.module.LOCK.write_text("django==5.2.1\n")
    assert "Django" in checkout.run()


def test_the_lock_has_a_fitting_version_of_every_requirement():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    wanted = [*(ROOT / "requirements.txt").read_text().split(), *(line for extra in extras.values() for line in extra)]
    pins = [
        line.partition(";")[0].strip().split("==") for line in (ROOT / "qcsite/versions.lock").read_text().splitlines()
    ]
    for requirement in map(Requirement, wanted):
        versions = [pin[1] for pin in pins if pin[0] == canonicalize_name(requirement.name)]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions), requirement


def test_a_failed_install_says_so_and_is_tried_again(checkout):
    checkout.pip_status = 1
    with pytest.raises(SystemExit, match="could not be installed"):
        checkout.run()
    checkout.pip_status = 0
    assert "Django" in checkout.run()


def test_postgresql_brings_its_driver(checkout, monkeypatch):
    assert "psycopg" not in checkout.run()
    monkeypatch.setenv("DATABASE_URL", "postgresql:///qcsite")
    assert "psycopg" in checkout.run()


@pytest.mark.parametrize(
    ("given", "started"),
    [((), ("serve",)), (("--port", "81"), ("serve", "--port", "81")), (("backup", "a.zip"), ("backup", "a.zip"))],
)
def test_it_serves_unless_a_command_is_named(checkout, given, started):
    checkout.run(*given)
    assert checkout.started == (str(checkout.folder / "manage.py"), *started)

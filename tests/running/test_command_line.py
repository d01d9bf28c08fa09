import json
import re
import subprocess
import sys

import pytest
from django.core.management import get_commands, load_command_class

from qcsite.cli import USAGE
from tests.processes import MANAGE, ROOT, in_folder, manage
from tests.stores import write_register

OURS = sorted(name for name, app in get_commands().items() if app.split(".")[0] in ("qcsite", "cubes", "maturity"))


def test_the_help_lists_our_commands_and_no_others(tmp_path):
    run = manage("--help", env=in_folder(tmp_path / "data"))
    assert run.stdout == USAGE
    assert sorted(re.findall(r"^  (\w+)", run.stdout, re.MULTILINE)) == OURS


def test_checking_a_file_needs_no_data_folder_and_no_database(tmp_path):
    register = write_register(tmp_path / "register.csv", 1)
    (tmp_path / "log.csv").write_text("Time,Temperature (°C)\n2025-03-01 14:00,27\n2025-03-01 14:15,28\n", "utf-8")
    env = in_folder(tmp_path / "data", DATABASE_URL="nonsense")
    judged = json.loads(manage("check_cubes", register, "--json", env=env).stdout)
    assert judged["series"][0]["samples"][0]["verdict"] == "fail"
    assert (
        json.loads(manage("read_logger", tmp_path / "log.csv", "--json", env=env).stdout)["channels"][0]["count"] == 2
    )
    assert "--required" in manage("check_maturity", "--help", env=env).stdout
    assert not (tmp_path / "data").exists()


def test_commands_that_start_together_on_an_empty_folder_all_work(tmp_path):
    env = in_folder(tmp_path / "data")
    commands = [
        ["import_cubes", write_register(tmp_path / "register.csv", 3), "--project", "T1", "--create"],
        ["backup", tmp_path / "site.zip"],
        ["verify"],
    ]
    processes = [subprocess.Popen([*MANAGE, *command], env=env) for command in commands]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert manage("export_submission", "--project", "T1", "--out", tmp_path / "cubes.xlsx", env=env).returncode == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://qc@localhost/qc"),
        ("QCSITE_URL", "qc.example.com"),
        ("QCSITE_EMAIL_PORT", "smtp"),
        ("QCSITE_EMAIL_SECURITY", "yes"),
        ("QCSITE_DATA_DIR", str(ROOT / "manage.py" / "data")),
    ],
)
def test_a_bad_setting_is_named_in_one_line(tmp_path, name, value):
    run = manage("verify", env=in_folder(tmp_path) | {name: value})
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert name in run.stderr


def test_deployment_checks_are_clean_behind_https(tmp_path):
    env = in_folder(tmp_path, QCSITE_URL="https://qc.example.com")
    env.pop("DJANGO_ALLOW_ASYNC_UNSAFE", None)  # The browser tests set it.
    run = manage("check", "--deploy", "--fail-level=DEBUG", env=env)
    assert "no issues (0 silenced)" in run.stdout, run.stderr


def test_run_py_imports_only_the_standard_library():
    imported = re.findall(r"^\s*(?:import|from) (\w+)", (ROOT / "run.py").read_text("utf-8"), re.MULTILINE)
    assert imported
    assert set(imported) <= sys.stdlib_module_names


@pytest.mark.parametrize("name", OURS)
def test_the_manual_has_every_command_and_flag(name):
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    usage = load_command_class(get_commands()[name], name).create_parser("qcsite", name).format_usage()
    assert re.search(rf"^## .*\b{name}\b", manual, re.MULTILINE)
    assert [flag for flag in re.findall(r"--[\w-]+", usage) if f"`{flag}" not in manual] == []

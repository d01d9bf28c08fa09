import subprocess
import sys
from importlib import import_module

import pytest

from qcsite.core.moved import MOVED
from tests.processes import ROOT


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_what_is_there_now_and_has_no_stub(old):
    assert not list(ROOT.glob(old.replace(".", "/") + ".py")) + list(ROOT.glob(old.replace(".", "/") + "/*.py"))
    now = MOVED[old]
    if isinstance(now, str):
        assert import_module(old) is import_module(now)
        assert import_module(now).__spec__.name == now
    else:
        for part in map(import_module, now):
            own = {name: it for name, it in vars(part).items() if getattr(it, "__module__", "") == part.__name__}
            assert own
            assert own.items() <= vars(import_module(old)).items()


def test_a_released_script_runs_in_a_new_process():
    script = """
import cubes.importing.judging  # Before Django is set up.
import django
django.setup()
from cubes import working
from cubes.actions.opening import open_case
from cubes.actions.pours import reopen
from cubes.verifying import cases, verdicts
print(working.group_line.__name__, reopen.__name__)
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.split() == ["group_line", "reload_unless_withdrawn"], run.stderr


def test_cubes_has_few_loose_modules():
    assert len(list(ROOT.glob("cubes/*.py"))) <= 6

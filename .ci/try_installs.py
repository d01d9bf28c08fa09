"""Installs qcsite from git and from a wheel, and uses each from a folder outside the checkout."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.processes import Visitor, serving  # noqa: E402

PASSWORD = "slump-cone-rod-25"


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8", **options).stdout


def check_files(environment):
    """All that git holds of the app is installed, with the templates inside the package."""
    packages = next(environment.glob("lib/*/site-packages"))
    names = output("git", "ls-tree", "-r", "--name-only", "HEAD", "qcsite", "cubes", "maturity", "templates", cwd=ROOT)
    places = [f"qcsite/{name}" if name.startswith("templates/") else name for name in names.splitlines()]
    missing = [place for place in places if not (packages / place).exists()]
    assert not missing, f"Not installed: {missing}"


def check_use(qcsite, folder):
    folder.mkdir()
    env = {"PATH": os.environ["PATH"], "HOME": str(folder), "QCSITE_DATA_DIR": str(folder / "data")}
    place = {"cwd": folder, "env": env}
    (folder / "register.csv").write_text("Sample,Date cast,Grade,Cube A,Cube B\nS1,2025-01-06,C40,30,31\n")
    assert '"verdict": "fail"' in output(qcsite, "check_cubes", "register.csv", "--json", **place)
    output(qcsite, "import_cubes", "register.csv", "--project", "T1", "--create", **place)

    with serving([qcsite, "serve"], **place) as server:
        visitor = Visitor(server.url)
        for asset in ("qcsite/site.css", "bootstrap/css/bootstrap.min.css"):
            assert visitor.get(f"/static/{asset}").status == 200, asset
        account = {"name": "Administrator", "username": "admin", "password": PASSWORD, "again": PASSWORD}
        visitor.get(server.setup_path)
        assert "Add a project" in visitor.post(server.setup_path, account).text
        assert "S1" in visitor.get("/projects/1/register/").text
        chinese = visitor.post("/account/language/", {"language": "zh-hant", "next": "/projects/1/"})
        assert "拆模" in chinese.text, "The pages are not in Chinese."
    output(qcsite, "export_submission", "--project", "T1", "--out", "cubes.xlsx", **place)
    output(qcsite, "export_submission", "--project", "T1", "--out", "cubes.pdf", **place)
    output(qcsite, "verify", **place)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        environment = folder / "venv"
        venv.create(environment, with_pip=True)
        pip = [environment / "bin/pip", "--quiet", "--disable-pip-version-check"]
        output(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        # One environment serves both, as fetching the dependencies takes most of the time.
        for kind, source in (("git", f"git+{ROOT.as_uri()}"), ("wheel", next(folder.glob("qcsite-*.whl")))):
            output(*pip, "install", "--no-compile", "--constraint", ROOT / "qcsite/versions.lock", source, cwd=folder)
            check_files(environment)
            check_use(environment / "bin/qcsite", folder / kind)
            output(*pip, "uninstall", "--yes", "qcsite")
            print(f"The install from {kind} serves the whole app.")


if __name__ == "__main__":
    main()

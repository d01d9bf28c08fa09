"""The app as a process of its own, and a visitor who reaches it over HTTP. Standard library only."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from email.message import Message
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

ROOT = Path(__file__).resolve().parents[1]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
PATIENCE = 600  # Seconds. Only a hang should reach it.


def manage(*arguments, env, **options):
    command = [*MANAGE, *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=PATIENCE, **options)


def in_folder(folder, **settings):
    """The environment of a site on SQLite with this data folder."""
    return os.environ | {"QCSITE_DATA_DIR": str(folder)} | settings


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    printed: str

    @property
    def url(self):
        return re.search(r"serving at .*?(http://127\.0\.0\.1:\d+)", self.printed)[1]

    @property
    def setup_path(self):
        return re.search(r"/setup/\S+", self.printed)[0]


@contextmanager
def serving(command, **options):
    """Runs a `serve` command on a free port of loopback."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "printed")
        with log.open("w") as file:
            process = subprocess.Popen([*command, "--port", "0"], stdout=file, stderr=subprocess.STDOUT, **options)
        try:
            deadline = time.monotonic() + PATIENCE
            while "Ctrl+C" not in (printed := log.read_text("utf-8")):
                assert process.poll() is None, log.read_text("utf-8")
                assert time.monotonic() < deadline, printed
                time.sleep(0.05)
            yield Server(process, printed)
        finally:
            process.terminate()
            process.wait(PATIENCE)
            print(log.read_text("utf-8"))


@dataclass(frozen=True)
class Answer:
    status: int
    url: str
    headers: Message
    text: str


class Visitor:
    """Keeps cookies, follows redirects and sends the CSRF token, as a browser does."""

    def __init__(self, url):
        self.url = url
        self._cookies = CookieJar()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))

    def get(self, path):
        return self._open(Request(self.url + path))

    def get_packed(self, path):
        """The headers and the body, as they travel to a browser."""
        with self._opener.open(
            Request(self.url + path, headers={"Accept-Encoding": "gzip"}), timeout=PATIENCE
        ) as answer:
            return answer.headers, answer.read()

    def post(self, path, data):
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        return self._open(Request(self.url + path, urlencode(data | {"csrfmiddlewaretoken": token}).encode()))

    def sign_in(self, username, password):
        self.get("/login/")
        return self.post("/login/", {"username": username, "password": password})

    def _open(self, request):
        try:
            response = self._opener.open(request, timeout=PATIENCE)
        except HTTPError as error:
            response = error
        with response:
            return Answer(response.status, response.url, response.headers, response.read().decode(errors="replace"))

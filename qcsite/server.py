"""The web server, and the worker that runs beside it."""

import errno
import gc
import logging
import os
import signal
import socket
import sys
import threading
import time
from logging.handlers import RotatingFileHandler
from pathlib import Path

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from qcsite.core import logs, worker
from qcsite.core.reading.limits import MEGABYTE
from qcsite.core.refusal import Refusal
from qcsite.core.security.requests import LARGEST_REQUEST
from qcsite.core.storage import windows

_THREADS = 8
_WORK_EVERY_SECONDS = 10


def listen(host: str, port: int) -> socket.socket:
    """Our own socket, as waitress's would share a port that is in use on Windows."""
    if not 0 <= port <= 65535:
        raise Refusal(f"A port is a number up to 65535, not {port}.")
    try:
        if port and windows.is_windows():
            _try_other_addresses(port)
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refusal(
                f"Port {port} is in use, perhaps by qcsite itself. Stop what is using it, or give another with --port."
            ) from error
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
        raise Refusal(f"Cannot serve on {host}, port {port}: {cause}.") from error


def _try_other_addresses(port: int) -> None:
    """Windows lets 0.0.0.0 and 127.0.0.1 each have the port, so binding ours would not find a server on the other."""
    for address in ("0.0.0.0", "127.0.0.1"):
        with socket.socket() as trial:
            trial.bind((address, port))


def addresses(listener: socket.socket) -> list[str]:
    """Where a browser finds the app. The first is for links."""
    host, port = listener.getsockname()[:2]
    hosts = ["localhost", socket.gethostname().partition(".")[0]] if host in ("0.0.0.0", "::") else [host]
    own = [f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}" for host in hosts]
    return [settings.SITE_URL, *own[:1]] if settings.SITE_URL else own


def log_path(listener: socket.socket) -> Path:
    """A file for each port, since processes cannot rotate one between them."""
    return Path(settings.DATA_DIR, "logs", f"serve-{listener.getsockname()[1]}.log")


def run(listener: socket.socket) -> None:
    """Serves until Ctrl+C or SIGTERM."""
    application = get_wsgi_application()
    _log_to(log_path(listener))
    proxy = {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        ident="qcsite",
        connection_limit=400,  # Each browser holds up to six open.
        max_request_body_size=3 * LARGEST_REQUEST,  # Up to here, the app can say why it refuses.
        **(proxy if settings.TRUSTED_PROXY else {}),
    )
    # What is loaded by now stays for good, so Python need not keep looking through it for garbage.
    gc.freeze()
    threading.Thread(target=_work, name="worker", daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()


def _log_to(path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    handler = RotatingFileHandler(path, maxBytes=10 * MEGABYTE, backupCount=5, encoding="utf-8")
    handler.setFormatter(logs.Formatter())
    logging.getLogger().addHandler(handler)
    logging.raiseExceptions = False  # On a full disk, each line lost would print a traceback.


def _work() -> None:
    while True:
        worker.work()
        time.sleep(_WORK_EVERY_SECONDS)

"""Reads scans off the request, a page at a time, and keeps each page's words so that it is read once."""

import json
import logging
import threading
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from django.conf import settings

from cubes.importing.certificates import ocr
from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.page import Page, Word
from qcsite.core.refusal import Refusal
from qcsite.core.storage.drafts import replacing
from qcsite.core.words import gettext as _

Scan = tuple[Document, int]

THREAD = "scans"
_RETRY_SECONDS = 60

log = logging.getLogger(__name__)

_lock = threading.Lock()
_queue: deque[tuple[Path, Document, int]] = deque()  # The first is being read.
_failures: dict[Path, tuple[str, float]] = {}  # Why, and until when it is not tried again.


class Unread(Refusal):
    """Some scanned pages have yet to be read."""

    def __init__(self, waiting: Sequence[Scan], count: int) -> None:
        self.waiting, self.count, self.done = waiting, count, count - len(waiting)
        super().__init__(_("Reading scanned pages: %(done)d of %(count)d") % {"done": self.done, "count": count})


def _path(sha256: str, number: int) -> Path:
    return Path(settings.DATA_DIR, "scans", f"{sha256}-{number}.json")


def kept(document: Document, number: int) -> Page | None:
    try:
        stored = json.loads(_path(document.sha256, number).read_bytes())
    except (OSError, ValueError):
        return None
    words = [Word(*word) for word in stored["words"]]
    return Page(number, words, scanned=True, has_picture=True, turn=stored["turn"])


def read_now(scans: Sequence[Scan]) -> list[Page]:
    """For a command, which may wait."""
    for document, number in scans:
        if not kept(document, number):
            _read(_path(document.sha256, number), document, number)
    return already_read(scans)


def already_read(scans: Sequence[Scan]) -> list[Page]:
    pages = [kept(*scan) for scan in scans]
    if waiting := [scan for scan, page in zip(scans, pages, strict=True) if page is None]:
        for document, number in waiting:
            why, until = _failures.get(_path(document.sha256, number), ("", 0))
            if time.monotonic() < until:
                raise Refusal(why)
        raise Unread(waiting, len(scans))
    return [page for page in pages if page]


def start(scans: Sequence[Scan]) -> None:
    """Asking again does no harm, so a reading that a restart cut short goes on when its page is next opened."""
    with _lock:
        queued = {path for path, *_scan in _queue}
        _queue.extend((path, *scan) for scan in scans if (path := _path(scan[0].sha256, scan[1])) not in queued)
        if _queue and not queued:
            threading.Thread(target=_work, name=THREAD, daemon=True).start()


def _work() -> None:
    while True:
        path, document, number = _queue[0]
        try:
            if not path.exists():
                _read(path, document, number)
        except Refusal as refusal:
            _failures[path] = refusal.message, time.monotonic() + _RETRY_SECONDS
        except Exception:
            log.exception("A scan could not be read")
            why = _("Page %(page)d of the scan could not be read. Try again in a minute.") % {"page": number}
            _failures[path] = why, time.monotonic() + _RETRY_SECONDS
        with _lock:
            _queue.popleft()
            if not _queue:
                ocr.release()
                return


def _read(path: Path, document: Document, number: int) -> None:
    page = ocr.recognise(document, number)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(json.dumps({"turn": page.turn, "words": page.words}).encode())

"""Few bytes for a phone: text is compressed, and a static file is fetched once for each version of it."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.middleware.gzip import GZipMiddleware

_TEXT = ("text/", "image/svg+xml", "application/javascript", "application/json")


class Compress(GZipMiddleware):
    def process_response(self, request: HttpRequest, response: Any) -> Any:
        """Workbooks, PDFs and photos are compressed already, and a download shows its progress by its length."""
        is_text = response.get("Content-Type", "").startswith(_TEXT)
        if is_text and response.status_code == 200 and "attachment" not in response.get("Content-Disposition", ""):
            return super().process_response(request, response)
        return response


class VersionedFiles(StaticFilesStorage):
    """A file's address changes with its content, so that a browser may keep it for a year."""

    def url(self, name: str | None) -> str:
        return super().url(name) + _version(name or "")


@cache
def _version(name: str) -> str:
    path = finders.find(name)
    return f"?v={hashlib.sha256(Path(path).read_bytes()).hexdigest()[:10]}" if path else ""

"""Documents and photos that people attach as evidence, told by their content and not by their name."""

import re
from pathlib import PurePath
from typing import NamedTuple

from qcsite.core.reading.limits import check_size
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _


class _Form(NamedTuple):
    opening: bytes  # A pattern.
    media_type: str
    suffixes: tuple[str, ...]


_FORMS = (
    _Form(rb"\s*%PDF-", "application/pdf", (".pdf",)),
    _Form(rb"\xff\xd8\xff", "image/jpeg", (".jpg", ".jpeg")),
    _Form(rb"\x89PNG\r\n\x1a\n", "image/png", (".png",)),
    _Form(rb"RIFF.{4}WEBP", "image/webp", (".webp",)),
    _Form(rb".{4}ftyp(hei[cx]|mif1)", "image/heic", (".heic", ".heif")),
)


def check_attachment(name: str, content: bytes) -> str:
    """The name to keep it under. That ends as its content requires, so that no download opens as a web page."""
    try:
        check_size(len(content))
    except Refusal as refusal:
        raise Refusal(refusal.message, "file") from refusal
    form = _form_of(content)
    if form is None:
        raise Refusal(_("%(name)s is not a PDF or a photo (JPEG, PNG, WebP or HEIC).") % {"name": name}, "file")
    return name if PurePath(name).suffix.lower() in form.suffixes else name + form.suffixes[0]


def media_type_of(content: bytes) -> str:
    form = _form_of(content)
    return form.media_type if form else "application/octet-stream"


def _form_of(content: bytes) -> _Form | None:
    return next((form for form in _FORMS if re.match(form.opening, content[:1024], re.DOTALL)), None)

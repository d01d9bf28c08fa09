"""Tells a damaged PDF. A viewer shows what it can of one, which may be a table without its last rows."""

import base64
import io
import logging
import zlib
from collections.abc import Iterator
from typing import Any

from pypdf import PdfReader

from qcsite.core.reading.limits import MEGABYTE
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_MOST_DRAWING = 20 * MEGABYTE  # Of one page's instructions, unpacked.

logging.getLogger("pypdf").setLevel(logging.CRITICAL)


def damaged(page: int | None = None) -> Refusal:
    if page:
        message = _("Page %(page)d of this PDF is damaged. Download it again, or ask for another copy.")
        return Refusal(message % {"page": page})
    return Refusal(_("This PDF is damaged or cut short. Download it again, or ask for another copy."))


def check_whole(data: bytes, pages: int) -> None:
    """Each page's instructions and fonts must be there, and unpack to their own checksum."""
    number = None
    try:
        reader = PdfReader(io.BytesIO(data))
        if len(reader.pages) != pages:
            raise damaged()
        seen: set[int] = set()
        for number, page in enumerate(reader.pages, 1):
            if sum(map(_unpacked_size, _streams(page, seen))) > _MOST_DRAWING:
                raise Refusal(_("Page %(page)d holds too much to draw.") % {"page": number})
    except Refusal:
        raise
    except Exception:  # A damaged file can raise anything in a parser.
        raise damaged(number) from None


def _streams(page: Any, seen: set[int]) -> Iterator[Any]:
    if "/Contents" in page:
        contents = page["/Contents"]
        yield from (part.get_object() for part in (contents if isinstance(contents, list) else [contents]))
    elif "/Resources" in page and "/Font" in page["/Resources"]:
        raise ValueError("The page has fonts, and has lost what it wrote with them.")
    yield from _resources(page, seen)


def _resources(owner: Any, seen: set[int]) -> Iterator[Any]:
    resources = owner["/Resources"] if "/Resources" in owner else {}  # noqa: SIM401 (`get` leaves references unresolved)
    for kind in {"/XObject", "/Font"}.intersection(resources):
        for item in (reference.get_object() for reference in resources[kind].values()):
            if id(item) in seen:
                continue
            seen.add(id(item))
            if item.get("/Subtype") == "/Form":
                yield item
                yield from _resources(item, seen)
            elif "/ToUnicode" in item and not isinstance(item["/ToUnicode"], str):
                yield item["/ToUnicode"]


def _unpacked_size(stream: Any) -> int:
    """By hand, since pypdf passes over a bad checksum."""
    content, filters = stream._data, stream["/Filter"] if "/Filter" in stream else []  # noqa: SIM401
    for name in [filters] if isinstance(filters, str) else filters:
        if name in ("/ASCII85Decode", "/A85"):
            content = base64.a85decode(content.strip().removeprefix(b"<~").removesuffix(b"~>"))
        elif name in ("/FlateDecode", "/Fl") and content:
            unpacker = zlib.decompressobj()
            content = unpacker.decompress(content, _MOST_DRAWING + 1)
            if not unpacker.eof and len(content) <= _MOST_DRAWING:
                raise ValueError("The stream is cut short.")
        else:
            return len(stream.get_data())
    if content.rstrip().endswith(b"~>") or (content[:1] == b"x" and not content.isascii()):
        raise ValueError("The stream is packed, and has lost the word that says so.")
    return len(content)

"""A file of certificates: a PDF or a photo. The libraries that read them are loaded late, to keep a start short."""

import io
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import Any

from cubes.importing.certificates.page import Page
from qcsite.core.reading.files import is_pdf
from qcsite.core.reading.limits import MOST_PIXELS, check_pages, check_size
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF")


@dataclass(frozen=True)
class Document:
    name: str
    data: bytes

    @cached_property
    def sha256(self) -> str:
        return sha256(self.data).hexdigest()

    def count_pages(self) -> int:
        """Quickly refuses a file that is locked, cut short or over a limit."""
        check_size(len(self.data))
        if is_pdf(self.data):
            from cubes.importing.certificates import pdf

            return pdf.count_pages(self.data)
        photo = self._photo()
        count = getattr(photo, "n_frames", 1) if photo.format == "TIFF" else 1
        check_pages(count)
        return count

    def pages(self) -> list[Page]:
        if is_pdf(self.data):
            from cubes.importing.certificates import pdf

            return list(pdf.read_pages(self.data))
        return [Page(number, scanned=True, has_picture=True) for number in range(1, self.count_pages() + 1)]

    def picture(self, number: int, longest: int) -> Any:
        """A page as a Pillow image, at most so many pixels along its longer side."""
        if is_pdf(self.data):
            from cubes.importing.certificates import pdf

            return pdf.draw(self.data, number, longest)
        from PIL import Image, ImageOps

        try:
            photo = self._photo(number)
            photo.draft("RGB", (longest, longest))
            photo = ImageOps.exif_transpose(photo).convert("RGBA")
            photo.thumbnail((longest, longest))
            return Image.alpha_composite(Image.new("RGBA", photo.size, "white"), photo).convert("RGB")
        except (OSError, ValueError, SyntaxError):
            raise _unreadable() from None

    def turn(self, number: int) -> int:
        """Degrees clockwise that stand a page's own text upright."""
        if not is_pdf(self.data):
            return 0
        from cubes.importing.certificates import pdf

        return pdf.turn_of(self.data, number)

    def _photo(self, number: int = 1) -> Any:
        from PIL import Image

        message = _("The picture has over %(limit)d million pixels, and is too large to draw. Scan it at 300 dpi.")
        too_large = Refusal(message % {"limit": MOST_PIXELS // 1_000_000})
        try:
            photo = Image.open(io.BytesIO(self.data), formats=_FORMATS)
            photo.seek(number - 1)
        except Image.DecompressionBombError:
            raise too_large from None
        except EOFError:
            raise Refusal(_("The file has no page %(page)d.") % {"page": number}) from None
        except (OSError, ValueError, SyntaxError):
            raise _unreadable() from None
        if photo.width * photo.height > MOST_PIXELS:
            raise too_large
        return photo


def _unreadable() -> Refusal:
    return Refusal(_("This photo is damaged, or of a kind that cannot be read, such as HEIC. Save it as JPEG or PNG."))

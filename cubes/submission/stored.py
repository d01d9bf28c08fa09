"""An issued file, checked against its hash."""

import hashlib

from django.utils.translation import gettext as _

from qcsite.core.models import StoredFile
from qcsite.core.refusal import Refusal


def intact(stored: StoredFile) -> bytes:
    """The file's bytes, or a refusal if they are not those that were stored."""
    content = stored.path.read_bytes() if stored.path.is_file() else b""
    if hashlib.sha256(content).hexdigest() != stored.sha256:
        raise Refusal(_("The stored file %(name)s is missing or altered. Restore it from a backup.") % {"name": stored})
    return content

"""Files go out as attachments of no active type, whatever their name or content."""

import io

from django.http import FileResponse

from qcsite.core.models import StoredFile

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(name: str, content: bytes, media_type: str = "application/octet-stream") -> FileResponse:
    safe_name = "".join(c if c.isprintable() and c not in '\\/:*?"<>|' else "-" for c in name)
    response = FileResponse(io.BytesIO(content), as_attachment=True, filename=safe_name, content_type=media_type)
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


def download_stored(stored: StoredFile, media_type: str = "application/octet-stream") -> FileResponse:
    return download(stored.name, stored.path.read_bytes(), media_type)

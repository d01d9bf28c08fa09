from django.http import FileResponse

from qcsite.core.documents.document import Document
from qcsite.core.downloads import download

PDF = "application/pdf"


def pdf_response(document: Document, name: str = "") -> FileResponse:
    """Named after the project and the document's number, unless `name` says otherwise. Call it in no transaction."""
    stem = name.removesuffix(".pdf") or f"{document.project.code} {document.number}"
    return download(f"{stem}.pdf", document.content(), PDF)

"""Every PDF that the app makes, in one style. tests/core/test_documents.py shows each kind of block in use."""

from qcsite.core.documents.document import Document, Signature
from qcsite.core.documents.responses import PDF, pdf_response
from qcsite.core.worksheets import Column, Figure, Look, Styled, Value, beside

__all__ = ["PDF", "Column", "Document", "Figure", "Look", "Signature", "Styled", "Value", "beside", "pdf_response"]

"""Reads a PDF back with a library that had no part in making it."""

import io

import pdfplumber


def pages(content):
    """Each page's text, on one line."""
    with pdfplumber.open(io.BytesIO(content)) as pdf:
        return [" ".join((page.extract_text(x_tolerance=1, use_text_flow=True) or "").split()) for page in pdf.pages]


def text(content):
    return " ".join(pages(content))


def rows(content):
    """The rows of every ruled table, with each cell on one line."""
    with pdfplumber.open(io.BytesIO(content)) as pdf:
        tables = [table for page in pdf.pages for table in page.extract_tables({"text_x_tolerance": 1})]
    return [[" ".join((cell or "").split()) for cell in row] for table in tables for row in table]

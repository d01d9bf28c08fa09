"""Turns any spreadsheet or delimited text into rows, and its cells into numbers and dates. No Django."""

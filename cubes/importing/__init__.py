"""Reads a register file into samples, and compares them with a project's. Nothing here writes."""

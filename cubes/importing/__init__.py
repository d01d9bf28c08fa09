"""Reads a register file into samples. Nothing here touches the database."""

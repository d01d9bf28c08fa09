"""Pours, cubes and their compliance (clause 10.3.4)."""

"""Calibration points, which curve supports a pour, and the method proposal. Nothing here writes."""

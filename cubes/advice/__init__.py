"""Predictions, trends and comparisons. Advice is never a verdict."""

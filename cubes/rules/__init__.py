"""The cube rules, as pure functions."""

"""The maturity and striking rules, as pure functions."""

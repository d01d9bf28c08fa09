"""The other clauses that PNAP APP-142 amended, as pure functions."""

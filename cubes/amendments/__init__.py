"""The two-person rule: the kinds of change, and the adverse facts that one person may not remove."""

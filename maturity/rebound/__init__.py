"""In-situ strength at an early age (PNAP APP-167): each test's result, and each floor's coverage. Nothing writes."""

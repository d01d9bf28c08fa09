"""The read-only side of striking: the records gathered for the rules, and their answer drawn."""

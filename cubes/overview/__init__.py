"""Looking over a whole project: where each pour stands, the picture of the building, and the search."""

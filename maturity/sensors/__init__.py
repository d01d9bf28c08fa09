"""What a logger's readings would do to a pour's sensors. Nothing here writes."""

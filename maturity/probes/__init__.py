"""What probes and their networks send. Nothing here writes."""

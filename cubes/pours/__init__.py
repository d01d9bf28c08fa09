"""Plans, trucks and grades: how a pour went. Nothing here writes."""

"""Works out and explains a series' judgement. Nothing here writes."""

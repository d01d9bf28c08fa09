"""A made-up tower, dated back from today and built through the real actions."""

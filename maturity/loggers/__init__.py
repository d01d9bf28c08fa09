"""Reads temperature loggers' exports by their structure, whoever made them. No Django."""

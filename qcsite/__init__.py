"""Concrete quality control for Hong Kong building sites."""

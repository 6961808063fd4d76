"""Bytes to text, and text to dates and instants. Every reader stands on these."""

"""Depth-first searches for candidate pairings."""

"""Verdicts for people: violations, readings and all that was taken for granted."""

"""Tools for the people who write rules: tests, lint and differences."""

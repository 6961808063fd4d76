"""Crew pairing optimisation under any ruleset."""

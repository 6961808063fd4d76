"""The one evaluator of a ruleset's graph."""

"""Finding a ruleset's files, validating them and applying their layers."""

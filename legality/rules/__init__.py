"""The rule language: load, validate, layer and compile."""

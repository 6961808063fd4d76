"""Columnar evaluation of compiled rulesets."""

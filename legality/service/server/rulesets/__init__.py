"""The rulesets that a server holds."""

"""Python that extends a ruleset for some operators and crew categories."""

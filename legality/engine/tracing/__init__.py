"""Seeing inside rules: any expression's values, and the steps by which a rule got its own."""

"""Legs, crews, clocks and airports as the columns that the evaluator reads."""

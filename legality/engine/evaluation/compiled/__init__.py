"""The evaluator's commonest work, done by one compiled loop over the graph and not by a NumPy call for each node."""

"""What any optimiser needs: time limits and progress, kernels, ragged arrays and their keys."""

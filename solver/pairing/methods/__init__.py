"""The ways to solve. Each is one file or folder, and is named in `choices`."""

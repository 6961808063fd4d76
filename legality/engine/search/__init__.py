"""What a search is told: which candidates are legal, open or dead, and what it can know ahead."""

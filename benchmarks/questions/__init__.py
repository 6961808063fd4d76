"""Each question's answer agrees with `check` on the roster that it describes.

The rosters are built here from the words of docs/questions.md, and share no code with the questions.
"""

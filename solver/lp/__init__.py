"""Linear and integer programs on plain matrices. Nothing here knows of crews."""

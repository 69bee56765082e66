"""The Django app: projects, their files, and their way to the public archive."""

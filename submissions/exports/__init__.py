"""A dataset in the shapes that others ask for."""

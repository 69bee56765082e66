"""The standards that a project can choose, each declared once."""

"""The search index. Text is cut into words here, in Python, so every database finds the same."""

"""ProteomeXchange, as the Human Proteome Project's submission guidelines describe it."""

"""What a landing page says of a dataset, and what it offers to machines."""

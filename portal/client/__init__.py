"""A portal as its users' computers see it: over the REST API, with no Django."""

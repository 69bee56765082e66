"""Seeded generators of small, realistic files, for tests, benchmarks and the demo."""

"""PROXI 0.1, the interface through which ProteomeXchange's partners and tools read a repository."""

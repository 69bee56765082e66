"""The processes of a running portal, and their supervisor."""

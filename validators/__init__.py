"""Plain Python, no Django: bytes and metadata in, findings out."""

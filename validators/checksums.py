"""The one checksum of a data file that comes in several parts."""

import hashlib
from collections.abc import Mapping


def combined_sha256(parts: Mapping[str, str]) -> str:
    """Takes each part's SHA-256 by the part's name. A lone main file keeps its own."""
    if list(parts) == [""]:
        return parts[""]
    listing = "".join(f"{parts[name]}  {name}\n" for name in sorted(parts))
    return hashlib.sha256(listing.encode(errors="surrogateescape")).hexdigest()

"""PDF: whole if it ends with its end marker (ISO 32000, 7.5.5)."""

from validators.binary import open_binary
from validators.reading import Reading

# Some programs append padding or notes after the marker.
TAIL_BYTES = 8192


def read(reading: Reading) -> None:
    with open_binary(reading) as file:
        tail = file.tail(TAIL_BYTES)
        # A PDF made for the web has a first marker after its opening table, with nothing to look up yet.
        last = tail[: tail.rfind(b"%%EOF")].split()[-2:] if b"%%EOF" in tail else None
        if last is None or last == [b"startxref", b"0"]:
            raise file.damaged(
                "it lacks the marker with which a PDF ends, so it is probably cut off", file.size
            )

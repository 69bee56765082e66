"""Plain text that is none of the tables we know: a protocol or a read-me, most likely."""

from validators.findings import Rule, Severity
from validators.reading import Reading

PLAIN_TEXT = Rule(
    "file.plain-text",
    Severity.INFO,
    "This is plain text in no format that IonDock knows, so its content is unchecked.",
    "It is kept and published as a document.",
)


def read(reading: Reading) -> None:
    reading.findings.add(PLAIN_TEXT)

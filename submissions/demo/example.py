"""How an example is declared, and what all examples say alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from submissions.models.projects import State

Values = Mapping[str, str]

NOTICE = "This is a generated example: its samples, spectra and results are made up."
ORGANISATION = "Example Institute"
SUBMITTER_EMAIL = "demo-submitter@example.org"
CONTACTS = {
    "submitter_name": "Demo Submitter",
    "submitter_email": SUBMITTER_EMAIL,
    "submitter_organisation": ORGANISATION,
    "lab_head_name": "Demo Lab Head",
    "lab_head_email": "demo-lab-head@example.org",
    "lab_head_organisation": ORGANISATION,
}


@dataclass(frozen=True)
class Acquisition:
    """A run, named for its file. It was measured by the example's one method."""

    sample: str
    path: str
    values: Values = field(default_factory=dict)


@dataclass(frozen=True)
class Example:
    name: str
    standard: str
    values: Values
    write_files: Callable[[Path], None]
    method: Values
    samples: Sequence[Values]
    runs: Sequence[Acquisition]
    goal: State = State.PUBLIC
    # By a pool's name, its members' names and label channels.
    pools: Mapping[str, Sequence[tuple[str, str]]] = field(default_factory=dict)
    # These two are by path.
    file_values: Mapping[str, Values] = field(default_factory=dict)
    derived_from: Mapping[str, Sequence[str]] = field(default_factory=dict)


def about(title: str, description: str, **values: str) -> Values:
    return {"title": f"Example: {title}", "description": f"{description}\n\n{NOTICE}", **CONTACTS, **values}

"""What must follow when the public's view of a project changes."""

from submissions.models import Project


def note_public_change(project: Project) -> None:
    """Call while `locked`, once the change is saved."""

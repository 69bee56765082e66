from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from submissions.models.described import Described
from validators.standards.definition import Standard
from validators.standards.registry import standard_at
from validators.study import Level


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("In review")
    CHANGES_REQUESTED = "changes_requested", _("Changes requested")
    REJECTED = "rejected", _("Rejected")
    APPROVED = "approved", _("Approved")
    PUBLIC = "public", _("Public")
    WITHDRAWN = "withdrawn", _("Withdrawn")


EDITABLE_STATES = frozenset({State.DRAFT, State.CHANGES_REQUESTED})
UNRELEASED_STATES = EDITABLE_STATES | {State.SUBMITTED, State.APPROVED}


class Licence(models.TextChoices):
    """By SPDX identifier."""

    CC0 = "CC0-1.0", _("CC0 1.0: public domain")
    CC_BY = "CC-BY-4.0", _("CC BY 4.0: reuse with credit")
    CC_BY_SA = "CC-BY-SA-4.0", _("CC BY-SA 4.0: reuse with credit, under the same licence")
    CC_BY_NC = "CC-BY-NC-4.0", _("CC BY-NC 4.0: non-commercial reuse with credit")

    @property
    def url(self) -> str:
        if self is Licence.CC0:
            return "https://creativecommons.org/publicdomain/zero/1.0/"
        terms = self.value.removeprefix("CC-").removesuffix("-4.0").lower()
        return f"https://creativecommons.org/licenses/{terms}/4.0/"


class Role(models.TextChoices):
    OWNER = "owner", _("Owner")
    EDITOR = "editor", _("Editor")
    VIEWER = "viewer", _("Viewer")


class Project(Described):
    """A dataset's working copy. What the public sees of it is a `Version`."""

    LEVEL = Level.PROJECT
    COLUMNS = ("title", "description", "release_date", "metadata_release_date")

    accession = models.CharField(_("accession"), max_length=32, unique=True, editable=False)
    title = models.CharField(_("title"), max_length=500)
    description = models.TextField(_("description"), blank=True)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.DRAFT, db_index=True)
    # The version of each chosen standard, by its id, so that a verdict does not drift.
    standard_versions = models.JSONField(default=dict)
    licence = models.CharField(_("licence"), max_length=20, choices=Licence, default=Licence.CC0)
    release_date = models.DateField(_("release date"), null=True, blank=True)
    metadata_release_date = models.DateField(_("metadata release date"), null=True, blank=True)
    # Rises with every change that a report depends on.
    revision = models.PositiveBigIntegerField(default=1, editable=False)
    current_version = models.OneToOneField(
        "Version", on_delete=models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    updated_at = models.DateTimeField(_("last changed"), auto_now=True)
    submitted_at = models.DateTimeField(_("submitted"), null=True, blank=True)

    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        verbose_name=_("curator"),
        on_delete=models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
    )
    # When a member wrote the first of the comments that no curator has answered yet.
    asked_at = models.DateTimeField(null=True, blank=True)
    # The date whose coming the members were last reminded of.
    reminded_of = models.DateField(null=True, blank=True)
    correction_started_at = models.DateTimeField(null=True, blank=True)
    correction_note = models.TextField(blank=True)

    # These hold for every version, and may change after publication.
    publication = models.JSONField(default=dict, blank=True)
    pxd = models.CharField(_("ProteomeXchange accession"), max_length=16, blank=True)
    doi_exception = models.TextField(blank=True, help_text=_("Why a partial submission gets a DOI."))
    withdrawn_at = models.DateTimeField(null=True, blank=True)
    withdrawal_reason = models.TextField(blank=True)
    # Which of the demo's generated examples this is. An example gets no DOI and causes no mail.
    example = models.CharField(max_length=32, blank=True, default="", editable=False)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(state__in=State.values), name="project_state_known"),
            models.CheckConstraint(condition=Q(licence__in=Licence.values), name="project_licence_known"),
            models.CheckConstraint(condition=~Q(title=""), name="project_has_title"),
            models.CheckConstraint(
                condition=~Q(state=State.PUBLIC) | Q(current_version__isnull=False),
                name="public_project_has_version",
            ),
            models.UniqueConstraint(fields=["pxd"], condition=~Q(pxd=""), name="pxd_names_one_project"),
            models.UniqueConstraint(fields=["example"], condition=~Q(example=""), name="example_loaded_once"),
        ]

    def __str__(self) -> str:
        return self.accession

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.accession])

    @property
    def standards(self) -> list[Standard]:
        return [standard_at(*pin) for pin in sorted(self.standard_versions.items())]

    @property
    def is_editable(self) -> bool:
        return self.state in EDITABLE_STATES

    @property
    def is_correction(self) -> bool:
        """Whether the working copy is on its way to follow a published version."""
        return self.correction_started_at is not None

    @property
    def awaits_release(self) -> bool:
        return self.state in UNRELEASED_STATES


class Membership(models.Model):
    """A user's role in a project."""

    project = models.ForeignKey(Project, on_delete=models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="memberships")
    role = models.CharField(_("role"), max_length=10, choices=Role)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "user"], name="one_role_per_member"),
            models.CheckConstraint(condition=Q(role__in=Role.values), name="membership_role_known"),
        ]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

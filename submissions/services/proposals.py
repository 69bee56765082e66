"""Files first: what a project's files say of its samples, methods and runs."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from submissions.models import Project, User
from submissions.refusals import Invalid
from submissions.services.access import Permission, require
from submissions.services.changes import apply_changes, fingerprint_of, require_previewed
from submissions.services.previews import Preview, previews_of
from submissions.services.remembering import until_changed
from submissions.services.studies import checked_files, study_of
from validators.sheets.changes import Change, Changes, NewValue
from validators.sheets.importing import changes_from_uploaded_sheets
from validators.sheets.proposals import propose
from validators.standards.core_fields import SPECIES
from validators.standards.fields import InvalidValue
from validators.standards.hierarchy import name_of
from validators.study import Level, SampleRecord, Study


@dataclass(frozen=True)
class Proposal:
    changes: Changes
    study: Study  # as the changes would leave it

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint_of(self.changes)

    @cached_property
    def without_species(self) -> list[SampleRecord]:
        return [sample for sample in self.study.samples if not sample.get(SPECIES.key) and not sample.members]


@dataclass(frozen=True)
class Outline:
    """As much of a proposal as a page shows."""

    fingerprint: str
    without_species: int
    previews: list[Preview]


def outline_for(project: Project) -> Outline:
    def work_out() -> Outline:
        proposal = proposal_for(project)
        return Outline(proposal.fingerprint, len(proposal.without_species), previews_of(proposal.changes))

    return until_changed(project, "proposal", work_out)


def proposal_for(project: Project) -> Proposal:
    """It only fills gaps. An uploaded sheet is a person's word, so it goes before any guess from a name."""
    files, study = checked_files(project.files.current()), study_of(project)
    from_sheets = changes_from_uploaded_sheets(files, study, project.standards)
    changes = from_sheets.then(propose(files, from_sheets.applied_to(study)))
    return Proposal(changes, changes.applied_to(study))


def apply_proposal(*, actor: User, project: Project, species: str = "", fingerprint: str = "") -> Changes:
    """`species` goes to the samples that would have none. `fingerprint` is a preview's."""
    require(Permission.EDIT, actor=actor, project=project)
    try:
        species = SPECIES.clean(species)
    except InvalidValue as problem:
        raise Invalid.field(SPECIES.key, str(problem)) from None

    def plan() -> Changes:
        proposal = proposal_for(project)
        typed = {SPECIES.key: NewValue(species, was="", source="")}
        answers = [
            Change(Level.SAMPLE, sample.id, name_of(Level.SAMPLE, sample), False, typed, {})
            for sample in (proposal.without_species if species else ())
        ]
        return require_previewed(proposal.changes, fingerprint).then(Changes(answers))

    return apply_changes(actor=actor, project=project, plan=plan, origin=_("as the files propose"))

"""The quick ways to describe a project: its files' proposal, the grid and sheets."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect

from submissions.forms.metadata import PairingForm, ProposalForm, SheetForm
from submissions.forms.refusals import refusals_on
from submissions.models import Project
from submissions.refusals import NotReady
from submissions.services import hierarchy, pairings, proposals, sheets
from submissions.services.access import Permission
from submissions.services.changes import StalePreview, fingerprint_of, uploaded_sheet_changes
from submissions.services.digests import digest_of
from submissions.services.previews import LEVEL_TITLES, previews_of
from submissions.services.reports import current_report
from submissions.services.standards import shortfalls_of
from submissions.services.studies import find_row
from submissions.views.base import Workspace, is_htmx, page_of, posted, workspace_view
from validators.findings import has_errors
from validators.report import Report
from validators.sheets.importing import Sheet
from validators.study import RECORD_TYPES, Level


@workspace_view(Permission.EDIT)
def proposal(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """The overview asks for it as a card, since working it out takes as long as a verdict."""
    project, form = workspace.project, ProposalForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            proposals.apply_proposal(actor=workspace.user, project=project, **form.cleaned_data)
            messages.success(
                request, _("What the files say is filled in. You can change any of it in the grid.")
            )
            return redirect(project)
    template = "metadata/_proposal_card.html" if is_htmx(request) else "metadata/proposal.html"
    outline = proposals.outline_for(project)
    return workspace.render(request, template, form=form, proposal=outline, previews=outline.previews)


@require_safe
@workspace_view(Permission.VIEW)
def grid(request: HttpRequest, workspace: Workspace, level: Level = Level.SAMPLE) -> HttpResponse:
    project = workspace.project
    return workspace.render(
        request,
        "metadata/grid.html",
        level=level,
        title=LEVEL_TITLES[level],
        tabs=[
            (one, LEVEL_TITLES[one], reverse(f"{one}-grid", args=[project.accession])) for one in RECORD_TYPES
        ],
        table_url=reverse(f"api:{level}-table", args=[project.accession]),
        findings=_findings_on_cells(project, level),
        sheets_wait=workspace.can_edit_now and bool(uploaded_sheet_changes(project)),
    )


@workspace_view(Permission.VIEW)
def sheet_page(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """The browser keeps the chosen sheet and sends it twice, so a preview leaves nothing behind."""
    form = SheetForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"form": form, "workbook": sheets.WORKBOOK, "csv_tabs": sheets.CSV_TABS}
    if workspace.may_edit and form.is_valid():
        with refusals_on(form):
            sheet = sheets.receive_sheet(form.cleaned_data["file"])
            if form.cleaned_data["fingerprint"] and _imported(workspace, sheet, form):
                messages.success(request, _("%s is imported.") % sheet.name)
                return HttpResponseClientRedirect(workspace.project.get_absolute_url())
            context |= _import_preview(workspace, sheet)
    template = "metadata/_import.html" if is_htmx(request) else "metadata/sheets.html"
    return workspace.render(request, template, **context)


@require_safe
@workspace_view(Permission.VIEW)
def other_standards(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    try:
        shortfalls = shortfalls_of(workspace.project)
    except NotReady as refusal:
        return workspace.render(request, "metadata/_other_standards.html", refusal=refusal)
    return workspace.render(request, "metadata/_other_standards.html", shortfalls=shortfalls)


@workspace_view(Permission.EDIT)
def pairing_page(request: HttpRequest, workspace: Workspace) -> HttpResponse:
    """Lists the results; with `result`, or if there is only one, pairs that one."""
    project = workspace.project
    located = pairings.locations_by_result(project)
    path = request.GET.get("result") or (next(iter(located)) if len(located) == 1 else "")
    if path not in located:
        return workspace.render(request, "metadata/pairings.html", page=page_of(request, [*located.items()]))
    result = find_row(project, Level.FILE, path)
    form = PairingForm(posted(request), result=result, locations=located[path])
    if form.is_valid():
        with refusals_on(form):
            hierarchy.save_file_details(
                actor=workspace.user, file=result, values={}, pairings=form.pairings()
            )
            messages.success(request, _("The pairing is saved, and the identifications are looked up again."))
            return redirect(project)
    return workspace.render(
        request, "metadata/pairings.html", form=form, result=result, spectra=pairings.spectra_paths(project)
    )


def _imported(workspace: Workspace, sheet: Sheet, form: SheetForm) -> bool:
    fingerprint = form.cleaned_data["fingerprint"]
    try:
        sheets.apply_import(
            actor=workspace.user, project=workspace.project, sheet=sheet, fingerprint=fingerprint
        )
    except (StalePreview, sheets.FaultySheet) as refusal:
        form.add_error(None, refusal.message)
        return False
    return True


def _import_preview(workspace: Workspace, sheet: Sheet) -> dict[str, Any]:
    outcome = sheets.preview_import(actor=workspace.user, project=workspace.project, sheet=sheet)
    previews = previews_of(outcome.changes)
    return {
        "sheet": sheet,
        "is_faulty": has_errors(outcome.findings),
        "digest": digest_of(Report([], [], outcome.findings, {}).to_json()),
        "previews": previews,
        "replaced": sum(preview.replaced for preview in previews),
        "fingerprint": fingerprint_of(outcome.changes),
    }


def _findings_on_cells(project: Project, level: Level) -> list[dict[str, str]]:
    """What the verdict says of this level's values, such as a polarity that the files contradict."""
    report = current_report(project)
    return [
        {
            "record": at["record"],
            "key": at["field"],
            "severity": topic["severity"],
            "message": example["message"],
        }
        for topic in (report.digest["topics"] if report else ())
        for finding in topic["findings"]
        for example in finding["examples"]
        if (at := example["location"]).get("level") == level and "record" in at and "field" in at
    ]

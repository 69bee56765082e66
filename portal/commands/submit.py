"""`iondock submit`: check a folder, upload it, describe it, and wait for the portal's verdict."""

import os
import traceback
from argparse import ArgumentParser, Namespace
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import validators
from portal.client.api import Api, RequestFailed
from portal.client.deposit import Deposit, with_findings
from portal.client.display import tell
from portal.client.uploading import FileChanged
from portal.commands.terminal import progress_bar, show_report
from portal.commands.validate import (
    EXIT_STATUS,
    EXIT_STATUS_HELP,
    INTERRUPTED,
    OUR_FAULT,
    OUR_FAULT_NOTE,
    WRONG_CALL,
)
from validators.gathering import WrongCall

MAX_JOBS = 16
GO_ON = "Run the same command again to go on from where it stopped."


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = EXIT_STATUS_HELP
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR")
    add("--url", required=True, help="the portal's address")
    add("--token", help="an API token (default: $IONDOCK_TOKEN, which other users of a computer cannot see)")
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "--project", metavar="ACCESSION", help="default: the one that DIR last went to, or a new one"
    )
    which.add_argument(
        "--new", action="store_true", help="start a new project, even if DIR has been sent before"
    )
    add("--title", help="default: the folder's name")
    add("--description", help="a few sentences for someone who finds the data without the paper")
    add(
        "--standard", action="append", dest="standards", metavar="ID", help="may be repeated (default: basic)"
    )
    add("--species", default="", help="of the samples for which no file or sheet names one")
    add(
        "--jobs", type=int, default=3, choices=range(1, MAX_JOBS + 1), metavar="N", help="files at a time (3)"
    )
    add("--upload-anyway", action="store_true", help="go on even if the local check finds errors")
    add("--submit", action="store_true", help="hand the project in for review, if it passes")
    add("--licence", metavar="ID", help="with --submit: an SPDX id (default: CC0-1.0)")
    add("--human-data-confirmed", action="store_true", help="with --submit: human data may be made public")
    add("--json", action="store_true", help="print the report as JSON, and nothing else")


def run(args: Namespace) -> int:
    try:
        report = _deposit(args)
    except KeyboardInterrupt:
        tell(GO_ON)
        return INTERRUPTED
    except (WrongCall, FileChanged, OSError) as refusal:
        tell(f"iondock submit: {refusal}")
        return WRONG_CALL
    except RequestFailed as failure:
        is_ours = failure.is_passing or failure.status >= HTTPStatus.INTERNAL_SERVER_ERROR
        tell(f"iondock submit: {failure} {GO_ON if is_ours else ''}".strip())
        return OUR_FAULT if is_ours else WRONG_CALL
    except Exception:
        traceback.print_exc()
        tell(f"iondock submit: {OUR_FAULT_NOTE}")
        return OUR_FAULT
    show_report(report, as_json=args.json)
    return EXIT_STATUS[report["verdict"]]


def _deposit(args: Namespace) -> dict[str, Any]:
    if not args.folder.is_dir():
        raise WrongCall(f"{args.folder} is not a folder.")
    deposit = Deposit(_api(args), args.folder)
    deposit.find_project(args.project, anew=args.new)
    standards = sorted({name.lower() for name in args.standards or ()})
    with progress_bar() as on_progress:
        chosen = standards or deposit.project.get("standards", ())
        checked = validators.validate(args.folder, standards=chosen, on_progress=on_progress)
    if checked.verdict != validators.Verdict.ACCEPTED and not args.upload_anyway:
        tell("Nothing was uploaded. Mend what is listed, or give --upload-anyway.")
        return checked.to_json()
    details = {"title": args.title, "description": args.description, "standards": standards}
    deposit.open_project({name: value for name, value in details.items() if value})
    deposit.upload(checked, jobs=args.jobs)
    in_sheets = deposit.describe(checked, species=args.species) if deposit.is_editable else []
    report = with_findings(deposit.verdict(), in_sheets)
    if args.submit and deposit.is_editable and report["verdict"] == validators.Verdict.ACCEPTED:
        report = with_findings(report, _hand_in(deposit, args))
    elif report["verdict"] == validators.Verdict.REJECTED:
        tell("The files are stored. Mend the rest on the project's page, or here, and run this again.")
    return {"project": deposit.project["accession"], "state": deposit.project["state"], **report}


def _api(args: Namespace) -> Api:
    token = (args.token or os.environ.get("IONDOCK_TOKEN", "")).strip()
    if not (token and token.isascii() and token.isprintable()):
        raise WrongCall(
            "Make a token under “API tokens” in the portal, and give it in IONDOCK_TOKEN or --token."
        )
    try:
        address = urlsplit(args.url)
    except ValueError:
        address = urlsplit("")
    if address.scheme not in {"http", "https"} or not address.hostname:
        raise WrongCall("--url takes the portal's address, such as https://ms.example.org.")
    return Api(args.url, token, on_retry=lambda failure: tell(f"{failure} Trying again."))


def _hand_in(deposit: Deposit, args: Namespace) -> list[dict[str, Any]]:
    """Returns the findings that stand in the way."""
    licence = {"licence": args.licence} if args.licence else {}
    try:
        deposit.hand_in(human_data_confirmed=args.human_data_confirmed, **licence)
    except RequestFailed as failure:
        if not failure.reasons:
            raise
        if any(reason["code"] == "submission.human-data" for reason in failure.reasons):
            tell("If the human samples' data may be made public, add --human-data-confirmed.")
        return failure.reasons
    return []

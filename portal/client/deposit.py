"""The steps that take a local folder into a project."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from portal.client.api import Api, RequestFailed
from portal.client.display import tell, upload_bars
from portal.client.memory import Memory, keep, memory_file, recall
from portal.client.uploading import FileChanged, Parcel, Uploader, key_of
from validators.findings import Findings
from validators.gathering import WrongCall, gather
from validators.grouping import is_vendor_folder
from validators.report import FileReport, Report
from validators.sheets.importing import sheet_formats
from validators.sheets.signatures import OWN_FORMAT
from validators.standards.registry import STANDARDS

EDITABLE_STATES = ("draft", "changes_requested")
Json = dict[str, Any]


class Deposit:
    def __init__(self, api: Api, folder: Path) -> None:
        self._api, self._folder = api, folder
        self._memory_file = memory_file(api.site, folder)
        self._memory = recall(self._memory_file)
        self.project: Json = {}

    @property
    def is_editable(self) -> bool:
        return self.project["state"] in EDITABLE_STATES

    @property
    def _route(self) -> str:
        return f"projects/{self.project['accession']}/"

    def find_project(self, accession: str | None, *, anew: bool) -> None:
        """Asks only once, so that a wrong address or token is told at once, before the files are read."""
        self._api.json("GET", "projects/?mine=true&page_size=1")
        if wanted := accession or ("" if anew else self._memory.project):
            try:
                self.project = self._api.get(f"projects/{wanted}/")
            except RequestFailed as failure:
                if not failure.is_gone:
                    raise
                if accession:
                    raise WrongCall(
                        f"{self._api.site} has no project {accession} that you can see."
                    ) from None

    def open_project(self, details: Mapping[str, Any]) -> None:
        """Makes one if none was found. `details` are as the API takes them."""
        if not self.project:
            title = self._folder.resolve().name or "Untitled"
            self.project = self._api.json("POST", "projects/", json={"title": title, **details})
            self._memory = Memory()
        elif changed := {name: value for name, value in details.items() if self.project[name] != value}:
            self.project = self._api.json("PATCH", self._route, json=changed)
        if self._memory.project != self.project["accession"]:
            self._memory = Memory(self.project["accession"])
            self._remember()
        tell(f"Project {self.project['accession']}: {self._api.site}/{self._route}")

    def upload(self, checked: Report, *, jobs: int) -> None:
        """Our own sheets are only imported: they hold contact details, and files become public."""
        own_sheets = {file.path for file in checked.files if file.inspection.format == OWN_FORMAT}
        parcels = [parcel for parcel in self._parcels(checked) if parcel.path not in own_sheets]
        uploader = Uploader(self._api, self.project["accession"])
        missing = uploader.missing(parcels)
        tell(f"Files to upload: {len(missing):,}. There already: {len(parcels) - len(missing):,}.")
        with upload_bars(missing) as watch:
            uploader.send(missing, jobs=jobs, watch=watch)
        self._require_same_bytes(parcels, self.verdict())

    def describe(self, checked: Report, *, species: str) -> list[Json]:
        """Imports the folder's sheets, and fills gaps from the files. Returns the sheets' findings."""
        formats = sheet_formats([STANDARDS[one] for one in self.project["standards"] if one in STANDARDS])
        sheets = [file for file in checked.files if file.inspection.format in formats]
        # What is imported last stands, so the most trusted kind comes last.
        sheets.sort(key=lambda sheet: -formats.index(sheet.inspection.format))
        parts = {parcel.path: parcel.parts for parcel in self._parcels(checked)}
        found = []
        for sheet in sheets:
            if not self._is_imported(sheet):
                found += self._import(sheet.path, sheet.sha256, *parts[sheet.path].values())
        # Guesses must not take the place of a sheet that is about to be mended.
        if not all(map(self._is_imported, sheets)):
            return found
        if changes := self._api.post(f"{self._route}proposal/", species=species)["changes"]:
            tell(f"Records filled in from the files: {len(changes):,}.")
        return found

    def verdict(self) -> Json:
        def ask() -> Json | None:
            report = self._api.get(f"{self._route}report/")
            if report["verdict"] != "pending":
                return report
            for file in self._api.listed(f"{self._route}files/"):
                if file["status"] == "uploading":
                    raise WrongCall(f"The upload of {file['path']} is unfinished. Finish or remove it first.")
            return None

        return self._api.wait_until(ask)

    def hand_in(self, **answers: Any) -> None:
        self.project = self._api.json("POST", f"{self._route}submit/", json=answers)
        tell(f"{self.project['accession']} is submitted for review.")

    def _is_imported(self, sheet: FileReport) -> bool:
        return self._memory.sheets.get(sheet.path) == sheet.sha256

    def _import(self, name: str, sha256: str, path: Path) -> list[Json]:
        def send() -> Json:
            with path.open("rb") as content:
                form = {"files": {"file": ("sheet", content)}, "data": {"path": name}}
                return self._api.json("POST", f"{self._route}sheets/", **form)

        try:
            findings = self._api.retrying(send)["findings"]
        except RequestFailed as failure:
            if not failure.reasons:
                raise
            tell(f"{name}: {failure}")
            return failure.reasons
        tell(f"Imported {name}")
        self._memory.sheets[name] = sha256
        self._remember()
        return findings

    def _parcels(self, checked: Report) -> list[Parcel]:
        folder = Path(os.path.abspath(self._folder))  # noqa: PTH100 (as `gather` spells it)
        root = folder.parent if is_vendor_folder(folder.name) else folder
        local = {file.path: file.parts.values() for file in gather([folder], Findings())}
        parcels = []
        for file in checked.files:
            if not file.sha256:
                raise WrongCall(f"{file.path} could not be read, so it cannot be uploaded.")
            if file.path not in local:
                raise FileChanged(f"{file.path} has gone since it was checked.")
            parts = {path.relative_to(root).as_posix(): path for path in local[file.path]}
            parcels.append(Parcel(file.path, file.size, file.sha256, parts))
        return parcels

    def _require_same_bytes(self, parcels: Collection[Parcel], report: Json) -> None:
        stored = {key_of(file["path"]): file["sha256"] for file in report["files"]}
        for parcel in parcels:
            if stored.get(key_of(parcel.path)) != parcel.sha256:
                raise FileChanged(f"The portal's {parcel.path} is not the file that was checked.")

    def _remember(self) -> None:
        try:
            keep(self._memory, self._memory_file)
        except OSError as error:
            again = f"--project {self._memory.project}"
            tell(f"{self._memory_file} cannot be written ({error.strerror}), so give {again} next time.")


def with_findings(report: Json, findings: Sequence[Json]) -> Json:
    """The report, with those of the findings that it lacks."""
    known = {(finding["code"], finding["message"]) for finding in report["findings"]}
    new = [finding for finding in findings if (finding["code"], finding["message"]) not in known]
    is_faulty = report["verdict"] == "accepted" and any(
        finding["severity"] == "error" for finding in findings
    )
    verdict = "rejected" if is_faulty else report["verdict"]
    return {**report, "verdict": verdict, "findings": [*new, *report["findings"]]}

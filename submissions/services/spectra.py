"""Single spectra of a dataset's files, and the identifications that lead to them."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from django.db.models import F, Q
from django.utils.translation import gettext as _

from submissions.downloads import FileDamaged
from submissions.models import DataFile
from submissions.models.files import FileStatus
from submissions.models.projects import State
from submissions.refusals import NotFound, Refusal
from submissions.services.datasets import Dataset, public_dataset
from submissions.services.plots import links_of
from submissions.storage.sidecars import sidecars_of
from submissions.storage.sources import BlobPaths, StoredSource
from validators.checked import CheckedFile
from validators.findings import BadData
from validators.formats import SPECTRA_KINDS
from validators.links.browsing import page_identifications
from validators.links.matching import is_readable
from validators.quality.usi import NO_COLLECTION, Usi, bare_run_name, position_of_scan, run_name, run_names
from validators.results.identifications import Identifications
from validators.source import extension_of
from validators.spectra.access import READABLE_FORMATS, NoSuchSpectrum, StoredSpectrum, read_spectrum
from validators.spectra.qc import plotted_near
from validators.spectrum_index import SpectrumIndex

MAX_NAMESAKES = 100


class NotAccepted(Refusal):
    code = "not_accepted"


class NoSpectra(NotFound):
    code = "no_spectra"


class SpectrumNotFound(NotFound):
    code = "no_such_spectrum"


@dataclass(frozen=True)
class SpectraFile:
    """A file as one of a dataset's. Its readers run in this process, so it must have passed its check."""

    dataset: Dataset
    file: DataFile

    @cached_property
    def checked(self) -> CheckedFile | None:
        """None unless it was accepted. A curator's waiver does not make a damaged file readable."""
        file = self.file
        if file.inspection is None or self.dataset.status_of(file) != FileStatus.ACCEPTED:
            return None
        sidecars = sidecars_of(file.inspection.key)
        checked = CheckedFile(file.path, file.size, file.sha256, file.inspection.outcome, sidecars)
        return checked if is_readable(checked) else None

    @cached_property
    def index(self) -> SpectrumIndex | None:
        """Some vendors' files have one, although their peaks cannot be read."""
        return SpectrumIndex.load(self.checked.sidecars) if self.checked else None

    @property
    def has_peaks(self) -> bool:
        return bool(self.checked and self.checked.inspection.format in READABLE_FORMATS and self.index)

    def read(self, position: int) -> StoredSpectrum:
        checked, index = self._require_peaks()
        if position >= len(index):
            raise SpectrumNotFound(_("The file's spectra are numbered from 0 to %d.") % (len(index) - 1))
        source = StoredSource(extension_of(checked.path), BlobPaths(self._sound_hashes))
        try:
            return read_spectrum(
                format_id=checked.inspection.format,
                source=source,
                sidecars=checked.sidecars,
                position=position,
            )
        except NoSuchSpectrum as error:
            raise SpectrumNotFound(_("That spectrum holds no peaks that can be shown.")) from error
        except (FileNotFoundError, BadData) as error:  # the same bytes were read well before
            raise FileDamaged from error

    def position_of_scan(self, scan: int) -> int:
        position = position_of_scan(self._require_peaks()[1], scan)
        if position is None:
            raise SpectrumNotFound(_("The file has no scan %d.") % scan)
        return position

    def position_near(self, seconds: float) -> int:
        """Of the spectra that the chromatograms are drawn from."""
        position = plotted_near(self._require_peaks()[1].rows, seconds)
        if position is None:
            raise SpectrumNotFound(_("The file gives no retention times."))
        return position

    def usi(self, position: int) -> Usi:
        assert self.index
        return Usi.of(self.dataset.pxd, self._run_name, self.index, position)

    @cached_property
    def _run_name(self) -> str:
        namesakes = self.dataset.files.filter(
            path__contains=run_names(self.file.path)[0], inspection__format__in=READABLE_FORMATS
        )
        return run_name(self.file.path, namesakes.exclude(pk=self.file.pk).values_list("path", flat=True))

    @cached_property
    def _sound_hashes(self) -> dict[str, str]:
        parts = list(self.file.parts.select_related("blob"))
        if any(part.blob.damage for part in parts):
            raise FileDamaged
        return {part.name: part.blob_id for part in parts}

    def _require_peaks(self) -> tuple[CheckedFile, SpectrumIndex]:
        if self.checked is None:
            raise NotAccepted(_("Spectra are shown only from a file that has passed its check."))
        if not (self.has_peaks and self.index):
            raise NoSpectra(
                _("This file has no spectra that can be read. Open formats, such as mzML, can be.")
            )
        return self.checked, self.index


def public_runs(collection: str, run: str) -> Iterator[SpectraFile]:
    """The indexed public files that answer to a USI's run, those with peaks first.

    `collection` is a PXD, an accession of ours, or the placeholder, which stands for every dataset.
    """
    files = DataFile.objects.filter(
        Q(inspection__kind__in=SPECTRA_KINDS) | Q(inspection__format__in=READABLE_FORMATS),
        versions=F("project__current_version"),
        path__contains=bare_run_name(run),
    ).exclude(project__state=State.WITHDRAWN)
    if collection != NO_COLLECTION:
        files = files.filter(Q(project__pxd=collection) | Q(project__accession=collection))
    named = [pk for pk, path in files.values_list("pk", "path") if run in run_names(path)]
    rows = DataFile.objects.filter(pk__in=named[:MAX_NAMESAKES]).select_related("project", "inspection")
    found = (SpectraFile(dataset, file) for file in rows if (dataset := public_dataset(file.project)))
    yield from sorted((one for one in found if one.index), key=lambda one: (not one.has_peaks, one.file.pk))


class IdentificationList:
    """A result's identifications, to be sliced: only those asked for are read."""

    def __init__(self, dataset: Dataset, file: DataFile) -> None:
        self._dataset = dataset
        self._result = SpectraFile(dataset, file).checked
        stored = Identifications.load(self._result.sidecars) if self._result else None
        self._count = len(stored.rows) if stored else 0

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, span: slice) -> list[dict[str, Any]]:
        start, stop, _step = span.indices(self._count)
        if self._result is None or start >= stop:
            return []
        page = page_identifications(
            self._result, spectra_at=self._spectra_at, start=start, count=stop - start
        )
        return [self._described(asdict(found)) for found in page.identifications]

    def _described(self, found: dict[str, Any]) -> dict[str, Any]:
        """`file` and `index` are given only where they lead to a spectrum that can be shown."""
        spectra, position = self._spectra.get(found.pop("spectra_path")), found.pop("position")
        if spectra and spectra.has_peaks and position is not None:
            return {**found, "file": spectra.file.pk, "index": position}
        return {**found, "file": None, "index": None}

    def _spectra_at(self, location: str) -> CheckedFile | None:
        spectra = self._spectra.get(self._paths.get(location, ""))
        return spectra.checked if spectra else None

    @cached_property
    def _paths(self) -> Mapping[str, str]:
        assert self._result
        links = (link for link in links_of(self._dataset) if link["result"] == self._result.path)
        return {one["location"]: one["path"] for link in links for one in link["locations"] if one["path"]}

    @cached_property
    def _spectra(self) -> Mapping[str, SpectraFile]:
        files = self._dataset.files.filter(path__in=set(self._paths.values())).select_related("inspection")
        return {file.path: SpectraFile(self._dataset, file) for file in files}

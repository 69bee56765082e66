"""mzML 1.0 and 1.1 (https://www.psidev.info/mzML), and the document that imzML and mzMLb share with it."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import BinaryIO

from validators.findings import Findings
from validators.formats import Depth
from validators.reading import Reading
from validators.spectra.arrays import max_base64_bytes
from validators.spectra.model import Spectrum, Wanted, base_name, whole
from validators.spectra.mzml_layout import Layout, ParamGroups
from validators.spectra.mzml_records import ArrayStore, InlineArrays, Records
from validators.spectra.mzml_shapes import KEPT_SHAPES, Lifted, Lifter
from validators.spectra.survey import Survey, surveying
from validators.spectra.terms import Term, software_name, state_instrument
from validators.spectra.xml_offsets import IndexCheck, MarkedXml, elements_from, offset_of
from validators.spectrum_index import UNKNOWN
from validators.xml import Element, children, descendants, namespace, read_xml
from validators.xml_schema import SCHEMA_FAULT, SchemaSample

_GROUPS = "referenceableParamGroupList"
_REQUIRED = ("cvList", "fileDescription", "softwareList", "instrumentConfigurationList", "dataProcessingList")
_SECTIONS = (*_REQUIRED, _GROUPS, "sampleList", "scanSettingsList")
_RECORDS = ("spectrum", "chromatogram")
_INDEX_NAME = "the index itself"


def read(reading: Reading) -> None:
    with reading.source.open() as stream, surveying(reading) as survey:
        Document(reading, survey, InlineArrays(reading.source.size)).read(stream)


def fetch(wanted: Wanted) -> Spectrum:
    with wanted.source.open() as stream:
        return fetch_from(stream, InlineArrays(wanted.source.size), wanted)


def fetch_from(stream: BinaryIO, store: ArrayStore, wanted: Wanted) -> Spectrum:
    findings = Findings()
    groups = ParamGroups(findings)
    elements, before = elements_from(stream, wanted, (_GROUPS, "spectrum"))
    for name, element in elements:
        if name == _GROUPS:
            groups.define(element)
        elif (before := before - 1) < 0:
            return Records(store, findings).spectrum(Layout(element, groups), {}, UNKNOWN)
    raise IndexError(wanted.position)


class Document:
    """One pass over the XML. `on_spectrum` sees each spectrum before the survey does."""

    def __init__(
        self,
        reading: Reading,
        survey: Survey,
        store: ArrayStore,
        on_spectrum: Callable[[Spectrum], None] = lambda spectrum: None,
    ) -> None:
        self.file_terms: list[Term] = []
        self._reading = reading
        self._survey = survey
        self._on_spectrum = on_spectrum
        self._records = Records(store, survey.findings)
        self._groups = ParamGroups(survey.findings)
        self._shared_layout = lru_cache(KEPT_SHAPES)(partial(Layout, groups=self._groups))
        self._schema = SchemaSample(survey.findings)
        self._index = IndexCheck(survey.findings)
        self._stated: dict[str, str] = {}  # by element: its count or its text

    def read(self, stream: BinaryIO) -> None:
        xml = MarkedXml(stream, *_RECORDS, "indexList", checksum_in="fileChecksum")
        lifter = Lifter(xml.start)
        for name, element in read_xml(
            xml.chunks(lifter.rewrite),
            (*_SECTIONS, *_RECORDS, "offset", "indexListOffset", "fileChecksum"),
            opening=("indexedmzML", "run", "spectrumList", "chromatogramList", "indexList"),
            max_text_bytes=max_base64_bytes(),
        ):
            if name in _RECORDS:
                offset = offset_of(element)
                self._read_record(name, element, offset, lifter.lifted.pop(offset, None))
            elif name == "offset":
                self._index.compare(element.get("idRef", ""), element.text)
            elif name in _SECTIONS:
                self._read_section(name, element)
            else:
                self._read_bookkeeping(name, element)
        self._check_bookkeeping(xml)
        if self._records.skipped_arrays:
            self._reading.depth = Depth.STRUCTURE

    def _read_record(self, name: str, element: Element, offset: int, lifted: Lifted | None) -> None:
        layout = self._shared_layout(lifted.skeleton) if lifted else Layout(element, self._groups)
        values = lifted.values if lifted else {}
        record_id = values.get(layout.id, layout.id)
        if name == "spectrum":
            spectrum = self._records.spectrum(layout, values, offset)
            self._on_spectrum(spectrum)
            self._survey.add(spectrum)
        else:
            self._survey.add_chromatogram(self._records.chromatogram(layout, values))
        self._index.note(record_id, offset)
        if self._schema.is_due(name):
            original = lifted.element(namespace(element)) if lifted else element
            if original is not None:
                self._schema.check(original, {"spectrum": record_id})

    def _read_section(self, name: str, section: Element) -> None:
        self._stated[name] = ""
        self._schema.check(section)
        terms, state = self._groups.terms, self._survey.state
        if name == _GROUPS:
            self._groups.define(section)
        elif name == "fileDescription":
            # Groups are defined after this section, so its references to them cannot be followed yet.
            content = ParamGroups(Findings()).terms
            self.file_terms = [term for inner in children(section, "fileContent") for term in content(inner)]
            state(
                source_files=(base_name(file.get("name", "")) for file in descendants(section, "sourceFile"))
            )
        elif name == "softwareList":
            state(
                software=(
                    software_name(terms(software), software.get("id", ""), _version(software))
                    for software in children(section, "software")
                )
            )
        elif name == "instrumentConfigurationList":
            for instrument in children(section, "instrumentConfiguration"):
                sources = [term for source in descendants(instrument, "source") for term in terms(source)]
                state_instrument(self._survey, terms(instrument, without=["componentList"]), sources)

    def _read_bookkeeping(self, name: str, element: Element) -> None:
        if name == "run":
            self._survey.state(acquired_at=element.get("startTimeStamp", ""))
        elif name == "indexList":
            self._index.note(_INDEX_NAME, offset_of(element))
        self._stated[name] = element.get("count") or element.text or ""

    def _check_bookkeeping(self, xml: MarkedXml) -> None:
        survey, stated = self._survey, self._stated
        survey.check_count("spectra", whole(stated.get("spectrumList")), survey.spectra)
        survey.check_count("chromatograms", whole(stated.get("chromatogramList")), survey.chromatograms)
        for name in _REQUIRED:
            if name not in stated:
                survey.findings.add(SCHEMA_FAULT, value=f"The element '{name}' is missing.")
        if "indexedmzML" in stated:
            if "indexList" in stated:
                self._index.compare(_INDEX_NAME, stated.get("indexListOffset"))
            self._index.report_unlisted()
        if "fileChecksum" in stated:
            xml.check_checksum(stated["fileChecksum"], survey.findings)


def _version(software: Element) -> str:
    """mzML 1.0 keeps it on the term."""
    return next(filter(None, (element.get("version") for element in software.iter("*"))), "")

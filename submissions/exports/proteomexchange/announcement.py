"""ProteomeXchange's announcement of a dataset, in version 1.5.0 of its schema."""

from collections.abc import Iterable, Iterator, Sequence
from posixpath import basename

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from lxml import etree

from submissions.exports.definition import Document, Export
from submissions.exports.gaps import cell_of, check_proteomics_runs, recommend
from submissions.exports.material import Material, values_of
from submissions.exports.proteomexchange import terms
from submissions.exports.proteomexchange.contacts import Contact, lab_head_of, submitter_of
from submissions.exports.proteomexchange.files import is_complete
from submissions.exports.proteomexchange.terms import Param
from submissions.exports.writing import add_element, xml_bytes
from submissions.services.datasets import Dataset
from validators.findings import Findings, Rule, Severity
from validators.standards import shared_fields as shared
from validators.standards.core_fields import DESCRIPTION, SPECIES, TITLE
from validators.standards.fields import split_values

FORMAT_VERSION = "1.5.0"
TEST_REPOSITORY = "TestRepo"
PLACEHOLDER_ID = "PXT000000"  # PXT marks a test
DRAFT_NOTE = " A draft: this dataset has no ProteomeXchange accession, and the id is a placeholder. "
VOCABULARIES = {
    "MS": ("PSI-MS", "https://purl.obolibrary.org/obo/ms.obo"),
    "MOD": ("PSI-MOD", "https://purl.obolibrary.org/obo/mod.obo"),
    "UNIMOD": ("UNIMOD", "https://www.unimod.org/obo/unimod.obo"),
}

PEER_REVIEWED = Param("MS:1002854", "Peer-reviewed dataset")
NOT_PEER_REVIEWED = Param("MS:1002855", "Non peer-reviewed dataset")
COMPLETE = Param("MS:1002856", "Supported dataset by repository")
PARTIAL = Param("MS:1002857", "Unsupported dataset by repository")
ORIGINAL = Param("MS:1002868", "Original data")
NO_MODIFICATIONS = Param("MS:1002864", "No PTMs are included in the dataset")
NO_PUBLICATION = Param("MS:1002853", "Dataset with no associated published manuscript")
SUBMITTER = Param("MS:1002037", "dataset submitter")
LAB_HEAD = Param("MS:1002332", "lab head")
DOI = ("MS:1001922", "Digital Object Identifier (DOI)")
# PSI-MS has only the particular kinds of DIA as methods, and a project does not say which it used.
ACQUISITIONS = {
    "DDA": Param("MS:1003221", "data-dependent acquisition"),
    "SRM": Param("MS:1000206", "selected reaction monitoring"),
    "PRM": Param("MS:1003907", "parallel reaction monitoring"),
}

DRAFT = Rule(
    "export.px-draft",
    Severity.INFO,
    f"The dataset has no PXD accession, so this is a draft: {PLACEHOLDER_ID} at {TEST_REPOSITORY}.",
    "A curator records the accession that a partner repository gives.",
)
NO_REPOSITORY = Rule(
    "export.px-repository",
    Severity.WARNING,
    f"This portal does not say which partner gave {{value}}, so the host is given as {TEST_REPOSITORY}.",
    "Ask the portal's operator to set IONDOCK_PX_REPOSITORY.",
)
NO_TAXON = Rule(
    "export.px-taxon",
    Severity.WARNING,
    "The species “{value}” has no known taxonomy id, so only its name is given.",
    "Add its id from NCBI Taxonomy, as in “Mus musculus (NCBITaxon:10090)”.",
)


def announcement_name(material: Material) -> str:
    return f"{material.stem}.px.xml"


def check(material: Material, findings: Findings) -> None:
    """The schema can be met without the recommended values, but ProteomeCentral asks for them."""
    check_proteomics_runs(material, findings)
    recommend(material, findings, DESCRIPTION, shared.KEYWORDS, shared.LAB_HEAD_NAME, shared.INSTRUMENT)
    terms.check_modifications(material, findings)
    for sample in material.samples:
        if (species := sample.get(SPECIES.key)) and not terms.taxon_of(species):
            findings.add(NO_TAXON, cell_of(SPECIES, sample), value=species, group=species)
    if not material.dataset.pxd:
        findings.add(DRAFT)
    elif not settings.PX_REPOSITORY:
        findings.add(NO_REPOSITORY, value=material.dataset.pxd)


def write(material: Material) -> list[Document]:
    dataset, paths = material.dataset, material.case.by_path
    root = etree.Element(
        "ProteomeXchangeDataset", id=dataset.pxd or PLACEHOLDER_ID, formatVersion=FORMAT_VERSION
    )
    if not dataset.pxd:
        root.addprevious(etree.Comment(DRAFT_NOTE))
    vocabularies = add_element(root, "CvList")
    for short_name, (full_name, uri) in VOCABULARIES.items():
        add_element(vocabularies, "Cv", id=short_name, fullName=full_name, uri=uri)
    _add_change_log(root, dataset)
    _add_summary(root, material)
    _add_list(root, "DatasetIdentifier", _identifiers(dataset))
    _add_list(root, "DatasetOrigin", [[ORIGINAL]])
    _add_list(root, "Species", map(_species, values_of(SPECIES, material.samples)))
    models = terms.instruments(material, paths) or [terms.INSTRUMENT_MODEL]
    _add_list(root, "Instrument", ([model] for model in models), numbered=True)
    if modes := [one for one in values_of(shared.ACQUISITION, material.methods) if one in ACQUISITIONS]:
        _add_params(root, "AcquisitionMethodList", [ACQUISITIONS[mode] for mode in modes])
    _add_params(root, "ModificationList", terms.modifications(material, paths, none=NO_MODIFICATIONS))
    _add_list(root, "Contact", _contacts(material), numbered=True)
    _add_list(root, "Publication", _publications(dataset) or [[NO_PUBLICATION]], numbered=True)
    keywords = split_values(material.case.stated(shared.KEYWORDS)) or [""]
    _add_params(root, "KeywordList", [Param("MS:1001925", "submitter keyword", word) for word in keywords])
    _add_list(root, "FullDatasetLink", [[Param("MS:1002845", "Associated file URI", dataset.url)]])
    _add_files(root, material)
    return [Document.of(announcement_name(material), xml_bytes(root))]


def _add_params(parent: etree._Element, tag: str, params: Iterable[Param], **attributes: str) -> None:
    element = add_element(parent, tag, **attributes)
    for param in params:
        add_element(
            element,
            "cvParam",
            cvRef=param.vocabulary,
            accession=param.id,
            name=param.label,
            value=param.value,
        )


def _add_list(
    root: etree._Element, tag: str, entries: Iterable[Sequence[Param]], *, numbered: bool = False
) -> None:
    wrapper = add_element(root, f"{tag}List")
    for number, params in enumerate(entries, start=1):
        _add_params(wrapper, tag, params, id=f"{tag}_{number}" if numbered else "")


def _add_change_log(root: etree._Element, dataset: Dataset) -> None:
    """It is required from the second revision on, and forbidden before."""
    newest = dataset.version.number if dataset.version else 1
    if corrections := [version for version in reversed(dataset.versions) if 1 < version.number <= newest]:
        log = add_element(root, "ChangeLog")
        for version in corrections:
            day = timezone.localdate(version.published_at).isoformat()
            add_element(log, "ChangeLogEntry", version.note, version=str(version.number), date=day)


def _add_summary(root: etree._Element, material: Material) -> None:
    dataset = material.dataset
    summary = add_element(
        root,
        "DatasetSummary",
        title=material.case.stated(TITLE),
        announceDate=timezone.localdate(
            dataset.version.published_at if dataset.version else None
        ).isoformat(),
        hostingRepository=(dataset.pxd and settings.PX_REPOSITORY) or TEST_REPOSITORY,
    )
    add_element(summary, "Description", material.case.stated(DESCRIPTION))
    _add_params(summary, "ReviewLevel", [PEER_REVIEWED if dataset.publication else NOT_PEER_REVIEWED])
    _add_params(summary, "RepositorySupport", [COMPLETE if is_complete(material) else PARTIAL])


def _identifiers(dataset: Dataset) -> Iterator[list[Param]]:
    revision = dataset.version.number if dataset.version else 1
    yield [
        Param("MS:1001919", "ProteomeXchange accession number", dataset.pxd or PLACEHOLDER_ID),
        Param("MS:1001921", "ProteomeXchange accession number version number", str(revision)),
    ]
    if dataset.doi:
        yield [Param(*DOI, dataset.doi)]


def _species(name: str) -> list[Param]:
    taxon = terms.taxon_of(name)
    named = Param("MS:1001469", "taxonomy: scientific name", taxon.label if taxon else name)
    return [named, Param("MS:1001467", "taxonomy: NCBI TaxID", taxon.id)] if taxon else [named]


def _contacts(material: Material) -> list[list[Param]]:
    people = {SUBMITTER: submitter_of(material), LAB_HEAD: lab_head_of(material)}
    return [[role, *_contact_params(contact)] for role, contact in people.items() if contact.name]


def _contact_params(contact: Contact) -> list[Param]:
    params = (
        Param("MS:1000586", "contact name", contact.name),
        Param("MS:1000590", "contact affiliation", contact.affiliation),
        Param("MS:1000589", "contact email", contact.email),
    )
    return [param for param in params if param.value]


def _publications(dataset: Dataset) -> list[list[Param]]:
    """The reference and the DOI are of one paper. Of several PubMed ids, nothing says which is its."""
    stated = dataset.publication
    pubmed_ids = split_values(stated.get(shared.PUBMED_IDS.key, ""))
    listed = [Param("MS:1000879", "PubMed identifier", pubmed_id) for pubmed_id in pubmed_ids]
    described = (
        Param("MS:1002866", "Reference", stated.get(shared.PUBLICATION_REFERENCE.key, "")),
        Param(*DOI, stated.get(shared.PUBLICATION_DOI.key, "")),
    )
    paper = [param for param in described if param.value]
    papers = [listed + paper] if len(listed) == 1 else [*([param] for param in listed), paper]
    return list(filter(None, papers))


def _add_files(root: etree._Element, material: Material) -> None:
    ids = dict(material.dataset.files.values_list("path", "pk"))
    wrapper = add_element(root, "DatasetFileList")
    for number, file in enumerate((file for file in material.case.files if file.path in ids), start=1):
        param = terms.file_param(file.inspection.kind, ids[file.path])
        _add_params(wrapper, "DatasetFile", [param], id=f"File_{number}", name=basename(file.path))


PX_XML = Export(
    "px-xml",
    _("ProteomeXchange announcement"),
    _("The XML with which a partner repository announces the dataset."),
    check,
    write,
)

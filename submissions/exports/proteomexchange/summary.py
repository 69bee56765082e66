"""PRIDE's summary file, `submission.px`, and its list of checksums."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from submissions.exports.definition import Document, Export
from submissions.exports.material import Material, values_of
from submissions.exports.proteomexchange import pride_terms
from submissions.exports.proteomexchange.contacts import lab_head_of, submitter_of
from submissions.exports.proteomexchange.listing import RESULT, Listing
from submissions.exports.proteomexchange.pride_rules import TEXTS, check
from submissions.exports.writing import one_line, table_blocks
from validators.sheets.own import FORMULA_START
from validators.standards import shared_fields as shared
from validators.standards.core_fields import SAMPLE_NAME
from validators.standards.fields import split_values
from validators.standards.proteomexchange.attributes import COMPLETE, PARTIAL

WITHHELD = "withheld"
WITHHELD_NOTE = "E-mail addresses are withheld from the public. Fill them in before submitting to PRIDE."
MAX_FACTOR_LENGTH = 499

Line = Sequence[str]


def write(material: Material) -> list[Document]:
    listing = Listing(material)
    lines = [
        *([] if material.dataset.with_contact_details else [("COM", WITHHELD_NOTE)]),
        *(("MTD", key, value) for key, value in _metadata(material, listing)),
        (),
        *_file_lines(listing),
        *(_sample_lines(material, listing) if listing.is_complete else ()),
    ]
    checksums = [(entry.name, entry.sha1) for entry in listing.entries if entry.sha1]
    documents = [Document.of("submission.px", _text(lines)), Document.of("checksum.txt", _text(checksums))]
    if renamed := [(entry.path, entry.name) for entry in listing.entries if entry.is_renamed]:
        table = table_blocks([("path here", "name for PRIDE"), *renamed], "\t")
        documents.append(Document.of("renamed.tsv", b"".join(table)))
    return documents


def _text(lines: Iterable[Line]) -> bytes:
    return "".join("\t".join(map(_cell, line)) + "\n" for line in lines).encode()


def _cell(text: str) -> str:
    """The format has no quoting. PRIDE trims a leading space, which keeps a spreadsheet from calculating."""
    line = one_line(text)
    return f" {line}" if FORMULA_START.match(line) or line.startswith('"') else line


def _metadata(material: Material, listing: Listing) -> Iterator[tuple[str, str]]:
    stated, submitter = material.case.stated, submitter_of(material)
    for role, contact in (("submitter", submitter), ("lab_head", lab_head_of(material))):
        yield f"{role}_name", contact.name
        yield f"{role}_email", contact.email or WITHHELD
        yield f"{role}_affiliation", contact.affiliation
    yield "submitter_pride_login", submitter.email or WITHHELD  # PRIDE's accounts go by address
    yield from ((text.key, stated(text.field)) for text in TEXTS)
    yield "keywords", ", ".join(split_values(stated(shared.KEYWORDS)))
    yield "submission_type", COMPLETE if listing.is_complete else PARTIAL
    yield from (("experiment_type", term) for term in pride_terms.experiment_types(material.methods))
    for key, terms in pride_terms.describing(material, list(material.case.by_path)).items():
        yield from ((key, term) for term in terms)
    yield from (("pubmed_id", pubmed_id) for pubmed_id in split_values(stated(shared.PUBMED_IDS)))
    if doi := stated(shared.PUBLICATION_DOI):
        yield "doi", doi
    if material.dataset.pxd:
        yield "resubmission_px", material.dataset.pxd


def _file_lines(listing: Listing) -> Iterator[Line]:
    numbers = defaultdict(list)
    for entry in listing.entries:
        numbers[entry.file.path].append(entry.number)
    yield "FMH", "file_id", "file_type", "file_path", "file_mapping"
    for entry in listing.entries:
        sources = sorted(
            number for path in listing.sources.get(entry.file.path, ()) for number in numbers[path]
        )
        path = entry.name if entry.is_renamed else entry.path
        yield "FME", str(entry.number), entry.type, path, ",".join(map(str, sources))


def _sample_lines(material: Material, listing: Listing) -> Iterator[Line]:
    yield ()
    yield "SMH", "file_id", *pride_terms.KEYS, "experimental_factor"
    for entry in listing.entries:
        if entry.type == RESULT:
            paths = [entry.file.path, *listing.sources[entry.file.path]]
            samples = material.samples_of(paths)
            factors = values_of(shared.CONDITION, samples) or values_of(SAMPLE_NAME, samples)
            terms = pride_terms.describing(material, paths)
            cells = (",".join(terms[key]) for key in pride_terms.KEYS)
            yield "SME", str(entry.number), *cells, ", ".join(factors)[:MAX_FACTOR_LENGTH]


SUBMISSION_PX = Export(
    "submission-px",
    _("PRIDE submission"),
    _("The summary file and checksums that PRIDE's submission tool takes."),
    check,
    write,
)

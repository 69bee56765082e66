"""How to cite a dataset."""

import re
from dataclasses import dataclass
from urllib.parse import quote

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.services.datasets import Dataset
from validators.standards.fields import split_values
from validators.standards.shared_fields import PUBLICATION_DOI, PUBMED_IDS

_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_"},
    # BibTeX counts a brace even behind a backslash.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}
_NOT_ONE_PERSON = re.compile(r"\band\b|,.*,", re.IGNORECASE)


def doi_url(doi: str) -> str:
    return f"https://doi.org/{quote(doi)}"


def publication_links(dataset: Dataset) -> dict[str, str]:
    """The addresses of the paper, by the identifiers that lead to them."""
    doi, pubmed_ids = (dataset.publication.get(field.key, "") for field in (PUBLICATION_DOI, PUBMED_IDS))
    links = {f"doi:{doi}": doi_url(doi)} if doi else {}
    return links | {f"PMID {n}": f"https://pubmed.ncbi.nlm.nih.gov/{n}/" for n in split_values(pubmed_ids)}


@dataclass(frozen=True)
class Citation:
    dataset: Dataset

    @property
    def year(self) -> int:
        version = self.dataset.version
        return timezone.localdate(version.published_at if version else None).year

    @property
    def version(self) -> str:
        """Empty until the files are published."""
        version = self.dataset.version
        return str(version.number) if version and not version.is_announcement else ""

    @property
    def url(self) -> str:
        return doi_url(self.dataset.doi) if self.dataset.doi else self.dataset.url

    @property
    def accessions(self) -> str:
        return ", ".join(filter(None, (self.dataset.project.accession, self.dataset.pxd)))

    @property
    def text(self) -> str:
        creators = "; ".join(creator["name"] for creator in self.dataset.creators)
        edition = _("Data set, version %s") % self.version if self.version else _("Data set")
        title = self.dataset.described.title.rstrip(".。")
        return (
            f"{creators} ({self.year}). {title} [{edition}]. "
            f"{settings.SITE_NAME}, {self.accessions}. {self.url}"
        )

    @property
    def bibtex(self) -> str:
        authors = (_author(creator["name"], creator["is_person"]) for creator in self.dataset.creators)
        fields = {
            "author": " and ".join(authors),
            "title": f"{{{_latex(self.dataset.described.title)}}}",
            "publisher": _latex(settings.SITE_NAME),
            "year": str(self.year),
            "version": self.version,
            "note": _latex(self.accessions),
            "doi": self.dataset.doi,
            "url": self.url,
        }
        key = self.dataset.project.accession + (f"v{self.version}" if self.version else "")
        lines = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items() if text)
        return f"@misc{{{key},\n{lines}}}"


def _author(name: str, is_person: bool) -> str:
    """Braces keep BibTeX from taking a name apart."""
    return _latex(name) if is_person and not _NOT_ONE_PERSON.search(name) else f"{{{_latex(name)}}}"


def _latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))

"""The columns that HIPC's and the GC-MS standard's tables have, under the names that people give them."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from validators.tables.headers import NEAR_ENOUGH, Header, key_of


@dataclass(frozen=True, slots=True)
class Column:
    """`spellings` and `stand_ins` are patterns over keys. A stand-in is wrong, but shows what was meant."""

    name: str
    spellings: str = ""
    stand_ins: str = ""

    def find_all(self, header: Header) -> list[int]:
        return _matching(header, self.spellings or key_of(self.name))

    def find(self, header: Header) -> int | None:
        return next(iter(self.find_all(header)), None)

    def meant(self, header: Header) -> int | None:
        """The column itself, else a misspelling of it, else a stand-in."""
        misspelt = header.nearest(self.name)
        stand_ins = _matching(header, self.stand_ins) if self.stand_ins else []
        return next((at for at in (self.find(header), misspelt, *stand_ins) if at is not None), None)


_OBSERVED = "(?:row|average|precursor|observed|measured)?"
_ID = "(?:ids?|identifier|accession)?"

PROTEIN = Column(
    "Protein", stand_ins=f"(?:uniprot(?:kb)?|proteins?){_ID}|protein(?:name|group)s?|accessions?"
)
INTENSITY = Column(
    "Intensity", stand_ins=r".*(?:abundance|area|concentration|amount|quantity|lfq).*|value|es\d+|signal"
)
RETENTION_TIME = Column(
    "Retention Time",
    f"{_OBSERVED}(?:retention(?:time)?|rettime|rt)(?:rt)?(?:in)?(?:min.*|s|sec.*)?",
    "time.*",
)
MZ = Column("m/z", f"{_OBSERVED}(?:mz|massto?charge|masscharge)(?:ratio|value)?", "mass")
CHARGE = Column("z", f"{_OBSERVED}(?:z|z?charge(?:z|state)?)")
LIPID = Column("Lipid", "lipids?(?:name|species|molecule)?")
METABOLITE = Column("Metabolite", "(?:metabolite|compound|analyte)s?(?:name)?|(?:common|iupac)name")
HMDB = Column("HMDB ID", f"hmdb{_ID}")
PUBCHEM = Column("PubChem ID", f"pubchem(?:compound)?c?{_ID}|cid")
REFMET = Column("RefMet ID", f"refmet{_ID}")

NAME = Column("Name", stand_ins="(?:metabolite|compound)s?(?:name)?")
RET_TIME = Column("Ret_Time", stand_ins=RETENTION_TIME.spellings)
PEAK_ION = Column("Peak_Ion", stand_ins="(?:quant|base)?(?:ion|mz|mass)")
VALUE = Column("Value", stand_ins="intensity|(?:peak)?(?:area|height)|abundance")

_INTENSITY_WORD = re.compile(r"intensit(?:y|ies)", re.I)
_ACCESSION = re.compile(r"(?<![A-Za-z0-9])ES\d+(?![A-Za-z0-9])", re.I)
_WORD = r"(?<![^\W_])(?:{})(?![^\W_])"
_QUALIFIER = re.compile(_WORD.format(r"lfq|relative|normali[sz]ed|a\.u\.?|arbitrary units|counts|cps"), re.I)
_STATISTIC = re.compile(r"sd|stdev|se|sem|cv|rsd|mean|average|median|total|sum|ratio|rank|units?|log\d*|au")
_AROUND_AN_ID = " \t\n_-.:,;/|()[]{}（）：，"


def intensity_columns(header: Header) -> dict[str, list[int]]:
    """By sample id, which is empty for a plain `Intensity`. More than one column for an id is a fault."""
    plain: dict[str, list[int]] = {}
    qualified: dict[str, list[int]] = {}
    for column, name in _worded(header):
        if _INTENSITY_WORD.search(name):
            rest = _INTENSITY_WORD.sub(" ", name)
            sample = sample_accession(rest) or _QUALIFIER.sub(" ", rest).strip(_AROUND_AN_ID)
            if not _STATISTIC.fullmatch(key_of(sample)):
                (qualified if _QUALIFIER.search(rest) else plain).setdefault(sample, []).append(column)
    return dict(sorted((qualified | plain).items(), key=lambda entry: entry[1]))


def misspelt_intensity_columns(header: Header) -> list[int]:
    return [
        column
        for column, name in _worded(header)
        if not _INTENSITY_WORD.search(name)
        and any(
            word[0] == "i" and SequenceMatcher(None, word, "intensity").ratio() >= NEAR_ENOUGH
            for word in re.findall(r"[a-z]{7,11}", name[:200].lower())
        )
    ]


def sample_accession(name: str) -> str:
    """ImmPort's own form of a sample's id, if the name holds one."""
    match = _ACCESSION.search(name)
    return match[0].upper() if match else ""


def _worded(header: Header) -> list[tuple[int, str]]:
    """Rows of data are tried as headers too, and most of their cells are numbers."""
    return [(column, header.names[column]) for column, key in enumerate(header.keys) if not key.isdigit()]


def _matching(header: Header, pattern: str) -> list[int]:
    matches = re.compile(pattern).fullmatch
    return [column for column, key in enumerate(header.keys) if len(key) < 100 and matches(key)]

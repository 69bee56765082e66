"""Small files of every result and sequence format, all made up."""

from pathlib import Path

from tests.support.inspecting import check
from validators.synthetic.results import search
from validators.synthetic.results_files import write_fasta, write_mzidentml, write_mztab, write_pepxml
from validators.synthetic.spectra import dda_run

SCANS = dda_run(12)
SEARCH = search({"run.mzML": SCANS}, decoys=2)

MZTAB_M = """\
MTD\tmzTab-version\t2.0.0-M
MTD\tsoftware[1]\t[, , "Peaks, picked", 2.1]
MTD\tms_run[1]-location\tfile:///data/run.mzML
MTD\tsample[1]-species[1]\t[NCBITaxon, NCBITaxon:10090, Mus musculus, ]

SMH\tSML_ID\tSMF_ID_REFS\tchemical_name\tdatabase_identifier\tabundance_assay[1]
SML\t1\t1 | 2\tleucine|isoleucine\tCHEBI:25017|null\t1200.5

SFH\tSMF_ID\tSME_ID_REFS\tcharge
SMF\t1\t1\t1
SMF\t2\t2\t1

SEH\tSME_ID\tspectra_ref\trank
SME\t1\tms_run[1]:scan=2\t1
SME\t2\tms_run[1]:feature 7\t1
"""
PEFF = """\
# PEFF 1.0
# //
# DbName=Made up
# NumberOfEntries=2
# //
>sp:Z9Z9Z1 \\TaxName=Mus musculus \\NcbiTaxId=10090 \\Length=8
MKAAGGLR
>sp:Z9Z9Z2 \\Length=12
MKDDEE
FFGGHK
"""
PROTXML = """\
<protein_summary><protein_summary_header reference_database="/db/mouse.fasta" sample_enzyme="trypsin">
<program_details analysis="proteinprophet" version="6"/></protein_summary_header>
<protein_group><protein protein_name="P1" probability="1"><annotation protein_description="One"/></protein>
<protein protein_name="DECOY_P2" probability="0"/></protein_group></protein_summary>
"""
XTANDEM = """\
<bioml label="models from 'run.mgf'"><group type="model" id="1" mh="800.4" z="2">
<protein label="P1 One"><peptide><domain seq="AAGGLR" start="11"><aa at="13" modified="16"/></domain>
</peptide></protein><protein label="P2 T..."><note label="description">P2 Two:reversed</note>
<peptide><domain seq="AAGGLR"/></peptide></protein>
<group type="support"/></group><group type="parameters">
<note label="protein, cleavage site">[RK]|{P}</note><note label="residue, modification mass">57.02@C</note>
</group></bioml>
"""
MZQUANTML = """\
<MzQuantML version="1.0.1"><AssayList><Assay id="a1"/><Assay id="a2"/></AssayList>
<ProteinList><Protein id="p1" accession="P1"><PeptideConsensus_refs>pep1</PeptideConsensus_refs></Protein>
<AssayQuantLayer><ColumnIndex>a1 a2</ColumnIndex><DataMatrix><Row object_ref="p1">1.5 2.5</Row></DataMatrix>
</AssayQuantLayer></ProteinList><PeptideConsensusList><PeptideConsensus id="pep1"/></PeptideConsensusList>
</MzQuantML>
"""
TRAML = """\
<TraML version="1.0.0"><ProteinList><Protein id="P1"/></ProteinList>
<CompoundList><Peptide id="pep1" sequence="AAGGLR"><ProteinRef ref="P1"/></Peptide></CompoundList>
<TransitionList><Transition id="t1" peptideRef="pep1">
<Precursor><cvParam accession="MS:1000827" value="272.66"/></Precursor></Transition></TransitionList></TraML>
"""
PSI_MI_XML = """\
<entrySet level="2" version="5"><entry><experimentList><experimentDescription id="1"/></experimentList>
<interactorList><interactor id="2"><xref><primaryRef db="uniprotkb" id="P1"/></xref>
<organism ncbiTaxId="10090"><names><fullName>Mus musculus</fullName></names></organism></interactor>
</interactorList><interactionList><interaction id="3"><experimentRef>1</experimentRef>
<participant><interactorRef>2</interactorRef></participant></interaction></interactionList></entry></entrySet>
"""
PRIDE_XML = """\
<ExperimentCollection version="2.1"><Experiment><Title>Made up</Title><mzData><spectrumList count="1">
<spectrum id="7"><spectrumInstrument msLevel="2"/><cvParam accession="PSI:1000040" value="272.66"/>
<mzArrayBinary><data precision="32" endian="little" length="1">AADIQg==</data></mzArrayBinary>
<intenArrayBinary><data precision="32" endian="little" length="1">AACAPw==</data></intenArrayBinary>
</spectrum></spectrumList></mzData><GelFreeIdentification><Accession>P1</Accession>
<PeptideItem><Sequence>AAGGMR</Sequence><SpectrumReference>7</SpectrumReference><ModificationItem>
<ModLocation>5</ModLocation><ModAccession>MOD:00719</ModAccession></ModificationItem></PeptideItem>
</GelFreeIdentification></Experiment></ExperimentCollection>
"""

_WRITERS = {
    "a.mzid": lambda path: write_mzidentml(path, SEARCH),
    "a.mztab": lambda path: write_mztab(path, SEARCH),
    "a.pep.xml": lambda path: write_pepxml(path, SEARCH),
    "a.fasta": lambda path: write_fasta(path, SEARCH.proteins),
}
_TEXTS = {
    "m.mztab": MZTAB_M,
    "a.peff": PEFF,
    "a.prot.xml": PROTXML,
    "a.t.xml": XTANDEM,
    "a.mzq": MZQUANTML,
    "a.traml": TRAML,
    "pride.xml": PRIDE_XML,
    "mi.xml": PSI_MI_XML,
}
NAMES = [*_WRITERS, *_TEXTS]


def sample_text(name: str, folder: Path) -> str:
    return _TEXTS.get(name) or _WRITERS[name](folder / name).read_text()


def check_text(name: str, text: str | bytes, folder: Path):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return check(path, folder)


def check_sample(name: str, folder: Path, *edits: tuple[str, str]):
    """Each edit replaces the first occurrence of a text."""
    text = sample_text(name, folder)
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    return check_text(name, text, folder)


def faults(checked) -> dict[str, str]:
    """The severity of each error and warning, by code."""
    findings = checked.inspection.findings
    return {finding.code: finding.severity.value for finding in findings if finding.severity != "info"}

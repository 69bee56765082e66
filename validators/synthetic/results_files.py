"""Writes a made-up search as FASTA, mzIdentML, mzTab or pepXML."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

from validators.synthetic.results import Match, Protein, Search
from validators.synthetic.spectra import PROTON
from validators.synthetic.spectra_files import term

ENGINE = "IonDock example search"
LINE_WIDTH = 60

_PPM = ' unitCvRef="UO" unitAccession="UO:0000169" unitName="parts per million"'
_ID_FORMATS = {
    "index": ("MS:1000774", "multiple peak list nativeID format", "MS:1001062", "Mascot MGF format"),
    "scan": ("MS:1000776", "scan number only nativeID format", "MS:1000566", "ISB mzXML format"),
}
_THERMO = ("MS:1000768", "Thermo nativeID format", "MS:1000584", "mzML format")


def write_fasta(path: Path, proteins: Iterable[Protein]) -> Path:
    return _write(path, (line for protein in proteins for line in _fasta_entry(protein)))


def write_mzidentml(path: Path, search: Search) -> Path:
    """Version 1.2, valid against the schema."""
    return _write(path, _mzidentml(search))


def write_mztab(path: Path, search: Search) -> Path:
    return _write(path, ("\t".join(map(str, row)) for row in _mztab(search)))


def write_pepxml(path: Path, search: Search) -> Path:
    return _write(path, _pepxml(search))


def _write(path: Path, lines: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.writelines(f"{line}\n" for line in lines)
    return path


def _fasta_entry(protein: Protein) -> Iterator[str]:
    species = f"OS={protein.species.name} OX={protein.species.taxonomy_id}"
    yield f">{protein.id} {protein.description} {species} GN={protein.gene} PE=4 SV=1"
    for start in range(0, len(protein.sequence), LINE_WIDTH):
        yield protein.sequence[start : start + LINE_WIDTH]


def _id_formats(search: Search) -> dict[str, tuple[str, str, str, str]]:
    keys = {match.location: match.spectrum.partition("=")[0] for match in search.matches}
    return {location: _ID_FORMATS.get(keys.get(location, ""), _THERMO) for location in search.locations}


def _mzidentml(search: Search) -> Iterator[str]:
    runs = {location: f"spectra{number}" for number, location in enumerate(search.locations, start=1)}
    proteins = {protein: f"protein{number}" for number, protein in enumerate(search.proteins, start=1)}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<MzIdentML xmlns="http://psidev.info/psi/pi/mzIdentML/1.2" id="example" version="1.2.0">\n<cvList>'
    for prefix in ("MS", "UO", "UNIMOD"):
        yield f'<cv id="{prefix}" fullName="{prefix}" uri="urn:vocabulary:{prefix}"/>'
    yield f'</cvList>\n<AnalysisSoftwareList>\n<AnalysisSoftware id="engine" name="{ENGINE}" version="1.0">'
    yield f"<SoftwareName>{term('MS:1000799', 'custom unreleased software tool', ENGINE)}</SoftwareName>"
    yield "</AnalysisSoftware>\n</AnalysisSoftwareList>"
    yield from _sequences(search, proteins)
    yield from _protocol(runs.values())
    yield f'<DataCollection>\n<Inputs>\n<SearchDatabase id="database" location={quoteattr(search.database)}>'
    yield f"<FileFormat>{term('MS:1001348', 'FASTA format')}</FileFormat>"
    yield f"<DatabaseName><userParam name={quoteattr(search.database)}/></DatabaseName>\n</SearchDatabase>"
    for location, terms in _id_formats(search).items():
        yield f'<SpectraData id="{runs[location]}" location={quoteattr(location)}>'
        yield f"<FileFormat>{term(*terms[2:])}</FileFormat>"
        yield f"<SpectrumIDFormat>{term(*terms[:2])}</SpectrumIDFormat>\n</SpectraData>"
    yield '</Inputs>\n<AnalysisData>\n<SpectrumIdentificationList id="list">'
    for number, match in enumerate(search.matches, start=1):
        yield _result(number, match, runs[match.location])
    yield "</SpectrumIdentificationList>"
    yield from _inference(search, proteins)
    yield "</AnalysisData>\n</DataCollection>\n</MzIdentML>"


def _sequences(search: Search, proteins: dict[Protein, str]) -> Iterator[str]:
    yield "<SequenceCollection>"
    for protein, name in proteins.items():
        yield (
            f'<DBSequence id="{name}" accession="{protein.id}" searchDatabase_ref="database">'
            f"<Seq>{protein.sequence}</Seq>\n"
            f"{term('MS:1001088', 'protein description', protein.description)}"
            f"{term('MS:1001469', 'taxonomy: scientific name', protein.species.name)}</DBSequence>"
        )
    for number, match in enumerate(search.matches, start=1):
        yield f'<Peptide id="peptide{number}"><PeptideSequence>{match.peptide}</PeptideSequence></Peptide>'
    for number, match in enumerate(search.matches, start=1):
        yield (
            f'<PeptideEvidence id="evidence{number}" peptide_ref="peptide{number}" '
            f'dBSequence_ref="{proteins[match.protein]}" isDecoy="{str(match.protein.decoy).lower()}"/>'
        )
    yield "</SequenceCollection>"


def _inference(search: Search, proteins: dict[Protein, str]) -> Iterator[str]:
    numbers: dict[Protein, list[int]] = {}
    for number, match in enumerate(search.matches, start=1):
        numbers.setdefault(match.protein, []).append(number)
    yield '<ProteinDetectionList id="proteins">'
    for protein, matches in numbers.items():
        name = proteins[protein]
        yield f'<ProteinAmbiguityGroup id="group-{name}">'
        yield f'<ProteinDetectionHypothesis id="found-{name}" dBSequence_ref="{name}" passThreshold="true">'
        for number in matches:
            yield f'<PeptideHypothesis peptideEvidence_ref="evidence{number}">'
            yield f'<SpectrumIdentificationItemRef spectrumIdentificationItem_ref="item{number}"/>'
            yield "</PeptideHypothesis>"
        yield "</ProteinDetectionHypothesis>\n</ProteinAmbiguityGroup>"
    yield "</ProteinDetectionList>"


def _protocol(runs: Iterable[str]) -> Iterator[str]:
    yield '<AnalysisCollection>\n<SpectrumIdentification id="search" spectrumIdentificationList_ref="list"'
    yield ' spectrumIdentificationProtocol_ref="protocol">'
    yield from (f'<InputSpectra spectraData_ref="{run}"/>' for run in runs)
    yield '<SearchDatabaseRef searchDatabase_ref="database"/>'
    yield "</SpectrumIdentification>\n</AnalysisCollection>"
    yield f"""<AnalysisProtocolCollection>
<SpectrumIdentificationProtocol id="protocol" analysisSoftware_ref="engine">
<SearchType>{term("MS:1001083", "ms-ms search")}</SearchType>
<ModificationParams><SearchModification fixedMod="false" massDelta="15.994915" residues="M">
{term("UNIMOD:35", "Oxidation")}</SearchModification></ModificationParams>
<Enzymes><Enzyme id="enzyme"><EnzymeName>{term("MS:1001251", "Trypsin")}</EnzymeName></Enzyme></Enzymes>
<FragmentTolerance>{_tolerance(20)}</FragmentTolerance>
<ParentTolerance>{_tolerance(10)}</ParentTolerance>
<Threshold>{term("MS:1001494", "no threshold")}</Threshold>
</SpectrumIdentificationProtocol>\n</AnalysisProtocolCollection>"""


def _tolerance(ppm: int) -> str:
    plus = term("MS:1001412", "search tolerance plus value", ppm, _PPM)
    return plus + term("MS:1001413", "search tolerance minus value", ppm, _PPM)


def _result(number: int, match: Match, run: str) -> str:
    return (
        f'<SpectrumIdentificationResult id="result{number}" spectrumID="{match.spectrum}" '
        f'spectraData_ref="{run}">\n'
        f'<SpectrumIdentificationItem id="item{number}" rank="1" passThreshold="true" '
        f'peptide_ref="peptide{number}" chargeState="{match.scan.charge}" '
        f'experimentalMassToCharge="{match.scan.precursor_mz}" '
        f'calculatedMassToCharge="{match.calculated_mz}">\n'
        f'<PeptideEvidenceRef peptideEvidence_ref="evidence{number}"/>\n'
        "</SpectrumIdentificationItem>\n</SpectrumIdentificationResult>"
    )


def _mztab(search: Search) -> Iterator[Iterable[object]]:
    engine = f"[, , {ENGINE}, 1.0]"
    score = "[MS, MS:1001153, search engine specific score, ]"
    runs = {location: f"ms_run[{number}]" for number, location in enumerate(search.locations, start=1)}
    metadata = {
        "mzTab-version": "1.0.0",
        "mzTab-mode": "Summary",
        "mzTab-type": "Identification",
        "description": "A made-up search of made-up spectra",
        "sample_processing[1]": "[PRIDE, PRIDE:0000160, Enzyme, Trypsin]",
        "software[1]": engine,
        "protein_search_engine_score[1]": score,
        "psm_search_engine_score[1]": score,
        "fixed_mod[1]": "[MS, MS:1002453, No fixed modifications searched, ]",
        "variable_mod[1]": "[UNIMOD, UNIMOD:35, Oxidation, ]",
        "variable_mod[1]-site": "M",
        **{f"{run}-location": location for location, run in runs.items()},
    }
    yield from (("MTD", *pair) for pair in metadata.items())
    source = {"database": search.database, "database_version": "null", "search_engine": engine}
    yield from _table("PRH", "PRT", (_protein_row(protein) | source for protein in search.proteins))
    rows = (_psm_row(number, match, runs) | source for number, match in enumerate(search.matches, start=1))
    yield from _table("PSH", "PSM", rows)


def _table(header: str, prefix: str, rows: Iterable[dict[str, object]]) -> Iterator[Iterable[object]]:
    for number, row in enumerate(rows):
        if not number:
            yield from ((), (header, *row))
        yield prefix, *row.values()


def _protein_row(protein: Protein) -> dict[str, object]:
    return {
        "accession": protein.id,
        "description": protein.description,
        "taxid": protein.species.taxonomy_id,
        "species": protein.species.name,
        **dict.fromkeys(("best_search_engine_score[1]", "ambiguity_members", "modifications"), "null"),
    }


def _psm_row(number: int, match: Match, runs: dict[str, str]) -> dict[str, object]:
    return {
        "sequence": match.peptide,
        "PSM_ID": number,
        "accession": match.protein.id,
        "unique": 1,
        "retention_time": match.scan.seconds,
        "charge": match.scan.charge,
        "exp_mass_to_charge": match.scan.precursor_mz,
        "calc_mass_to_charge": match.calculated_mz,
        "spectra_ref": f"{runs[match.location]}:{match.spectrum}",
        **dict.fromkeys(("search_engine_score[1]", "modifications", "pre", "post", "start", "end"), "null"),
    }


def _pepxml(search: Search) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">'
    for location in search.locations:
        base_name, _, ending = location.rpartition(".")
        yield f'<msms_run_summary base_name={quoteattr(base_name)} raw_data=".{ending}">'
        yield '<sample_enzyme name="Trypsin"/>'
        yield f'<search_summary search_engine="{ENGINE}" search_engine_version="1.0">'
        yield f'<search_database local_path={quoteattr(search.database)} type="AA"/>\n</search_summary>'
        yield from (_query(match) for match in search.matches if match.location == location)
        yield "</msms_run_summary>"
    yield "</msms_pipeline_analysis>"


def _query(match: Match) -> str:
    scan, charge = match.scan.number, match.scan.charge
    measured, calculated = ((mz - PROTON) * charge for mz in (match.scan.precursor_mz, match.calculated_mz))
    return (
        f'<spectrum_query spectrum="run.{scan}.{scan}.{charge}" start_scan="{scan}" end_scan="{scan}" '
        f'precursor_neutral_mass="{measured:.6f}" assumed_charge="{charge}">\n<search_result>\n'
        f'<search_hit hit_rank="1" peptide="{match.peptide}" protein="{match.protein.id}" '
        f'calc_neutral_pep_mass="{calculated:.6f}"/>\n</search_result>\n</spectrum_query>'
    )

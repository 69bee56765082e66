"""Small files of each format, written for these tests around one generated search."""

import io
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import mkdtemp

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from tests.support.inspecting import check
from validators.results.peptides import PROTON
from validators.synthetic.results import search
from validators.synthetic.spectra import dda_run

SCANS = dda_run(8)
SEARCH = search({"run_01.mzML": SCANS}, decoys=1)

PROTEINS = 'Protein,Intensity ES1,ES12 Intensity,Note\nP11111,1500.25,800,"µg, Größe"\nQ22222,20.5,,NA\n'
METABOLITES = (
    "Name,Retention Time (min),m/z,z,HMDB ID,PubChem ID,Intensity\n"
    "Serine,1.25,106.0499,1,HMDB0000187,5951,700.5\n"
    "unknown,6.5,288.1,-1,,,30\n"
)
GCMS = (
    "Name\tRet_Time\tPeak_Ion\tValue\tAMDIS::purity\tAmdis::Annotation\n"
    "Valine, N,O-TMS\t12.5\t144\t0.75\t91\tL-valine\n"
    "XX-G1-P1-0020125-0217000\t20.125\t217\t300\t\t\n"
)


def inspect_bytes(content, name, work):
    path = Path(mkdtemp(dir=work), name)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return check(path, work)


def said(checked):
    """The codes of the errors and warnings."""
    return {finding.code for finding in checked.inspection.findings if finding.severity != "info"}


def finding(checked, code):
    return next(found for found in checked.inspection.findings if found.code == code)


def delimited(rows, delimiter="\t"):
    lines = [rows[0].keys(), *(row.values() for row in rows)]
    return "".join(delimiter.join(map(str, line)) + "\n" for line in lines)


def workbook(**sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def parquet(rows):
    out = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(rows), out)
    return out.getvalue()


def _mass(mz, match):
    return round((mz - PROTON) * match.scan.charge, 5)


def _each_match(row):
    return [row(match, number) for number, match in enumerate(SEARCH.matches)]


def _spectrum_name(match):
    return f"run_01.{match.scan.number:05d}.{match.scan.number:05d}.{match.scan.charge}"


SEARCH_ROWS = {
    "maxquant": _each_match(
        lambda match, number: {
            "Raw file": "run_01",
            "Scan number": match.scan.number,
            "Modified sequence": f"_{match.peptide}_",
            "Proteins": "" if match.protein.decoy else match.protein.id,
            "Charge": match.scan.charge,
            "Type": "MULTI-MSMS",
            "m/z": match.calculated_mz,
            "Mass error [ppm]": 1.5,
            "Reverse": "+" * match.protein.decoy,
            "id": number,
        }
    ),
    "fragpipe": _each_match(
        lambda match, number: {
            "Spectrum": _spectrum_name(match),
            "Spectrum File": r"D:\search\interact-run_01.pep.xml",
            "Peptide": match.peptide,
            "Charge": match.scan.charge,
            "Observed M/Z": match.scan.precursor_mz,
            "Calculated M/Z": match.calculated_mz,
            "Assigned Modifications": "",
            "Protein": match.protein.id,
        }
    ),
    "sage": _each_match(
        lambda match, number: {
            "psm_id": number,
            "peptide": match.peptide,
            "proteins": match.protein.id,
            "num_proteins": 1,
            "filename": "run_01.mzML",
            "scannr": match.scan.id,
            "label": -1 if match.protein.decoy else 1,
            "expmass": _mass(match.scan.precursor_mz, match),
            "calcmass": _mass(match.calculated_mz, match),
            "charge": match.scan.charge,
            "spectrum_q": 0.0005,
        }
    ),
    "crux": _each_match(
        lambda match, number: {
            "file": "/data/run_01.mzML",
            "scan": match.scan.number,
            "charge": match.scan.charge,
            "spectrum precursor m/z": match.scan.precursor_mz,
            "sequence": match.peptide,
            "protein id": f"{match.protein.id}(3)",
        }
    ),
    "diann": _each_match(
        lambda match, number: {
            "Run": "run_01",
            "Protein.Group": match.protein.id,
            "Modified.Sequence": match.peptide,
            "Precursor.Id": f"{match.peptide}{match.scan.charge}",
            "Precursor.Charge": match.scan.charge,
            "Q.Value": 0.0005,
        }
    ),
    "percolator": _each_match(
        lambda match, number: {
            "PSMId": f"psm_{number}",
            "score": 2.5,
            "q-value": 0.0005,
            "peptide": f"K.{match.peptide}.A",
            "proteinIds": match.protein.id,
        }
    ),
    "omssa-csv": _each_match(
        lambda match, number: {
            "Spectrum number": number,
            " Filename/id": _spectrum_name(match),
            " E-value": "1e-05",
            " Defline": f'"{match.protein.id} {match.protein.description}, made up"',
            " Charge": match.scan.charge,
        }
    ),
    "spectrast": _each_match(
        lambda match, number: {
            "### Query": _spectrum_name(match),
            "Rk": 1,
            "Dot": 0.85,
            "Proteins": match.protein.id,
        }
    ),
}
SEARCH_TABLES = {
    name: delimited(rows, "," if name == "omssa-csv" else "\t") for name, rows in SEARCH_ROWS.items()
}

SDRF = "".join(
    "\t".join(row) + "\n"
    for row in zip(
        ("source name", "liver", "liver"),
        ("characteristics[organism]", "Homo sapiens", "Homo sapiens"),
        ("characteristics[organism part]", "liver", "liver"),
        ("characteristics[biological replicate]", "1", "pooled"),
        ("assay name", "run 1", "run 2"),
        ("technology type", *["proteomic profiling by mass spectrometry"] * 2),
        ("comment[proteomics data acquisition method]", *["data-dependent acquisition"] * 2),
        ("comment[label]", *["label free sample"] * 2),
        ("comment[instrument]", *["AC=MS:1001911;NT=Q Exactive"] * 2),
        ("comment[cleavage agent details]", *["NT=Trypsin;AC=MS:1001251"] * 2),
        ("comment[modification parameters]", *["NT=Oxidation;TA=M"] * 2),
        ("comment[modification parameters]", *["NT=Carbamidomethyl;TA=C"] * 2),
        ("comment[precursor mass tolerance]", "10 ppm", "0.5 Da"),
        ("comment[fraction identifier]", "1", "2"),
        ("comment[technical replicate]", "1", "1"),
        ("comment[data file]", "run_01.raw", "run_02.raw"),
        strict=True,
    )
)
MITAB = "".join(
    f'uniprotkb:P11111\tuniprotkb:Q2222{number}\t-\t-\t-\t-\tpsi-mi:"MI:0018"(two hybrid)\t-\timex:IM-1\t'
    "taxid:9606(human)\ttaxid:9606(human)\t-\t-\t-\t-\n"
    for number in range(3)
)
MASCOT = (
    "MIME-Version: 1.0 (Generated by Mascot version 1.0)\nContent-Type: multipart/mixed; boundary=edge\n\n"
    + "".join(
        f'--edge\nContent-Type: application/x-Mascot; name="{name}"\n\n{body}\n'
        for name, body in {
            "parameters": "LICENSE=Serial\nUSEREMAIL=submitter@example.org\nCLE=Trypsin\nTOL=10\nTOLU=ppm",
            "header": "version=2.8.0\nqueries=2\nrelease=proteins.fasta",
            "proteins": '"P11111"=1234.5,"Made-up protein"',
            "query1": "charge=2+",
            "query2": "charge=3+",
        }.items()
    )
    + "--edge--\n"
)
SEQUEST_OUT = """
 SEQUEST v.28 (rev. 1)
 (M+H)+ mass = 900.50000 ~ 1.5000 (+2), fragment tol = 0.5000
 # amino acids = 100, # proteins = 4, C:\\db\\proteins.fasta

  #   Rank/Sp    (M+H)+  deltCn  XCorr    Sp   Ions  Reference  Peptide
 ---  -------  --------  ------  ------  ----  ----  ---------  -------
  1.   1 /  1  900.4000  0.0000  2.5000  400.1  9/14  P11111    K.AGELDVR.S
  2.   2 / 12  900.7000  0.4000  1.5000  100.1  5/14  Q22222    R.VDLEGAK.-
"""
SQT = "H\tSQTGenerator\tComet\nH\tSQTGeneratorVersion\t2024\n" + "".join(
    f"S\t{scan}\t{scan}\t2\t0\thost\t900.5\t1000\t0\t5\n"
    "M\t1\t1\t900.4\t0\t2.5\t400\t9\t14\tK.AGELDVR.S\tU\nL\tP11111\n"
    for scan in (4, 7)
)
DTASELECT = (
    "DTASelect v2.1.12\n/db/proteins.fasta\ntrue\tUse criteria\n\n"
    "Locus\tSequence Count\tSpectrum Count\nUnique\tFileName\tXCorr\n"
    "P11111\t2\t2\n*\trun_01.4.4.2\t2.5\n\trun_01.7.7.2\t3.5\n"
    "\tProteins\tPeptide IDs\tSpectra\nFiltered\t1\t2\t2\n"
)
SCAFFOLD_ROWS = [
    ["Samples report"],
    ["#", "Bio View:2 Proteins", "Accession Number", "Liver"],
    [1, "Made-up protein", "P11111 (+1)", 12],
    [2, "Another", "Q22222", 3],
    ["END OF FILE"],
]
SCAFFOLD = "".join("\t".join(map(str, row)) + "\n" for row in SCAFFOLD_ROWS)
MQPAR = """<MaxQuantParams><maxQuantVersion>2.4.0.0</maxQuantVersion>
<fastaFiles><FastaFileInfo><fastaFilePath>D:\\db\\proteins.fasta</fastaFilePath></FastaFileInfo></fastaFiles>
<enzymes><string>Trypsin/P</string></enzymes>
<variableModifications><string>Oxidation (M)</string></variableModifications></MaxQuantParams>"""


def msf(peptides="Peptides"):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            f"""PRAGMA page_size = 512;
            CREATE TABLE SchemaInfo (SoftwareVersion); INSERT INTO SchemaInfo VALUES ('1.4.1');
            CREATE TABLE SpectrumHeaders (SpectrumID); CREATE TABLE {peptides} (Sequence);"""
        )
        database.executemany(f"INSERT INTO {peptides} VALUES (?)", [("AGELDVR",)] * 200)
        database.commit()
        return database.serialize()


TEXT_FILES = {
    "hipc-proteins": PROTEINS,
    "hipc-metabolites": METABOLITES,
    "gcms-table": GCMS,
    "sdrf": SDRF,
    "mitab": MITAB,
    "mascot-dat": MASCOT,
    "sequest-out": SEQUEST_OUT,
    "sqt": SQT,
    "dtaselect": DTASELECT,
    "scaffold": SCAFFOLD,
    **SEARCH_TABLES,
}
